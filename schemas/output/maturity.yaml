about: The proportion mature at age in each cell. A year without staged fish has no rows.
columns:
  year: {type: integer, about: The year.}
  grouping: {type: grouping, about: "The columns of `cells`."}
  age: {type: integer, unit: years, about: The age.}
  plus_group: {type: boolean, about: The age includes all older fish.}
  proportion_mature: {type: number, about: "Of the raised fish of the age. Empty where `staged_share` is under a half."}
  proportion_mature_se: {type: number, about: Bootstrap standard error.}
  proportion_mature_low: {type: number, about: "Lower confidence limit (Korn-Graubard, whatever `bootstrap.interval` is)."}
  proportion_mature_high: {type: number, about: Upper confidence limit.}
  n_staged: {type: integer, unit: fish, about: The cell's own aged fish of this age that have a stage.}
  staged_share: {type: number, about: "Share of the raised fish of the age whose cell and length bin has a staged fish of that age."}
  borrowed_share: {type: number, about: "As in `catch_at_age`. A borrowed key brings its maturity with it."}
