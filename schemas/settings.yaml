# What each setting means, for docs/settings.md. Its values and default come from the models in catchage.settings.
# A pair is the default in words, and the meaning.
- title: The data
  keys:
    format_version: Version of this file's format
    stock: A name for the summary and the report
    input: "The files: see [plain tables](#plain-tables) and the formats below"
    years: [all, The years to estimate. Rows of other years are left out]
    recode: "[Codes into groups](inputs.md#recoding), such as gears into fleets"
    case_sensitive: Keep codes apart that differ only in letter case
    invalid_rows: "[`set_aside`](inputs.md#validation) leaves them out, and lists them"

- title: Cells, ages and lengths
  keys:
    cells: Columns that are raised and reported separately within a year. Put last the one that you would give up first when borrowing. May include `sex`
    key_cells: ["`cells`", "Columns within which keys are built. Pooling here is a choice, and is not flagged as a loan"]
    design_strata: [the `cells` columns that are constant within every PSU of the year, Columns within which PSUs are resampled]
    ages.min: Younger fish join this age, with a warning
    ages.plus: [the oldest age in any year, Older fish join this age]
    ages.sampling: "`random` if otoliths were taken without regard to length. Only the design estimators and the mixture use it"
    length_bin_cm: Width of the bins, which start at its multiples
    length_weight: For kg = a × cm^b. Either choice lets a sample without a weight be raised
    unsexed: "With `sex` in `cells`: report unsexed fish as `U`, or `share` them by the sex ratio at length"
    unsexed_codes: Codes that mean unsexed, besides an empty field
    maturity.mature: ["1, yes or true", "The mature stages. Stages in neither list count as not staged: see [maturity](methods.md#maturity)"]
    maturity.immature: ["0, no or false", The immature ones]
    maturity.sex: [all, The sex to estimate maturity for]

- title: Estimation
  about: See [methods](methods.md).
  keys:
    estimator: The `unweighted` and `fixed` ones are for comparison only
    compare: Further estimators, for `comparison.csv`
    raise_to: ["`landings` or `area` if that table is given, else `mean`", "[What a cell's total is](methods.md#from-counts-to-catches)"]
    discards.raise_by: What stands in for the landings of [discards](methods.md#discards)
    flags.dominant_psu_share: The share of the fish above which one PSU is flagged as dominant
    flags.few_ages: The number of aged fish below which a cell is flagged

- title: Borrowing
  keys:
    borrowing.steps: [drop the last column each time, "Lists of the columns that a donor must share, tried in order. `[[gear], []]` is the same gear, then the whole year. `[]` forbids borrowing"]
    borrowing.fill: "When no step has aged fish of a length: take the nearest bin's key, take a fitted one, or stop"
    borrowing.overrides: "[Your own donors](methods.md#your-own-donors) for some cells"
    borrowing.check: Measure [what borrowing costs](methods.md#what-borrowing-costs)
    borrowing.years: The method for [a year without ages](years.md). With `none`, such a year stops the run
    borrowing.year_window: Its donors lie at most this many years away
    borrowing.year_cells: ["`quarter`, if keys are built by it", Columns within which it is fitted]
    borrowing.growth: [fitted, The von Bertalanffy curve for `slicing`]
    borrowing.slicing_timing: "For `slicing`: added to the curve's age before it is rounded down"

- title: The bootstrap
  about: See [uncertainty](uncertainty.md).
  keys:
    bootstrap.replicates: 0 gives point estimates only
    bootstrap.seed: Of all random numbers
    bootstrap.interval: "[The kind of interval](uncertainty.md#intervals)"
    bootstrap.level: Its confidence level
    bootstrap.within_psu: Also resample the aged fish within PSUs
    bootstrap.finite_population: Correct for the share of PSUs sampled. Needs the samples' `psu_total`

- title: Otoliths
  about: See [otoliths](otoliths.md).
  keys:
    mixture.variables: Columns of `fish`. A fish may lack any but its length
    mixture.log: Whether to take logarithms, or of which variables
    mixture.aged_sample: ["`ages.sampling`", "`random_at_age` is a collection apart from the catch, which shows only the sizes at age"]
    mixture.means: "In age, on the scale of the fit. `von_bertalanffy` is for length, and gives growth estimates. A mapping has one for each variable, as in `{otolith_mg: linear}`. The plus group's means stay free"
    mixture.covariance: "`shared` by all ages, or with standard deviations and correlations `linear` in age"
    mixture.fit: "[Which fish inform what](otoliths.md#the-mixture)"
    mixture.fit_cells: ["`quarter`, if keys are built by it", "Columns within which sizes at age are fitted. Add `gear` where gears select very differently. With `sex` in `key_cells`, each sex is fitted too"]
    mixture.reference_years: Years whose fish join every fit, with proportions of their own. `nearby` gives each year without ages those within `borrowing.year_window`
    mixture.starts: Starting points. The highest maximum is used
    mixture.outlier_sd: "`null` lets outliers pull the fit"
    ageing_error.matrix: [from `readings`, "A row for each true age from `ages.min` to `ages.plus`, with the chance of each read age"]
    ageing_error.in_mixture: The matrix enters the mixture's likelihood
    ageing_error.correct_keys: Correct the other estimators' numbers, in each cell and replicate

- title: The report
  about: See [the report](report.md).
  keys:
    report.write: "`report: false` leaves it out"
    report.year: [the last, The year that it opens with]
    report.identifiers: Name vessels and trips in it
    report.hide: Further grouping columns whose values it must not show
    report.figure_format: Of the figures, in the page and beside it
    previous: An earlier results folder, for the section on [revisions](audit.md)

- title: Exports
  about: >-
    See [exports](exports.md). A *code* is a constant, `{column: NAME}` for the values of a cell column, or that with `codes` to rename them.
  keys:
    exports: The formats to write
    lowestoft.kind: ["`survey` for DATRAS, `area` and `mean`, else `catch`", Which files to write]
    lowestoft.empty_means: "`missing` writes `NA` for the mean of an age without fish"
    lowestoft.survey_name: The fleet's name
    lowestoft.survey_timing: [the survey's quarter, "Start and end as fractions of the year, such as `[0.5, 0.75]`, for a survey of one quarter"]
    ss3.fleet: ["1, or a survey's quarter", Names that are not numbers are numbered in alphabetical order]
    ss3.month: ["7, or the middle of a survey's quarter", Of the observations]
    ss3.n_sexes: ["2 if `sex` is in `cells`, else 1", Of the model]
    ss3.female: Your codes
    ss3.male: Your codes
    ss3.length_bins_cm: [those of the estimates, Lower edges. They must be multiples of `length_bin_cm`]
    ss3.age_bins: [those of the estimates, Lower edges]
    ss3.population_bins_cm: [the length bins, "Those of the model, if they are finer"]
    ss3.lbin_method: As in your data file
    ss3.ageing_error: The number of its definition
    ss3.max_age: [the plus group, "Of the model, for `wtatage.ss` and `ageing_error.ss`"]
    intercatch.country: &country [the cell column `country`, The ICES code]
    intercatch.area: &area [the cell column `area`, The ICES code]
    intercatch.fleet: &fleet ["the cell column `fleet`, `metier` or `gear`", The working group's code]
    intercatch.species: [required, The FAO code]
    intercatch.years: &years [all, The years to write]
    intercatch.sop_failure: &sop For a stratum that fails the sum of products, `leave_out` gives its catch without its ages
    intercatch.area_type: &field As the format has it
    intercatch.age_unit: "`wr` is winter rings"
    intercatch.stock: &stock The stock code
    intercatch.reporting_category: *field
    intercatch.usage: *field
    intercatch.samples_origin: *field
    cef.country: *country
    cef.area: *area
    cef.fleet: *fleet
    cef.metier: [the cell column `metier`, The ICES code]
    cef.species: [required, The AphiaID]
    cef.working_group: [required, Its acronym]
    cef.stock: [required, *stock]
    cef.years: *years
    cef.sop_failure: *sop
    cef.area_type: *field
    cef.age_unit: "`Nwr` is winter rings"
    cef.fleet_type: *field
    cef.psu: Set it if your PSUs are not trips
    flquant.unit: ["`unique`", &dimension That dimension]
    flquant.season: ["`all`, or a survey's quarter", *dimension]
    flquant.area: ["`unique`", *dimension]
    flquant.iterations: Also write the replicates, as `catch.n.iter.csv` and so on. They lack the [term for single PSUs](uncertainty.md#single-psus)

- title: Planning
  about: See [planning](planning.md).
  keys:
    plan.costs: [those of Francis et al. (2005), "For the year, and for each PSU, length and otolith. One that is left out is free"]
    plan.budget: [the present cost, The best plan for it has the least total error]
    plan.target_cv: [the present one, "The mean CV of the main ages' proportions, to be had as cheaply as possible"]
    plan.ages: [those with 5% of the fish, The main ages]
    plan.year: [the last with ages, The year to resample]
    plan.psus: [a quarter to three times the present, Numbers of PSUs to try]
    plan.per_bin: Otoliths per haul and `length_bin_cm`
    plan.per_haul: "Otoliths at random from each haul: as many from each, and in proportion to its catch"
    plan.aged_shares: Shares of the PSUs that give ages. The others give lengths only
    plan.also: "Whole plans, as in `{psus: 80, scheme: length_stratified, otoliths: 2, aged_share: 0.5}`. The other schemes are `random`, `catch_proportional` and `as_now`"
    plan.replicates: For each plan, from `bootstrap.seed`. With the default, an error is known to about 3%

- title: Plain tables
  model: TablesInput
  about: Under `input`. See [inputs](inputs.md). A *source* is a path, a folder, a glob, or [the long form](#the-long-form).
  keys:
    format: May be left out
    samples: Hauls, landings or their parts
    lengths: Length frequencies
    fish: Examined fish
    landings: Landed weights
    effort: Total effort, to raise discards by
    strata: Stratum areas. Every format takes this
    readings: Repeated age readings. Every format takes this

- title: The long form
  model: Source
  about: For any source. [Inputs](inputs.md#the-long-form) has examples, and the order of the steps.
  keys:
    file: Paths or globs of files with one layout
    rows: "In place of `file`: a small table, as `[{year: 2021, landed_kg: 500}]`, or as lists under `names`"
    sheet: The Excel sheet, if several could be meant
    member: The file within a zip that holds several
    names: The column names, for a file without a header
    delimiter: [detected, "One character, `tab` or `space`"]
    decimal: [detected, The decimal mark]
    encoding: [detected, Such as `cp1250`]
    join: "Left joins. `by` is a list of shared names, or `{left: right}`. `absent` fills the columns where no row matches. At most one row may match. If both files have a column, the left one counts, and `catch.Weight` is the one from `catch.csv`"
    where: "Keeps rows by a value or a list of values, compared as text; by `{not: ...}`, where `{not: ''}` drops empty fields; or by `{min: ..., max: ...}`. Lengths and fish of a sample that is left out go with it"
    compute: New columns from numbers, columns, `+ - * / // % **`, `abs`, `ceil`, `exp`, `floor`, `log` and `sqrt`. Backticks enclose a name with spaces. It is parsed, and never run as code
    cut: Numbers into classes. Each class includes its lower break, and the last its upper one too
    columns: "catchage's name: your name. A list of your names makes one identifier of them, joined with a bar"
    set: Constants
    units: "`mm`, `cm`, `m`, `in`; `mg`, `g`, `kg`, `lb`, `t`; `thousands` for counts"
    convert: "A linear conversion for each code of another column: `{length_cm: {by: LengthType, codes: {TL: 1, FL: {times: 1.04, plus: 0.3}}}}`"
    recode: "[Codes into groups](inputs.md#recoding), for this source alone"
    date_order: [detected, "For [dates](inputs.md#dates)"]
    timezone: For dates, a name such as `Europe/Oslo`
    year_in_file_name: Take the year from each file's name
    add_rows: "For `strata`: add up the areas of several rows of one cell, which are otherwise an error"
    missing: "Codes for no value. A list holds for every column, identifiers included; `{age: [-9]}` for one"
    id_prefix: Text put before this source's identifiers, for files whose identifiers collide

- title: DATRAS
  model: DatrasInput
  about: "Under `input`, with `format: datras`. See [formats](formats.md#ices-datras)."
  keys:
    files: Exchange zips, or CSV files of HH, HL and CA records, with the old or the new column names. National submission files have no header, and are refused
    species: WoRMS AphiaIDs. In files without that column, `SpecCode`
    quarter: [all, "Quarters are separate surveys: choose one, or put `quarter` in `cells`"]
    haul_validity: The `HaulVal` codes to use. Add `N` to count hauls without oxygen as zeros
    invalid_species_records: A valid haul with no `DataType`, or with `SpecVal` 0 for the species, counts as a zero catch, with a warning. `leave_out` takes it as not observed
    where: &hauls As in the long form, on the HH records
    join: The same. A join can give each `StatRec` its area
    cut: *hauls
    roundfish_area: The grouping column that holds roundfish areas. Aged fish that have one in place of a haul and a rectangle take it
    strata: "For raising to `area`. Effort is in hours, so the result is an index: the sum of each stratum's area times its mean per hour"

- title: RDBES, COST and NMDBiotic
  model: CommercialInput
  about: "Under `input`, with `format: rdbes`, `cost` or `nmdbiotic`. See [formats](formats.md#catch-sampling-rdbes-cost-and-nmdbiotic)."
  keys:
    files: Paths, folders, globs or zips
    species: Codes, as the format has them
    where: As in the long form, on any column of the samples or of the records above them. It also applies to landings that have the column
    samples: "The long form without a file: to map further columns for `cells`, to `join`, `cut` and `recode`, or to set `date_order`"
    landings: &own The same for the format's own table. With a `file` or `rows`, a plain table that takes its place
    effort: *own

- title: RDBES only
  model: RdbesInput
  keys:
    landed_weight: Which weight of CL to use. Needed if they differ

- title: NMDBiotic only
  model: NmdbioticInput
  keys:
    product_types: For each product type but 1, the factor to round weight
    length_types: For each length measurement but E, the conversion to total length in cm
    zero_catches: "`true` counts a station without the species as a zero catch, as on a survey. `false` leaves it out"
