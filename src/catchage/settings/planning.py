"""The setting ``plan``."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from catchage.settings.sources import OneOrMore, Section

Scheme = Literal["as_now", "length_stratified", "random", "catch_proportional"]


class Costs(Section):
    """In any one currency, for a year."""

    fixed: float = Field(0, ge=0)
    psu: float = Field(0, ge=0)
    length: float = Field(0, ge=0)
    otolith_collected: float = Field(0, ge=0)
    otolith_weighed: float = Field(0, ge=0)
    otolith_read: float = Field(0, ge=0)

    def total(self, psus: float, lengths: float, collected: float, weighed: float, read: float) -> float:
        of_otoliths = collected * self.otolith_collected + weighed * self.otolith_weighed + read * self.otolith_read
        return self.fixed + psus * self.psu + lengths * self.length + of_otoliths


# Francis et al. (2005), for cod landings in eastern Canada. A PSU is their travel and data entry.
PUBLISHED_COSTS = Costs(psu=47.89, length=0.083, otolith_collected=0.416, otolith_weighed=0.08, otolith_read=2.14)


class Candidate(Section):
    """A way to sample. ``otoliths`` is per length bin or per haul, by the scheme."""

    psus: int | None = Field(None, ge=1, le=100_000)
    scheme: Scheme = "as_now"
    otoliths: int | None = Field(None, ge=1, le=10_000)
    aged_share: float = Field(1, gt=0, le=1)

    @model_validator(mode="after")
    def _numbered(self) -> Self:
        if (self.otoliths is None) != (self.scheme == "as_now"):
            raise ValueError("Give 'otoliths' together with a 'scheme' other than as_now.")
        return self


class Planning(Section):
    year: int | None = None
    costs: Costs | None = None
    budget: float | None = Field(None, gt=0)
    target_cv: float | None = Field(None, gt=0, lt=1)
    ages: OneOrMore[int] = []
    psus: OneOrMore[Annotated[int, Field(ge=1, le=100_000)]] = []
    per_bin: OneOrMore[Annotated[int, Field(ge=1, le=10_000)]] = [1, 2, 3, 5, 10]
    per_haul: OneOrMore[Annotated[int, Field(ge=1, le=10_000)]] = [5, 10, 20, 40]
    aged_shares: OneOrMore[Annotated[float, Field(gt=0, le=1)]] = [0.33, 0.67]
    also: OneOrMore[Candidate] = []
    replicates: int = Field(500, ge=20, le=100_000)

    @field_validator("costs")
    @classmethod
    def _not_free(cls, costs: Costs | None) -> Costs | None:
        if costs and not costs.psu + costs.length:
            raise ValueError("Give the cost of a 'psu' or of a 'length'. Otherwise the best plan has no end of them.")
        return costs
