# North Sea cod in the first-quarter IBTS: mean numbers at age per hour.
# Download the exchange data from ICES DATRAS, and put this file beside the zips.
stock: cod
input:
  format: datras
  files: ["NS-IBTS_*.zip"]
  species: 126436                    # WoRMS AphiaID
  quarter: 1                         # or leave it out, and put quarter in cells
ages: {min: 0, plus: 6}
length_bin_cm: 1
maturity: {immature: [1, 61], mature: [2, 3, 4, 62, 63, 64, 65]}    # the 4-stage and 6-stage scales
compare: [pooled_alk]
