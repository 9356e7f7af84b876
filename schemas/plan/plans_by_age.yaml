about: The precision of each age's proportion under each plan.
columns:
  year: {type: integer, about: The year whose data were resampled.}
  plan: {type: integer, about: "Its number in `plans`."}
  grouping: {type: grouping, about: A survey's quarter.}
  age: {type: integer, unit: years, about: The age.}
  main: {type: boolean, about: "Whether it counts in `mean_cv`."}
  proportion: {type: number, about: The present estimate.}
  se: {type: number, about: Its standard error under the plan.}
  relative_se: {type: number, about: That over the proportion.}
  rmse: {type: number, about: "Its error around the present estimate, which includes what more borrowing does."}
