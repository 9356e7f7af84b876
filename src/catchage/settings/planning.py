"""The setting ``plan``."""

from pydantic import Field

from catchage.settings.sources import Section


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
