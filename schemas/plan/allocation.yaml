about: Where the PSUs of the best plan for the budget should go; and where a sample would remove borrowing.
columns:
  year: {type: integer, about: The year whose data were resampled.}
  grouping: {type: grouping, about: The cell.}
  share_of_fish: {type: number, about: Of its total.}
  n_psu: {type: integer, about: Now. A PSU in two cells counts in both.}
  proposed_n_psu: {type: integer, about: A cell with none would borrow.}
  borrowed_share_of_total: {type: number, about: "Its borrowed fish, as a share of all fish of its total."}
  removed_by_one_sample: {type: number, about: "The part of that share that one more sample would remove, with an otolith from each of its length bins."}
