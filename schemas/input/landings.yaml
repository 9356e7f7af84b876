about: One row is a live weight landed. The rows of one cell are added.
columns:
  year: {type: integer, required: true, min: 1800, max: 2200, about: Year of the landing.}
  grouping: {type: grouping, about: "The columns named in `cells`, except `sex`."}
  landed_kg: {type: number, unit: kg, required: true, min: 0, about: Live weight.}
