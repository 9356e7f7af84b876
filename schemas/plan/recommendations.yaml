about: "The present plan, the best for the budget, and the cheapest for the target. One that cannot be had has no row."
columns:
  goal: {type: text, about: "`now`, `budget` or `target_cv`."}
  limit: {type: number, about: The budget or the target.}
  year: {type: integer, about: "As in `plans`."}
  plan: {type: integer, about: "As in `plans`."}
  psus: {type: integer, about: "As in `plans`."}
  scheme: {type: text, about: "As in `plans`."}
  otoliths: {type: number, about: "As in `plans`."}
  aged_share: {type: number, about: "As in `plans`."}
  n_measured: {type: number, about: "As in `plans`."}
  n_otoliths: {type: number, about: "As in `plans`."}
  cost: {type: number, about: "As in `plans`."}
  rmse: {type: number, about: "As in `plans`."}
  rmse_at_best: {type: number, about: "As in `plans`."}
  mean_cv: {type: number, about: "As in `plans`."}
  effective_n: {type: number, about: "As in `plans`."}
  otoliths_lacking_share: {type: number, about: "As in `plans`."}
  beyond_data: {type: text, about: "As in `plans`."}
