# Cod from port samples in NMDBiotic v3 XML, as the Institute of Marine Research in Norway keeps them.
# The file is an example of the R package RstoxData, and does not come with catchage.
stock: cod
input:
  format: nmdbiotic
  files: [biotic_v3_example.xml]
  species: 126436                    # aphia, catchcategory or commonname
  # The conversions here are only illustrations. Use those that hold for your stock.
  product_types: {3: 1.50, 4: 1.18}  # to round weight, from gutted without and with head
  length_types: {D: {times: 3.9, plus: 3}}    # to total length in cm, from head length
  zero_catches: false                # true on a survey, where no record means none caught
  # landings: landings.csv           # a plain table
length_weight: {a: 0.000009, b: 3}   # for samples that were not weighed
ages: {min: 3, plus: 12, sampling: random}
length_bin_cm: 5
