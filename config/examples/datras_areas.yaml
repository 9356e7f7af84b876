# North Sea cod in the first-quarter IBTS of 1991, with keys by roundfish area.
# A third of the aged fish have no haul, and inform the keys of their area only.
stock: cod
input:
  format: datras
  files: [variants/NS-IBTS_1991.zip]
  species: 126436
  quarter: 1
  join: {file: ns-ibts/rectangle_to_area.csv, by: StatRec}    # gives each haul the column Area
  roundfish_area: area               # where a fish has a roundfish area in place of a rectangle
key_cells: [area]
ages: {min: 0, plus: 6}              # the file has ages of "6 or older"
length_bin_cm: 5                     # some lengths were recorded in 5 cm classes
estimator: pooled_alk
