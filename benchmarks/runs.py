"""Whole runs on two cores, against a Snakemake run that has nothing to do."""

from pathlib import Path

import series
import yaml
from timing import clear, command, least, reference_data, run, scratch, show

TIMES = 3


def empty_run(folder):
    """Timed anew beside each of the others, since the machine's speed drifts."""
    (folder / "Snakefile").write_text("rule all:\n    input: []\n")
    return least(lambda: command("snakemake", "--cores", 2, cwd=folder), TIMES)


def pollock(folder):
    data = reference_data() / "commercial"
    text = (Path(__file__).parents[1] / "config/examples/pollock.yaml").read_text()
    if not (lengths := next(data.rglob("len2017.dat.gz"), None)):
        return None
    config = yaml.safe_load(text) | {"years": 2017}
    config["input"]["lengths"]["file"] = str(lengths)
    config["input"]["fish"]["file"] = str(lengths.with_name("age2017.dat.gz"))
    (folder / "pollock.yaml").write_text(yaml.safe_dump(config))
    return folder / "pollock.yaml"


with scratch() as name:
    folder = Path(name)
    show("catchage --help", least(lambda: command("catchage", "--help"), 10), empty_run(folder), 0.2)
    if config := pollock(folder):
        show("Pollock 2017, cold", least(lambda: run(config), TIMES, lambda: clear(config)), empty_run(folder), 6)
    else:
        print("Pollock 2017: no data. Point CATCHAGE_DATA at them.")

    years = [series.year(number) for number in range(1994, 2025)]
    config = series.write(folder / "series", years[:-1])
    show("30 years, cold", least(lambda: run(config), TIMES, lambda: clear(config)), empty_run(folder), 15)
    show("Nothing changed", least(lambda: run(config), TIMES), empty_run(folder), 2)

    def add_a_year():
        if (config.with_name("results") / "store/fish/2024.parquet").exists():
            run(series.write(config.parent, years[:-1]))
        series.write(config.parent, years)

    show("One year added", least(lambda: run(config), TIMES, add_a_year), empty_run(folder), 6)
