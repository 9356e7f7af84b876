"""Simulated series of years, for the benchmarks."""

from functools import cache

import pandas as pd
import yaml

import catchage

SETTINGS = {"cells": ["gear", "area"], "ages": {"min": 1, "plus": 13}, "length_bin_cm": 5}


@cache
def _fishery(cells, trips):
    """Three gears, in as many areas as it takes."""
    gears = [catchage.SimulatedGear(name, trips, 500, l50) for name, l50 in (("net", 68), ("line", 52), ("trawl", 45))]
    areas = {f"area {n}": 0.4 * n / (cells // 3) - 0.2 for n in range(cells // 3)}
    return catchage.SimulatedFishery(gears=gears, areas=areas), [(area, gear.name) for area in areas for gear in gears]


def year(number, psus=300, cells=24):
    """Each PSU is one haul, with 100 fish measured and one aged per 5 cm."""
    fishery, fleets = _fishery(cells, 20 + 2 * psus // cells)
    trips = {fleet: (psus + at) // cells for at, fleet in enumerate(fleets)}
    tables = fishery.sample(number, trips, measured=100)
    for name in ("samples", "lengths", "fish"):
        tables[name] = tables[name][tables[name]["sample_id"].str.endswith("-1")]
    return {name: table.round(3).assign(year=number) for name, table in tables.items()}


def write(folder, years, **settings):
    folder.mkdir(parents=True, exist_ok=True)
    for name in years[0]:
        pd.concat(one[name] for one in years).to_csv(folder / f"{name}.csv", index=False)
    config = {"input": {name: f"{name}.csv" for name in years[0]}, **SETTINGS, **settings}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return folder / "config.yaml"
