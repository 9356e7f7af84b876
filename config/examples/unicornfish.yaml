# Bluespine unicornfish from the western Pacific: otolith weights in a mixture, with a growth curve.
# The data are those of Taylor et al., and do not come with catchage. Put this file beside them.
stock: Bluespine unicornfish
input:
  fish:
    file: unicornfish.csv
    where: {age: {not: 0.5}}
    # The file does not name the landings, so each month and area stands in for one.
    columns: {sample_id: [month, area], fish_id: fish, length_cm: length_mm, weight_kg: weight_g}
    units: {length_cm: mm, weight_kg: g}
ages: {min: 1, plus: 7}
estimator: mixture
compare: [weighted_alk]
mixture:
  variables: [length_cm, otolith_mg]
  aged_sample: length_stratified
  means: von_bertalanffy
  covariance: linear
  reference_years: nearby
plan: {year: 2014}
