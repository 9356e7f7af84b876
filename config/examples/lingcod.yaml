# Lingcod in the US West Coast bottom trawl survey, in strata of depth and latitude.
# The data are NOAA's (Northwest Fisheries Science Center), and do not come with catchage.
stock: lingcod
input:
  samples:
    file: catch_nwfsc_combo.csv.gz
    where: {Depth_m: {min: 55, max: 350}, Latitude_dd: {min: 32, max: 49}}
    cut: {latitude: {column: Latitude_dd, breaks: [32, 42, 46, 49]}}
    columns: {sample_id: Trawl_id, catch_number: total_catch_numbers, effort: Area_swept_ha}
  fish:
    file: bio_nwfsc_combo.csv.gz
    where: {Length_cm: {not: ""}}
    columns: {sample_id: Trawl_id, age: Age_years}
  strata:                            # a grid of depths and latitudes, whose rows add up to the strata
    file: SA3_v2021.1.csv.gz
    where: {MIN_DEPTH_M: {min: 55}, MAX_DEPTH_M: {max: 350}, MIN_LAT_DD: {min: 32}, MAX_LAT_DD: {max: 49}}
    cut: {latitude: {column: MIN_LAT_DD, breaks: [32, 42, 46, 49]}}
    columns: {stratum_area: AREA_HECTARES}
    add_rows: true
cells: [latitude]
key_cells: [sex]
ages: {min: 0, plus: 12}
length_bin_cm: 2
