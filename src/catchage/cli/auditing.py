"""What ``explain``, ``diff`` and ``verify`` do and print."""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from catchage.cli import display
from catchage.cli.commands import refusing
from catchage.cli.display import rounded, say, table
from catchage.findings import errors, listing, refusal

Row = dict[str, Any]
_MOST = 10


def _print_json(content: Row) -> None:
    sys.stdout.write(json.dumps(content, indent=1, allow_nan=False) + "\n")


def _top(title: str, headings: Sequence[str], rows: Sequence[Sequence[object]], left: Sequence[int] = (0,)) -> None:
    if rows:
        table(
            title + (f" (the first {_MOST} of {len(rows):,})" if len(rows) > _MOST else ""),
            headings,
            rows[:_MOST],
            left,
        )


def _places(rows: Iterable[Row]) -> str:
    """Runs of rows, as in ``fish.csv 3-5, 9``."""
    by_file = defaultdict(set)
    for row in rows:
        if row["file"] is not None:
            by_file[row["file"]].add(row["row"])
    parts = []
    for file, numbers in by_file.items():
        starts, ends = (sorted(n for n in numbers if n + step not in numbers) for step in (-1, 1))
        parts.append(f"{file} " + listing([f"{a}-{b}" if b > a else a for a, b in zip(starts, ends, strict=True)], 4))
    return "; ".join(parts)


def explain(
    results: Path,
    year: int,
    age: int | None,
    length: float | None,
    cells: list[str],
    estimator: str | None,
    as_json: bool,
) -> None:
    from catchage.lineage.explain import explain

    with refusing(None):
        pairs = [cell.partition("=") for cell in cells]
        if odd := [cell for cell in cells if "=" not in cell]:
            raise refusal("flag", "Give a column and its value, as in --cell gear=OTB.", column="--cell", value=odd[0])
        if len(chosen := {name.strip(): value.strip() for name, _, value in pairs}) < len(pairs):
            raise refusal("flag", "A column is given twice. Choose one value of each.", column="--cell")
        answer = explain(results, year, age, length_cm=length, cell=chosen, estimator=estimator)
    _print_json(answer) if as_json else _show_explanation(answer)
    if not answer["matches_table"]:
        message = "The table has another number, so this catchage estimates differently. Use the version of the run."
        say(message, "bold red", stderr=True)
        raise SystemExit(1)


def _show_explanation(answer: Row) -> None:
    from catchage.lineage.plain import cell_label

    total, row = answer["number"], answer["table"]

    def part(number: float | None) -> list[str]:
        return ["", ""] if number is None else [rounded(number), f"{number / total:.1%}" if total else ""]

    what = (
        f"age {answer['age']}{'+' if answer['plus_group'] else ''}"
        if "age" in answer
        else f"{answer['length_cm']:g} cm"
    )
    where = cell_label(answer["cell"]) if answer["cell"] else "all cells"
    unit = "fish per unit of effort" if answer["raise_to"] == "mean" else "fish"
    if answer["cell"] and "rows_added" in row and any(cell["weight_in_sum"] != 1 for cell in answer["cells"]):
        unit += ", as their part of the mean over all hauls"
    say(f"{answer['year']}, {what}, {where}: {rounded(total)} {unit}", "bold")
    facts = (
        [f"{total / answer['of_all_fish']:.1%} of {rounded(answer['of_all_fish'])}"] if answer["of_all_fish"] else []
    )
    for key, form in (("number_se", "standard error {}"), ("mean_weight_kg", "mean weight {} kg")):
        facts += [form.format(rounded(row[key]))] if row.get(key) else []
    say("; ".join([*facts, f"by {answer['estimator']}", f"in {row['file']}", *filter(None, [row.get("flags")])]))
    say("")

    cells = sorted(answer["cells"], key=lambda cell: -cell["number"])
    _top(
        "Cells",
        ["cell", "fish", "share", "its fish of all ages and lengths", "raised to"],
        [[cell_label(cell["cell"]), *part(cell["number"]), _raising(cell), _places(cell["rows"])] for cell in cells],
        left=(0, 3, 4),
    )
    of_psu = defaultdict(list)
    for fish in answer["measured_fish"]:
        of_psu[fish["psu_id"]].append(fish)
    _top(
        "PSUs whose measured fish make up the number",
        ["PSU", "fish", "share", "of that lent", "rows"],
        [
            [
                psu["psu_id"],
                *part(psu["number"]),
                rounded(psu["lent"]) if psu["lent"] else "",
                _places(of_psu[psu["psu_id"]]),
            ]
            for psu in answer["psus"]
        ],
        left=(0, 4),
    )
    aged = defaultdict(list)
    for fish in answer["aged_fish"]:
        aged[fish["file"], fish["row"]].append(fish)
    sums = sorted(((sum(use["number"] for use in uses), uses) for uses in aged.values()), key=lambda pair: -pair[0])
    _top(
        "Aged fish that gave them this age",
        ["row", "PSU", "cm", "stands for", "share", "through"],
        [
            [
                _places(uses) or "a fitted key",
                uses[0]["psu_id"] or "",
                uses[0]["length_cm"] or "",
                *part(number),
                ", ".join(dict.fromkeys(use["step"] for use in uses)),
            ]
            for number, uses in sums
        ],
        left=(0, 1, 5),
    )
    _top(
        "Loans",
        ["borrower", "what", "step", "fish", "share", "donors"],
        [
            [
                cell_label(loan["cell"]),
                loan["kind"] + ("" if loan["length_cm"] is None else f" at {loan['length_cm']:g} cm"),
                loan["step"],
                *part(loan["number"]),
                _donors(loan["donors"]),
            ]
            for loan in answer["loans"]
        ],
        left=(0, 1, 2, 5),
    )
    say("The cells, the PSUs and the aged fish each add up to the number. --json lists them all.", "dim")


def _donors(text: str) -> str:
    names = text.split("; ")
    return "; ".join(names[:2]) + (f"; and {len(names) - 2} more" if len(names) > 2 else "")


def _raising(cell: Row) -> str:
    unit = {"landed_kg": " kg", "effort": " effort", "stratum_area": " area"}.get(cell["raised_by"], "")
    scale = f"{rounded(cell['raised_to'])}{unit} x " if unit else ""
    size = f" / {rounded(cell['size_of_samples'])}{' hauls' if unit in ('', ' area') else unit}"
    text = f"{rounded(cell['all_fish'])} = {scale}{rounded(cell['fish_in_samples'])} fish"
    text += size if unit or cell["size_of_samples"] != 1 else ""
    text += "" if cell["number_from"] == "own" else f", borrowed ({cell['number_from']})"
    return text + ("" if cell["weight_in_sum"] == 1 else f"; counts {cell['weight_in_sum']:.1%}")


def diff(old: Path, new: Path, as_json: bool) -> None:
    from catchage.lineage.diff import diff

    with refusing(None):
        answer = diff(old, new)
    if as_json:
        _print_json(answer)
        return
    answer["revised_years"] = [revision["year"] for revision in answer["revisions"]]
    for kind in ("new", "removed", "revised", "unchanged"):
        if years := answer[f"{kind}_years"]:
            say(f"{f'{kind.capitalize()} years':<17}{listing(years, 60)}", "bold" if kind != "unchanged" else "")
    for label, changes in (("Setting", answer["settings"]), ("Version", answer["versions"])):
        for change in changes:
            say(f"{label:<17}{change['name']}: {str(change['old'])[:200]} -> {str(change['new'])[:200]}")
    if rows := answer["rows_without_effect"]:
        say(f"{'No effect':<17}{len(rows):,} changed input rows: {_places(rows)}")
    for revision in answer["revisions"]:
        _show_revision(revision)


def _show_revision(revision: Row) -> None:
    from catchage.lineage.diff import largest
    from catchage.lineage.plain import cell_label

    def shown(value: float | None, form: str = "") -> str:
        return "" if value is None else format(value, form) if form else rounded(value)

    say("")
    say(f"{revision['year']}. Cause: {'; '.join(revision['causes'])}", "bold")
    if revision["revised"] == "uncertainty":
        say("Only the standard errors and intervals changed.")
        return
    ages = [
        [
            f"Q{age['quarter']} {age['age']}" if "quarter" in age else age["age"],
            *(shown(age[key]) for key in ("old_number", "number")),
            *(shown(age["relative_change"], "+.1%"), shown(age["change_in_se"], "+.2f")),
            *(shown(age[key]) for key in ("old_mean_weight_kg", "mean_weight_kg")),
        ]
        for age in revision["totals"]
        if age["revised"] == "estimates"
    ]
    if ages:
        table("Total", ["age", "old", "new", "change", "in SEs", "old kg", "new kg"], ages)
    cells = [
        (cell, largest(cell["ages"])) for cell in revision["cells"] if cell["revised"] == "estimates" and cell["cell"]
    ]
    _top(
        "Cells",
        ["cell", "fish moved", "most at age", "in SEs", "cause"],
        [
            [
                cell_label(cell["cell"]),
                shown(cell["fish_moved"]),
                age["age"],
                shown(age["change_in_se"], "+.2f"),
                "; ".join(cell["causes"]),
            ]
            for cell, age in cells
            if age
        ],
        left=(0, 4),
    )
    _top(
        "Input rows",
        ["change", "row", "values"],
        [[row["change"], _places([row]), _values(row)] for row in revision["rows"]],
        (0, 1, 2),
    )


def _values(row: Row) -> str:
    def text(value: object) -> str:
        return f"{value:.10g}" if isinstance(value, float) else "empty" if value is None else str(value)

    values = row["values"]
    if "was" in row:
        named = values.get("sample_id") or ", ".join(map(text, row["cell"].values()))
        return f"{named}: " * bool(named) + ", ".join(
            f"{key} {text(old)} -> {text(values[key])}" for key, old in row["was"].items()
        )
    usual = {"year": values.get("year"), "count": 1, "design_weight": 1, "effort": 1}
    return ", ".join(f"{key} {text(value)}" for key, value in values.items() if value not in (None, usual.get(key)))


def verify(results: Path, recompute: bool, inputs: Path | None) -> None:
    from catchage.lineage.layout import read_manifest
    from catchage.lineage.verify import verify

    with refusing(None):
        with display.progress() as step:
            step("Checking the files" + ", and estimating again" * recompute)
            findings = verify(results, recompute=recompute, inputs=inputs)
        n_files = len(read_manifest(results)["outputs"])
    for finding in findings:
        say(str(finding), "red" if finding.severity == "error" else "")
    if faults := errors(findings):
        say(f"Not verified: {len({fault.file for fault in faults}):,} of the files failed.", "bold red")
        raise SystemExit(1)
    say(
        f"Verified: all {n_files:,} files{', and the inputs,' if inputs else ''} are as the manifest has them.",
        "bold green",
    )
