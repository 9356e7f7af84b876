about: One row is fishing effort, to raise discards by. The rows of one cell are added.
columns:
  year: {type: integer, required: true, min: 1800, max: 2200, about: The year.}
  grouping: {type: grouping, about: "The columns named in `cells`, except `sex` and `catch_category`."}
  effort: {type: number, required: true, min: 0, about: "In the unit of the samples' `effort`."}
