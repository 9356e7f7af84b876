"""The possible steps in order of their measured error, and whether the configured order is a poor one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

_CLEARLY_WORSE = 1.25
_SIGNIFICANCE = 0.025
_FEWEST_CELLS = 3


def ranked(errors: pd.DataFrame) -> pd.DataFrame:
    """From one kind's rows of ``borrower``, ``step``, ``position``, ``fish`` and ``misplaced_share``.

    A narrow step has donors for fewer cells than a wide one, and cells differ in how noisy their own
    estimate is. So each step is measured against the widest on the cells that it reaches, and that
    ratio is applied to the widest step's error on all cells.
    """
    table = errors.pivot(index="borrower", columns="step", values="misplaced_share")[errors["step"].unique()]
    fish = errors.groupby("borrower")["fish"].first()
    widest = table[table.count()[::-1].idxmax()]
    reached = table.notna().mul(fish * widest.notna(), axis=0)
    relative = (table * reached).sum() / reached.mul(widest, axis=0).sum()
    error = (relative * (widest * fish).sum() / fish[widest.notna()].sum()).fillna(table.mean())
    steps = pd.DataFrame({"position": errors.groupby("step")["position"].first(), "n_cells": table.count()})
    steps["misplaced_share"] = error.clip(upper=1)
    steps["rank"] = error.round(12).rank(method="min")
    return steps.rename_axis("step").reset_index().sort_values(["rank", "step"])


def poor_choices(errors: pd.DataFrame) -> Iterator[tuple[str, str, float, float]]:
    """Configured steps that do clearly worse, on the same cells, than a later one; or than any, for the first.

    Yields the step, the best alternative, and their errors.
    """
    table = errors.pivot(index="borrower", columns="step", values="misplaced_share")
    fish, position = errors.groupby("borrower")["fish"].first(), errors.groupby("step")["position"].first()
    for step, place in position.dropna().sort_values().items():
        rivals = position.index[(position > place) | (position.isna() & (place == position.min()))]
        better = []
        for rival in rivals:
            pair = table[[step, rival]].dropna()
            if len(pair) < _FEWEST_CELLS:
                continue
            ours, theirs = (float(np.average(pair[name], weights=fish[pair.index])) for name in (step, rival))
            gain = pair[step] - pair[rival]
            sure = gain.mean() > special.stdtrit(len(pair) - 1, 1 - _SIGNIFICANCE) * gain.std() / len(pair) ** 0.5
            if sure and ours > _CLEARLY_WORSE * theirs + 0.005:
                better.append((str(step), str(rival), ours, theirs))
        if better:
            yield min(better, key=lambda found: found[3] / found[2])
