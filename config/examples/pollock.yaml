# Eastern Bering Sea pollock 2015-19: observer files without headers, one of each kind for each year.
# The data are NOAA's (Alaska Fisheries Science Center), and do not come with catchage.
stock: pollock
input:
  lengths:
    file: len20*.dat.gz
    names: [stratum, sample_id, sex, length_cm, count]
    year_in_file_name: true
  fish:
    file: age20*.dat.gz
    names: [stratum, sample_id, sex, age, weight_kg, length_cm]
    year_in_file_name: true
    id_prefix: aged-                 # the two kinds of file number their hauls separately
    missing: {age: [-9]}
  landings:
    names: [year, stratum, landed_kg]
    units: {landed_kg: t}
    rows:                            # line 11 of each samYEAR.dat
      - [2015, 1, 526389.1]
      - [2015, 2, 366751.5]
      - [2015, 3, 429165.8]
      - [2016, 1, 540311.6]
      - [2016, 2, 104078.1]
      - [2016, 3, 709296.1]
      - [2017, 1, 581776.5]
      - [2017, 2, 143429.8]
      - [2017, 3, 634159.0]
      - [2018, 1, 602375.1]
      - [2018, 2, 326753.1]
      - [2018, 3, 450173.1]
      - [2019, 1, 617601.2]
      - [2019, 2, 304531.9]
      - [2019, 3, 487221.3]
recode:
  sex: {groups: {F: 1, M: 2, U: 3}}
cells: [stratum]
key_cells: [sex, stratum]
ages: {min: 1, plus: 15}
estimator: pooled_alk                # ages and lengths do not link, so ages carry no catch weight
