"""Proportions at age from otolith measurements, and ageing error, for data frames.

``fish`` has a row for each fish: its measurements, and its ``age``. What was not measured or read is NaN.
"""

from catchage.alk import FitWarning
from catchage.otoliths._fits import Fit, FitBySex, likelihood_ratio_test, mixture, mixture_by_sex
from catchage.otoliths._readings import age_bias, agreement, correct_ages, misclassification
from catchage.otoliths._rules import Assigned, assign_ages, equivalent_weight, separation

__all__ = [
    "Assigned",
    "Fit",
    "FitBySex",
    "FitWarning",
    "age_bias",
    "agreement",
    "assign_ages",
    "correct_ages",
    "equivalent_weight",
    "likelihood_ratio_test",
    "misclassification",
    "mixture",
    "mixture_by_sex",
    "separation",
]
