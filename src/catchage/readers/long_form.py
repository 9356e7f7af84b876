"""A source's recipe, applied: join, where, compute, cut, columns, set, units."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from catchage.findings import Finding, Refusal, errors, listing
from catchage.readers import recipe
from catchage.readers.arithmetic import Expression
from catchage.readers.delimited import fold
from catchage.readers.joins import left_join, open_join, open_sheets, report_unmatched, report_unused
from catchage.readers.sheet import Field, Sheet
from catchage.readers.slips import check_targets, check_total_row, mention_unused
from catchage.readers.typed import IDENTIFIERS, add_part, typed
from catchage.records import Origin, Records
from catchage.schema import Column
from catchage.settings.sources import Source


def read_sources(records: Records, table: str, sources: Sequence[Source], columns: dict[str, Column]) -> None:
    """Read every file of ``sources`` into ``records.tables[table]``."""
    seen: dict[str, dict[bytes, str]] = {}
    before = len(records.findings)
    for source in sources:
        # One file may well be read twice for different rows, sheets or columns.
        same_rows = seen.setdefault(repr((source.where, source.sheet, source.columns, source.set)), {})
        try:
            _read_source(records, table, source, columns, same_rows)
        except Refusal as fault:
            _give_up(records, table, fault)
    if any(fault.rule == "field_count" for fault in errors(records.findings[before:])):
        records._incomplete.add(table)


def _give_up(records: Records, table: str, fault: Refusal) -> None:
    records.findings += fault.findings
    records._incomplete.add(table)


def _read_source(
    records: Records, table: str, source: Source, columns: dict[str, Column], seen: dict[bytes, str]
) -> None:
    config = records.settings._path.name
    expressions = recipe.parsed(source.compute, config)
    records.findings += check_targets(source, expressions, columns, config)
    wanted = {
        *(name for name in columns if name not in source.columns and name not in source.set),
        *source.where,
        *(name for names in source.columns.values() for name in names),
        *(name for expression in expressions.values() for name in expression.names),
        *(classes.column for classes in source.cut.values()),
    }
    rights = [open_join(records, join, wanted) for join in source.join]
    keys = {name for join in source.join for name in join.by}
    for sheet in open_sheets(records, source, wanted | keys, f"input.{table}", seen):
        try:
            if isinstance(sheet, Refusal):
                raise sheet
            own = list(sheet.fields)
            unmatched = [
                left_join(sheet, right, join, number, {fold(name) for name in wanted})
                for number, (right, join) in enumerate(zip(rights, source.join, strict=True), 1)
            ]
            kept = _apply(sheet, source, expressions, columns)
            for rows, right, join in zip(unmatched, rights, source.join, strict=True):
                report_unmatched(kept, rows, right, join)
            check_total_row(kept, own)
            mention_unused(kept, own, wanted | keys, columns, table)
            add_part(records, table, *typed(kept, columns, source, records.settings.ages.plus))
            if len(kept.frame) < len(sheet.frame):
                _note_filtered(records, table, sheet, kept, source)
        except Refusal as fault:
            _give_up(records, table, fault)
    for right, join in zip(rights, source.join, strict=True) if table not in records._incomplete else ():
        report_unused(right, join)


def _apply(sheet: Sheet, source: Source, expressions: dict[str, Expression], columns: dict[str, Column]) -> Sheet:
    """The rows that ``where`` keeps, with the derived columns. ``sheet`` gains the mapped ones."""
    sheet.declare_missing(source.missing, sheet.fields)
    for name, value in source.set.items():
        sheet.put(name, value, Field(Origin(f"{name} (from 'set')")))
    derived = {*expressions, *source.cut}
    late = {name: parts for name, parts in source.columns.items() if derived & {*parts}}
    early = {name: parts for name, parts in source.columns.items() if name not in late}
    # In `where`, `compute` and `cut`, a file's own column outranks a mapped one of the same name.
    late |= {name: parts for name, parts in early.items() if name in sheet.fields}
    _map(sheet, {name: parts for name, parts in early.items() if name not in late}, source)
    on_derived = {name: rule for name, rule in source.where.items() if name in derived}
    kept = sheet.rows(recipe.selected(sheet, {n: c for n, c in source.where.items() if n not in derived}))
    for name, expression in expressions.items():
        recipe.compute(kept, name, expression)
    kept = kept.rows(recipe.selected(kept, {n: c for n, c in on_derived.items() if n not in source.cut}))
    for name, classes in source.cut.items():
        recipe.cut(kept, name, classes)
    kept = kept.rows(recipe.selected(kept, {n: c for n, c in on_derived.items() if n in source.cut}))
    _map(kept, late, source)
    _map(sheet, {name: parts for name, parts in late.items() if name in early}, source)
    for name in source.missing if isinstance(source.missing, dict) else []:
        kept.need(name, "'missing'")
    return kept


def _map(sheet: Sheet, mapping: dict[str, list[str]], source: Source) -> None:
    mapped, faults = {}, []
    for name, parts in mapping.items():
        try:
            keys = [sheet.need(part, f"'columns.{name}'") for part in parts]
        except Refusal as fault:
            faults += fault.findings
            continue
        item = sheet.fields[keys[0]]
        if len(keys) == 1:
            mapped[name] = (sheet.frame[keys[0]], item)
        else:
            text = recipe.combined([sheet.text(key) for key in keys])
            mapped[name] = (text, Field(item.origin._replace(name="|".join(keys))))
    if faults:
        raise Refusal(faults)
    for name, (values, item) in mapped.items():
        codes = source.missing.get(name, []) if isinstance(source.missing, dict) else []
        sheet.put(name, values, replace(item, missing=(*item.missing, *codes)))


def _note_filtered(records: Records, table: str, sheet: Sheet, kept: Sheet, source: Source) -> None:
    gone = sheet.rows(pd.Series(~sheet.frame.index.isin(kept.frame.index), sheet.frame.index))
    message = f"'where' on {listing([*source.where])} leaves out {len(gone.frame):,} of {len(sheet.frame):,} rows."
    records.findings.append(Finding("info", "filtered", message, sheet.name))
    if table == "samples":
        keys = {name: key for name in (*IDENTIFIERS, "year") if (key := gone.find(name))}
        ids = pd.DataFrame({name: source.id_prefix + gone.text(key) for name, key in keys.items()})
        ids["year"] = pd.to_numeric(gone.text(keys["year"]), errors="coerce") if "year" in keys else float("nan")
        records._filtered = pd.concat([records._filtered, ids], ignore_index=True)
