"""Simulation studies: repeated samples from a known truth, through the production estimators."""

from collections.abc import Callable

import pandas as pd

from catchage.studies import aanes_volstad, borrowing, coverage
from catchage.studies.repeating import Plan

# Each writes any figure into the plan's folder, and returns its tables.
STUDIES: dict[str, Callable[[Plan], dict[str, pd.DataFrame]]] = {
    "aanes-volstad": aanes_volstad.study,
    "coverage": coverage.study,
    "borrowing": borrowing.study,
}
