# Norwegian saithe 2021: port samples as StoX flat tables, raised to the landings.
# The data are those of the R package RstoxFDA (Institute of Marine Research and Directorate of
# Fisheries, Norway), and do not come with catchage. Put this file beside them.
stock: saithe
input:
  samples:
    file: Sample.csv
    join:
      - {file: Haul.csv, by: [CruiseKey, StationKey, HaulKey]}
      - {file: Station.csv, by: [CruiseKey, StationKey]}
    columns:
      sample_id: Sample
      psu_id: HaulKey
      catch_kg: CatchFractionWeight
      sample_kg: SampleWeight
      gear: GearGroup
      area: Stratum
      quarter: Quarter
    set: {year: 2021}
  fish:                              # with no lengths table, these fish are the length sample
    file: Individual.csv
    join: {file: Sample.csv, by: [CruiseKey, StationKey, HaulKey, SpeciesCategoryKey, SampleKey]}
    columns:
      sample_id: Sample
      length_cm: IndividualTotalLength
      weight_kg: IndividualRoundWeight
      age: IndividualAge
      sex: IndividualSex
    units: {weight_kg: g}
  landings:
    file: Landing.csv.gz
    encoding: latin-1
    columns: {landed_kg: RoundWeight, gear: GearGroup, area: Stratum, quarter: Quarter}
cells: [gear]
ages: {min: 3, plus: 12, sampling: random}
length_bin_cm: 5
estimator: design
