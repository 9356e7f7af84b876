"""Simulation studies: repeated samples from a known truth, through the production estimators."""

from collections.abc import Callable

import pandas as pd

from catchage.studies import aanes_volstad, alkr, borrowing, coverage, year_loans
from catchage.studies.repeating import Plan

# Each writes any figure into the plan's folder, and returns its tables.
STUDIES: dict[str, Callable[[Plan], dict[str, pd.DataFrame]]] = {
    "aanes-volstad": aanes_volstad.study,
    "alkr": alkr.study,
    "coverage": coverage.study,
    "borrowing": borrowing.study,
    "year-loans": year_loans.study,
}
