"""A simulated cod fishery: gears of different selectivity, and trips of several hauls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from catchage.arrays import Floats
from catchage.simulation.fish import LENGTHS_CM, WEIGHTS_KG, Growth, choose, record, weigh

AGES = np.arange(1, 14)
_SMALLEST_HAUL = 60  # fish, so that there are always enough to measure


@dataclass(frozen=True)
class Gear:
    """Retention rises around ``l50_cm``, and falls again above ``dome_cm``."""

    name: str
    trips: int  # in each area
    fish_per_haul: float
    l50_cm: float
    dome_cm: float = 1000.0
    growth: Growth = field(default_factory=Growth)  # of the fish that it meets

    def retention(self) -> Floats:
        return np.asarray(
            1 / (1 + np.exp((self.l50_cm - LENGTHS_CM) / 3)) / (1 + np.exp((LENGTHS_CM - self.dome_cm) / 6))
        )


GEARS = (Gear("trawl", 500, 1500, 45), Gear("gillnet", 1200, 300, 68, 100), Gear("longline", 600, 250, 52))
AREAS = {"north": -0.2, "central": 0.0, "south": 0.2}  # the change in log abundance per year of age


class Fishery:
    """Every haul of one year.

    The fish of a haul are younger or older than those of their area by a trip effect and a haul effect,
    and single ages vary between trips besides. Hauls of young fish are larger. ``crossing`` is the
    chance that a haul is made in a random area in place of the trip's own.
    """

    def __init__(
        self,
        random: np.random.Generator,
        year: int = 2020,
        abundance: Floats | None = None,
        gears: Sequence[Gear] = GEARS,
        areas: Mapping[str, float] = AREAS,
        crossing: float = 0.0,
        catch_sigma: float = 0.7,
    ) -> None:
        self.year = year
        fleets = np.repeat(np.arange(len(gears) * len(areas)), np.repeat([gear.trips for gear in gears], len(areas)))
        trip = np.repeat(np.arange(len(fleets)), random.integers(2, 5, len(fleets)))
        self._gear, home = np.divmod(fleets[trip], len(areas))
        area = np.where(random.random(len(trip)) < crossing, random.integers(len(areas), size=len(trip)), home)
        tilt = random.normal(0, 0.22, len(fleets))[trip] + random.normal(0, 0.1, len(trip))
        log_met = np.log(np.exp(-0.55 * AGES) if abundance is None else abundance)
        log_met = log_met + (np.array([*areas.values()])[area] + tilt)[:, None] * AGES
        log_met += random.normal(0, 0.35, (len(fleets), len(AGES)))[trip]

        self._caught = np.array([gear.growth.length_given_age(AGES) * gear.retention() for gear in gears])
        retained = self._caught.sum(axis=2)
        self._at_age = np.exp(log_met) * retained[self._gear]
        size = random.normal(0, 0.8 * catch_sigma, len(fleets))[trip] + random.normal(0, 0.6 * catch_sigma, len(trip))
        number = _SMALLEST_HAUL + np.array([gear.fish_per_haul for gear in gears])[self._gear] * np.exp(size - tilt)
        self._at_age *= (number / self._at_age.sum(axis=1))[:, None]
        self.hauls = pd.DataFrame(
            {
                "trip": trip,
                "home": np.array([*areas])[home],
                "area": np.array([*areas])[area],
                "gear": np.array([gear.name for gear in gears])[self._gear],
                "catch_kg": (self._at_age * (self._caught @ WEIGHTS_KG / retained)[self._gear]).sum(axis=1),
            }
        )

    def truth(self) -> pd.DataFrame:
        """The numbers at age in each area and gear."""
        numbers = (
            pd.DataFrame(self._at_age, columns=pd.Index(AGES, name="age"))
            .groupby([self.hauls["area"], self.hauls["gear"]])
            .sum()
        )
        return (
            numbers.melt(ignore_index=False, value_name="number")
            .reset_index()
            .astype({"age": int})
            .assign(year=self.year)
        )

    def sample(
        self, random: np.random.Generator, trips: Mapping[tuple[str, str], int], measured: int = 50, per_bin: int = 1
    ) -> dict[str, pd.DataFrame]:
        """The input tables for a random sample of ``trips`` by (home area, gear), with all their hauls."""
        fleets = self.hauls.drop_duplicates("trip").set_index("trip").groupby(["home", "gear"]).groups
        chosen = np.concatenate([random.choice(fleets[fleet], n, replace=False) for fleet, n in trips.items()])
        hauls = self.hauls[self.hauls["trip"].isin(chosen)]
        psu = f"{self.year % 100:02}-" + (hauls.groupby("trip").ngroup() + 1).map("{:02}".format)
        sample_id = psu + "-" + (hauls.groupby("trip").cumcount() + 1).astype("str")

        haul = np.repeat(np.arange(len(hauls)), measured)
        age = choose(random, self._at_age[hauls.index], haul)
        length = choose(
            random, self._caught.reshape(-1, len(LENGTHS_CM)), self._gear[hauls.index][haul] * len(AGES) + age
        )
        weight = weigh(random, length)
        fish = pd.DataFrame(
            {
                "sample_id": sample_id.to_numpy()[haul],
                "length_cm": LENGTHS_CM[length],
                "age": AGES[age],
                "weight_kg": weight,
            }
        )
        lengths, fish = record(fish, per_bin, 5)
        samples = hauls.assign(sample_id=sample_id, psu_id=psu, year=self.year, sample_kg=np.bincount(haul, weight))
        landings = self.hauls.groupby(["area", "gear"])["catch_kg"].sum().reset_index(name="landed_kg")
        return {
            "samples": samples[["sample_id", "psu_id", "year", "area", "gear", "catch_kg", "sample_kg"]],
            "lengths": lengths,
            "fish": fish,
            "landings": landings.assign(year=self.year)[["year", "area", "gear", "landed_kg"]],
        }
