# North Sea herring 2022: hauls drawn by lottery with unequal probabilities, and a Hansen-Hurwitz total.
# The data are those of the R package RstoxFDA (Institute of Marine Research, Norway), and do not
# come with catchage. Put this file beside them.
stock: herring
input:
  samples:
    file: Sample.csv
    join: {file: design_SelectionTable.csv, by: {HaulKey: SamplingUnitId}}
    compute: {design_weight: 1 / (48 * SelectionProbability)}    # 48 hauls gave a sample
    columns: {sample_id: HaulKey, catch_number: CatchFractionNumber}
    set: {year: 2022}
  fish:
    file: Individual.csv
    columns:
      sample_id: HaulKey
      length_cm: IndividualTotalLength
      weight_kg: IndividualRoundWeight
      age: IndividualAge
    units: {weight_kg: g}
ages: {min: 1, plus: 13, sampling: random}
estimator: design
raise_to: design
