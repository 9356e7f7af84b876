about: The methods, best first. The errors include the sampling error of the years' own ages.
columns:
  method: {type: text, about: The method.}
  summed_mse: {type: number, about: "The squared errors of the proportions, summed over ages and averaged over years."}
  misplaced_share: {type: number, about: The mean share of fish that it gives another age.}
  worst_misplaced_share: {type: number, about: The same in its worst year.}
  mean_age_error: {type: number, unit: years, about: The mean error of the mean age.}
  n_hidden: {type: integer, about: "Years, or survey quarters, that it was tried on."}
  n_converged: {type: integer, about: Those in which it converged.}
