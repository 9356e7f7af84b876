about: One row is a survey stratum.
columns:
  year: {type: integer, min: 1800, max: 2200, about: "Without this column, the strata hold for every year."}
  grouping: {type: grouping, about: "The columns named in `cells`, except `sex`. `quarter` may be left out."}
  stratum_area: {type: number, required: true, above: 0, about: "Area, in the unit of `effort`."}
