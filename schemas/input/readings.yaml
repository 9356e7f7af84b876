about: One row is one reading of one fish's age. The fish need not be in the other tables.
columns:
  fish_id: {type: text, required: true, about: The fish.}
  reader: {type: text, required: true, about: Who read it.}
  age: {type: integer, unit: years, min: 0, max: 250, about: Empty if it could not be read.}
  sample_id: {type: text, about: "Needed only where `fish_id` repeats between samples."}
  year: {type: integer, min: 1800, max: 2200, about: "Needed only where `fish_id` repeats between years."}
