# Channel sole 2006, from COST tables: lengths at sea and on markets, ages from other trips, and discards.
# The data are the example of the R package COSTdata, and do not come with catchage.
stock: sole
input:
  format: cost
  files: ["*.csv"]                   # TR, HH, SL, HL, CA and CL, told apart by their columns
  species: Solea solea
cells: [area, quarter]
discards: {raise_by: landings}       # or leave them out, with where: {catch_category: LAN} under input
key_cells: [area, quarter]           # the aged fish are all landed ones, and serve the discards too
ages: {min: 1, plus: 11}
length_bin_cm: 1
estimator: pooled_alk                # no sample has both lengths and ages, so ages carry no catch weight
