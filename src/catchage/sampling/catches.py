"""A year's records in a fixed order, with each sample raised and those that cannot serve left out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchage.arrays import Floats, Ints
from catchage.records import Records
from catchage.sampling.catch_remarks import remark_on_catches
from catchage.sampling.discards import landed_beside
from catchage.sampling.groups import distinct, numbered
from catchage.sampling.length_weight import Relation, class_width, fit_relation
from catchage.sampling.raising import Catches, raise_samples
from catchage.settings.grouping import Grouping, is_discard
from catchage.settings.model import CATEGORY, LengthWeight


@dataclass(frozen=True)
class Usable:
    """``lengths`` and ``fish`` have ``sample``, a position in ``samples``."""

    samples: pd.DataFrame
    lengths: pd.DataFrame
    fish: pd.DataFrame
    relation: Relation | None


def usable_records(records: Records, grouping: Grouping, lent: Relation | None = None) -> Usable:
    """``records`` holds one year. ``lent`` serves if none of its fish was weighed."""
    samples, fish = _with_samples_for_psu_fish(records.tables["samples"], records.tables["fish"], grouping)
    fish = fish.assign(age=fish["age"].astype(float))
    order = ["sample", "length_cm", "sex", "age", "weight_kg", "count", "mature"]
    order += [*records.settings.mixture.variables, "fish_id"] * records.settings.uses_mixture
    fish = fish.sort_values(list(dict.fromkeys(order)))
    lengths = fish
    if separate := "lengths" in records.tables:
        lengths = records.tables["lengths"]
        lengths = lengths.assign(sample=_positions(lengths, samples))[lengths["count"] > 0]
        lengths = lengths.sort_values(["sample", "length_cm", "sex", "count"])

    given = records.settings.length_weight
    if isinstance(given, LengthWeight):
        relation: Relation | None = Relation(given.a, given.b)
    else:
        length, weight, count = (fish[name].to_numpy(float) for name in ("length_cm", "weight_kg", "count"))
        relation = fit_relation(length, weight, count, numbered(fish, ["psu_id"])) or lent
    catches = _catches(samples, lengths, fish, relation, separate, grouping)
    raised = raise_samples(catches, by_predicted_weight=given is not None)
    # A haul that loses one of its parts would enter a mean with too few fish.
    haul = numbered(samples, ["psu_id", "haul_id"])
    partial = grouping.per_effort & np.isin(haul, haul[raised.unraisable]) & ~np.isnan(raised.number)
    age_only = catches.has_fish & (catches.measured == 0) & (np.isnan(raised.number) | partial)
    keep = age_only | ~(raised.unraisable | raised.unobserved | partial)
    remark_on_catches(records, samples, catches, raised, partial, grouping)

    by_landings = grouping.discards_by == "landings"
    samples = samples.assign(
        _landed_beside=landed_beside(records, samples, raised, age_only, grouping) if by_landings else np.nan,
        _haul=haul,
        _measured=catches.measured,
        _factor=raised.factor,
        _number=np.where(age_only, np.nan, raised.number),
        _live_kg=raised.live_kg,
        _predicted=raised.predicted_number | (raised.predicted_kg & (grouping.raise_to == "landings")),
        _age_only=age_only,
    )
    position = np.cumsum(keep) - 1
    # Landings that are only weighed still serve, as what the discards are compared with.
    unused = ~keep & ~(by_landings & ~np.isnan(raised.live_kg) & ~is_discard(samples[CATEGORY]).to_numpy())
    for rows in (samples[unused], *(rows[~keep[rows["sample"].to_numpy()]] for rows in (lengths, fish))):
        records._set_aside += zip(rows["source_file"], map(int, rows["source_row"]), strict=True)
    lengths, fish = (rows[keep[rows["sample"].to_numpy()]] for rows in (lengths, fish))
    lengths, fish = (rows.assign(sample=position[rows["sample"].to_numpy()]) for rows in (lengths, fish))
    return Usable(samples[keep].reset_index(drop=True), lengths, fish, relation)


def _positions(rows: pd.DataFrame, samples: pd.DataFrame) -> Ints:
    named = samples["sample_id"].dropna()
    return np.asarray(named.index.to_numpy()[pd.Index(named).get_indexer(pd.Index(rows["sample_id"]))])


def _with_samples_for_psu_fish(
    samples: pd.DataFrame, fish: pd.DataFrame, grouping: Grouping
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Put fish that have only a PSU into age-only samples.

    These take each grouping column from the fish, or else from the PSU if its samples agree on it.
    """
    samples = samples.iloc[np.argsort(numbered(samples, ["psu_id", "sample_id"]))].reset_index(drop=True)
    loose = fish[fish["sample_id"].isna()]
    fish = fish[fish["sample_id"].notna()]
    fish = fish.assign(sample=_positions(fish, samples))
    if loose.empty:
        return samples, fish
    places = loose[["psu_id"]]
    for name in grouping.of_samples:
        agreed = samples[["psu_id", name]].drop_duplicates().drop_duplicates("psu_id", keep=False)
        inherited = loose["psu_id"].map(agreed.set_index("psu_id")[name]).astype("str")
        places[name] = loose[name].fillna(inherited) if name in loose else inherited
    extra, position = distinct(places, ["psu_id", *grouping.of_samples])
    first = loose.iloc[np.unique(position, return_index=True)[1]].reset_index(drop=True)
    extra = extra.join(first[["source_file", "source_row", "source_part"]])
    fish = pd.concat([fish, loose.assign(sample=len(samples) + position)], ignore_index=True)
    return pd.concat([samples, extra], ignore_index=True), fish


def _catches(
    samples: pd.DataFrame,
    lengths: pd.DataFrame,
    fish: pd.DataFrame,
    relation: Relation | None,
    separate: bool,
    grouping: Grouping,
) -> Catches:
    def by_sample(rows: pd.DataFrame, each: Floats | float) -> Floats:
        values = rows["count"].to_numpy(float) * each
        return np.bincount(rows["sample"].to_numpy(), values, len(samples)).astype(float)

    def column(name: str) -> Floats:
        return samples[name].to_numpy(float)

    measured, examined = by_sample(lengths, 1.0), by_sample(fish, 1.0)
    weights = fish["weight_kg"].to_numpy(float)
    predicted = np.full(len(lengths), np.nan)
    if relation and separate:
        predicted = relation(lengths["length_cm"] + class_offset(lengths, fish))
    elif relation:
        predicted = np.where(np.isnan(weights), relation(fish["length_cm"]), weights)
    return Catches(
        cell=numbered(samples, grouping.cells),
        measured=measured,
        has_fish=examined > 0,
        catch_number=column("catch_number"),
        catch_kg=column("catch_kg"),
        sample_kg=column("sample_kg"),
        live_factor=np.nan_to_num(column("live_factor"), nan=1.0),
        weighed_kg=np.where((measured > 0) & np.isclose(examined, measured), by_sample(fish, weights), np.nan),
        predicted_kg=np.where(measured > 0, by_sample(lengths, predicted), np.nan),
    )


def class_offset(lengths: pd.DataFrame, fish: pd.DataFrame) -> float:
    """What to add to the lower edge of a wide class, for it to mean what a single fish's length means."""
    wide, fine = (class_width(rows["length_cm"].to_numpy(float)) for rows in (lengths, fish))
    return max(0.0, (wide - fine) / 2) if wide and fine else 0.0
