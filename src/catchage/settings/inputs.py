"""The ``input`` block of each format."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from catchage.settings.sources import Condition, Cut, File, Join, Linear, OneOrMore, Recipe, Section, Source


class Input(Section):
    strata: OneOrMore[Source] = []
    readings: OneOrMore[Source] = []

    def file_specs(self) -> list[File]:
        """Every source and join of the block."""
        parts = [part for _, value in self for part in (value if isinstance(value, list) else [value])]
        specs = [part for part in parts if isinstance(part, File)]
        return [*specs, *(join for spec in specs if isinstance(spec, Source) for join in spec.join)]

    def patterns(self) -> list[str]:
        return [*getattr(self, "files", []), *(name for spec in self.file_specs() for name in spec.file)]


class TablesInput(Input):
    format: Literal["tables"] = "tables"
    samples: OneOrMore[Source] = []
    lengths: OneOrMore[Source] = []
    fish: OneOrMore[Source] = Field(min_length=1)
    landings: OneOrMore[Source] = []
    effort: OneOrMore[Source] = []

    def sources(self) -> dict[str, list[Source]]:
        return {name: getattr(self, name) for name in ("samples", "lengths", "fish", "landings", "effort", "strata")}


class DatrasInput(Input):
    format: Literal["datras"]
    files: OneOrMore[str] = Field(min_length=1)
    species: OneOrMore[int] = Field(min_length=1)
    quarter: OneOrMore[Annotated[int, Field(ge=1, le=4)]] = []
    haul_validity: OneOrMore[str] = ["V"]
    invalid_species_records: Literal["zero", "leave_out"] = "zero"
    where: dict[str, Condition] = {}
    join: OneOrMore[Join] = []
    cut: dict[str, Cut] = {}
    roundfish_area: str | None = None


class CommercialInput(Input):
    """What the formats of catch sampling have in common."""

    files: OneOrMore[str] = Field(min_length=1)
    species: OneOrMore[str] = Field(min_length=1)
    where: dict[str, Condition] = {}
    samples: Recipe = Recipe()
    landings: OneOrMore[Recipe] = []
    effort: OneOrMore[Recipe] = []

    @field_validator("samples")
    @classmethod
    def _from_the_files(cls, recipe: Recipe) -> Recipe:
        if recipe.has_data:
            raise ValueError("The samples come from 'files'. To add columns from another file, use 'join'.")
        return recipe


class RdbesInput(CommercialInput):
    format: Literal["rdbes"]
    landed_weight: Literal["official", "scientific"] | None = None


class CostInput(CommercialInput):
    format: Literal["cost"]


class NmdbioticInput(CommercialInput):
    format: Literal["nmdbiotic"]
    product_types: dict[str, Linear] = {}
    length_types: dict[str, Linear] = {}
    zero_catches: bool | None = None


AnyInput = Annotated[TablesInput | DatrasInput | RdbesInput | CostInput | NmdbioticInput, Field(discriminator="format")]
