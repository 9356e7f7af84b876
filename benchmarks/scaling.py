"""Cold runs with ten times as much of one thing, and the memory that ten million length rows take."""

import threading
from contextlib import suppress
from functools import partial
from pathlib import Path

import pandas as pd
import psutil
import series
from timing import clear, least, run, scratch, show

import catchage

YEARS = range(2022, 2025)


def compare(what, *configs):
    """The whole run, and the estimates on one core, which have no start-up to hide behind."""
    records = [catchage.validate(catchage.ingest(catchage.load_settings(config))) for config in configs]

    def estimates(of):
        years = of.tables["samples"]["year"].unique().tolist()
        return sum(least(partial(catchage.estimate, of, [year]), 1) for year in years)

    # In turns, since the machine's speed drifts.
    whole = [[least(partial(run, config), 1, partial(clear, config)) for config in configs] for _ in range(2)]
    alone = [[estimates(one) for one in records] for _ in range(3)]
    for part, rounds in (("the run", whole), ("the estimates alone", alone)):
        show(f"{what}, {part}", *map(min, zip(*rounds, strict=True)), 12)


def peak_gb(work):
    """Of all its processes together, with shared pages counted once where the system can tell."""
    peak, done = 0, threading.Event()

    def watch():
        nonlocal peak
        while not done.wait(0.2):
            with suppress(psutil.Error):
                uses = [child.memory_full_info() for child in psutil.Process().children(recursive=True)]
                peak = max(peak, sum(getattr(use, "pss", use.rss) for use in uses))

    threading.Thread(target=watch, daemon=True).start()
    work()
    done.set()
    return peak / 1e9


def ten_million(folder):
    """In 20 like years of 11,000 PSUs, with nearly a million aged fish in all."""
    one = series.year(2000, psus=1000)
    copies = -(-500_000 // len(one["lengths"]))
    for name in ("samples", "lengths", "fish"):
        ids = one[name].filter(["sample_id", "psu_id", "haul_id", "fish_id"])
        one[name] = pd.concat(one[name].assign(**(ids + f"/{n}")) for n in range(3 if name == "fish" else copies))
    config = series.write(
        folder, [{name: table.assign(year=2005 + n) for name, table in one.items()} for n in range(20)]
    )
    return config, 20 * len(one["lengths"])


with scratch() as name:
    folder, usual = Path(name), [series.year(number) for number in YEARS]
    for what, years, settings in (
        ("3,000 PSUs a year", [series.year(number, psus=3000) for number in YEARS], {}),
        ("30 years", [series.year(number) for number in range(1995, 2025)], {}),
        ("240 cells", [series.year(number, cells=240) for number in YEARS], {}),
        ("20,000 replicates", usual, {"bootstrap": {"replicates": 20_000}}),
    ):
        compare(what, series.write(folder, years, **settings), series.write(folder / "usual", usual))
    config, rows = ten_million(folder)
    clear(config)
    peak = peak_gb(lambda: run(config))
    print(f"{rows:,} length rows: {peak:.2f} GB (under 2: {'met' if peak < 2 else 'MISSED'})")
