"""Sampling variances for SAM, which fits log numbers."""

import numpy as np
import pandas as pd

from catchage.arrays import Floats, ratio

_LEAST_EIGENVALUE = 1e-3

SCRIPT = """\
# Gives SAM the sampling variances of the log numbers.
#
#   source("sam.R")
#   cn <- with_variances(stockassessment::read.ices("cn.dat"), "cn_logcov.csv")
#
# For a survey, pass one fleet of survey.dat and its survey_logcov.csv, or survey_Q1_logcov.csv and so on.
# Drop ages or years first, and attach after.
#
# By default SAM takes the weight as a precision, and fits the level of the variance itself.
# With fixed = TRUE the weight is the variance: then set conf$fixVarToWeight to 1 for this fleet.
# Do not use the attribute "cov" with the default: SAM would trust the least certain ages most.
with_variances <- function(x, file, fixed = FALSE, correlated = FALSE) {
  rows <- read.csv(file)
  key <- paste(rows$year, rows$age, rows$other_age)
  covariances <- lapply(rownames(x), function(year) {
    outer(colnames(x), colnames(x), function(a, b) rows$log_covariance[match(paste(year, a, b), key)])
  })
  variances <- do.call(rbind, lapply(covariances, diag))
  attr(x, "weight") <- if (fixed) variances else 1 / variances
  if (correlated && anyNA(variances)) message("SAM keeps its own correlations in years with an age without fish.")
  if (correlated) attr(x, "cor") <- lapply(covariances, function(m) m / sqrt(outer(diag(m), diag(m))))
  x
}
"""


def log_covariances(covariances: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    """Those of a lognormal with the same moments: ln(1 + covariance / the product of the two numbers)."""
    n_ages = estimates["age"].nunique()
    numbers = estimates["number"].to_numpy(float).reshape(-1, n_ages)
    matrices = covariances["number_covariance"].to_numpy(float).reshape(-1, n_ages, n_ages)
    logs = np.log1p(np.maximum(ratio(matrices, numbers[:, :, None] * numbers[:, None, :], np.nan), -0.99))
    for matrix in logs:
        known = np.ix_(*[np.diagonal(matrix) > 0] * 2)
        matrix[known] = _invertible(matrix[known])
    return covariances[["year", "age", "other_age"]].assign(log_covariance=logs.ravel())


def _invertible(matrix: Floats) -> Floats:
    """With fewer PSUs than ages it is singular. Its correlations then shrink just enough; its variances stay."""
    sd = np.sqrt(np.diagonal(matrix))
    least = np.linalg.eigvalsh(matrix / np.outer(sd, sd)).min(initial=1)
    if least >= _LEAST_EIGENVALUE:
        return matrix
    kept = (1 - _LEAST_EIGENVALUE) / (1 - least)
    return np.asarray(kept * matrix + (1 - kept) * np.diag(sd**2))
