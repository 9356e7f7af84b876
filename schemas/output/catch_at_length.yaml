about: Numbers at length. Only bins with fish have a row.
columns:
  year: {type: integer, about: The year.}
  grouping: {type: grouping, about: "The columns of `cells`."}
  length_cm: {type: number, unit: cm, about: Lower edge of the bin.}
  number: {type: number, unit: fish, about: Adds up to the cell's numbers at age.}
  number_se: {type: number, unit: fish, about: Bootstrap standard error.}
  proportion: {type: number, about: Of the cell's fish.}
  n_measured: {type: number, unit: fish, about: The cell's own measured fish in the bin. 0 where the lengths are borrowed.}
