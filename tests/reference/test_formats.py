"""Real and published files of each format, read as they stand."""

import csv
import zipfile

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import catchage
from building import estimated, refused, run, validated, write
from catchage.validation.rows import count_rows

FEW = {"replicates": 20}
SPRAT = "commercial/rdbes/H8_ee_sprat_2022"


def test_sprat_equals_a_calculation_from_its_tables(example_config, data):
    result = estimated(example_config("rdbes", "commercial/rdbes", cells=[], bootstrap=FEW))
    names = ["TemporalEvent", "VesselSelection", "LandingEvent", "SpeciesSelection", "Sample"]
    table, weight = None, 1
    for name, kind, parent in zip(
        names, ["TE", "VS", "LE", "SS", "SA"], [None, "TEid", "VSid", "LEid", "SSid"], strict=True
    ):
        rows = pd.read_csv(data / SPRAT / f"{name}.csv")
        rows = rows[[column for column in rows if column.startswith(kind) or column == parent]]
        table = rows if table is None else table.merge(rows, on=parent)
    for kind in ("TE", "VS", "LE", "SS"):
        weight *= table[f"{kind}numberTotal"] / table[f"{kind}numberSampled"]
    ages = pd.read_csv(data / SPRAT / "BiologicalVariable.csv").query("BVtypeMeasured == 'Age'")
    per_fish = ages["SAid"].map(
        (weight * table["SAtotalWeightMeasured"] / table["SAsampleWeightMeasured"]).set_axis(table["SAid"])
    )
    raised = per_fish.groupby(ages["BVvalueMeasured"].astype(int).clip(upper=8)).sum()
    landed = pd.read_csv(data / SPRAT / "CommercialLanding.csv")["CLofficialWeight"].sum()
    expected = raised * landed / (weight * table["SAtotalWeightMeasured"] / 1000).sum()
    assert_allclose(result.catch_at_age_total["number"], expected.reindex(range(9), fill_value=0), rtol=1e-9)
    assert result.sampling["n_psu"].item() == 11


def test_sprat_by_quarter_borrows_for_the_two_without_samples(example_config):
    sampling = estimated(example_config("rdbes", "commercial/rdbes", bootstrap=FEW)).sampling
    assert sampling["borrowed_share"].round().tolist() == [0, 1, 1, 0]
    assert sampling["landed_kg"][1:3].sum() / sampling["landed_kg"].sum() == approx(0.085, abs=0.001)


def test_short_names_and_an_upload_file_give_the_same_as_the_download(data, tmp_path):
    fields = pd.read_csv(data / "commercial/rdbes/field_names.csv")
    tables = {}
    (tmp_path / "short").mkdir()
    for path in (data / SPRAT).iterdir():
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        tables[table.filter(like="recordType").iloc[0, 0]] = table
        short = table.rename(columns=dict(zip(fields["Field.Name"], fields["R.Name"], strict=True)))
        short.to_csv(tmp_path / "short" / path.name, index=False)

    def records(kind, rows, below):
        names = [name for name in fields.loc[fields["Table.Prefix"] == kind, "Field.Name"] if name[2:] != "id"]
        for _, row in rows.iterrows():
            yield [row.get(name, "") for name in names]
            if below:
                child = tables[below[0]]
                yield from records(below[0], child[child[f"{kind}id"] == row[f"{kind}id"]], below[1:])

    for name, kind, below in (("HCS", "DE", ["SD", "TE", "VS", "LE", "SS", "SA", "BV"]), ("HCL", "CL", [])):
        with (tmp_path / f"{name}.csv").open("w", newline="") as stream:
            csv.writer(stream).writerows(records(kind, tables[kind], below))

    def numbers(*files):
        source = {"format": "rdbes", "files": list(files), "species": 126425}
        return run(tmp_path, input=source, cells=["quarter", "gear"], bootstrap={"replicates": 0}).catch_at_age[
            "number"
        ]

    expected = numbers(str(data / SPRAT))
    assert_allclose(numbers("short"), expected, rtol=1e-12)
    assert_allclose(numbers("HCS.csv", "HCL.csv"), expected, rtol=1e-12)


def test_rdbes_design_weights_give_the_textbook_totals(data, tmp_path):
    source = {
        "format": "rdbes",
        "files": str(data / "commercial/rdbes/download/textbook_H1.zip"),
        "species": 107254,
        "where": {"DEstratumName": "Pckg_SDAResources_agstrat_H1"},
        "samples": {"columns": {"stratum": "VSstratumName"}},
    }
    records = catchage.ingest(catchage.load_settings(write(tmp_path, input=source, cells=["stratum"])))
    samples = records.tables["samples"]
    totals = (samples["design_weight"] * samples["sample_kg"] * 1000).groupby(samples["stratum"]).sum()
    expected = pd.read_csv(data / "commercial/rdbes/answers/textbook_agstrat.csv", index_col="stratum")
    assert_allclose(totals, expected["survey_total"], rtol=1e-9)


@pytest.mark.parametrize("name", ["H1_2023_10_16.zip", "H1_2025_02_11.zip", "H5_2025_02_11.zip"])
def test_made_up_rdbes_downloads_give_all_their_fish(data, tmp_path, name):
    path = data / "commercial/rdbes/download" / name
    with zipfile.ZipFile(path) as archive:
        samples, fish = (pd.read_csv(archive.open(f"{table}.csv")) for table in ("Sample", "BiologicalVariable"))
    source = {"format": "rdbes", "files": str(path), "species": samples["SAspeciesCode"].unique().tolist()}
    assert len(validated(write(tmp_path, input=source)).tables["fish"]) == len(fish)


@pytest.mark.parametrize("name", ["v2020_DK_1966_H1.csv", "v2020_DK_1966_H8.csv", "madeup_H1.csv", "ZW_1965_HCL.csv"])
def test_upload_files_of_other_layouts_are_refused_with_the_reason(data, tmp_path, name):
    source = {"format": "rdbes", "files": str(data / "commercial/rdbes/upload" / name), "species": 1}
    assert [fault.rule for fault in refused(tmp_path, input=source)] == ["upload_layout"]


def test_sole_keeps_all_landings_and_raises_discards_by_them(example_config, data):
    result = estimated(example_config("cost", "commercial/fr_sole_2006_cost", bootstrap=FEW))
    landed = pd.read_csv(data / "commercial/fr_sole_2006_cost/CL.csv")["landWt"].sum()
    total = result.sampling_total.iloc[0]
    assert (total["landed_kg"], total["n_aged"]) == (landed, 1627 - 53)
    assert total["sop_ratio"] == approx(1, abs=0.05)
    numbers = result.catch_at_age_by_category.pivot(index="age", columns="catch_category", values="number")
    assert_allclose(numbers["DIS"] + numbers["LAN"], numbers["all"])
    mean_age = numbers.mul(numbers.index, axis=0).sum() / numbers.sum()
    assert mean_age["DIS"] < mean_age["LAN"] - 1


def test_pollock_uses_every_row_and_fills_its_landings(example_config):
    records = validated(example_config("pollock", "commercial/us_pollock_2015_2019", bootstrap={"replicates": 0}))
    total = catchage.estimate(records)["sampling_total"]
    assert total["year"].tolist() == [2015, 2016, 2017, 2018, 2019]
    assert_allclose(total["sop_ratio"], 1, atol=0.02)
    rows = count_rows(records)
    assert (rows["used"] == rows["read"]).all()


def test_lingcod_has_the_published_areas_and_its_own_mean_densities(example_config, data):
    result = estimated(example_config("lingcod", "survey/nwfsc-lingcod", bootstrap=FEW))
    hauls = pd.read_csv(data / "survey/nwfsc-lingcod/catch_nwfsc_combo.csv.gz").query("55 <= Depth_m <= 350")
    stratum = pd.cut(hauls["Latitude_dd"], [32, 42, 46, 49], right=False, labels=False)
    density = (hauls["total_catch_numbers"] / hauls["Area_swept_ha"]).groupby([hauls["Year"], stratum]).mean().unstack()
    expected = density @ [2579254, 1594233, 1033249]
    assert_allclose(result.sampling_total["number"], expected, rtol=1e-5)


def test_1991_uses_the_fish_without_a_haul_for_keys_only(example_config):
    records = validated(example_config("datras_areas", "survey", bootstrap=FEW))
    samples = records.tables["samples"]
    ages_only = samples[samples["catch_number"].isna()]
    assert len(ages_only) > 100
    assert ages_only["area"].notna().mean() > 0.95
    hauls = samples.dropna(subset="catch_number")
    per_hour = (hauls["catch_number"] / hauls["effort"]).sum() / hauls["psu_id"].nunique()
    assert catchage.estimate(records)["sampling_total"]["number"].item() == approx(per_hour)


def test_the_2010_header_and_web_service_tables(example_config, data):
    source = {"files": ["NS-IBTS_2009Q3_header2010.zip"], "species": 164712, "quarter": 3}
    assert (
        estimated(example_config("datras", "survey/variants", input=source, bootstrap=FEW)).sampling["n_aged"].item()
        > 0
    )
    files = ["derived-new-names/*_H?.csv.gz", "IE-IGFS_CA_webservice.csv.gz"]
    source = {"files": files, "species": 126437, "quarter": 4}
    sampling = estimated(example_config("datras", "survey/variants", input=source, bootstrap=FEW)).sampling
    expected = pd.read_csv(data / "survey/ie-igfs/answers/haddock_summary.csv")
    assert sampling[["number", "n_aged"]].to_numpy() == approx(expected[["mean_per_hour", "aged_fish"]].to_numpy())


def test_the_biotic_example_runs_and_the_malformed_one_is_refused_with_its_line(example_config, data, tmp_path):
    result = estimated(example_config("nmdbiotic", "commercial/nmdbiotic", bootstrap=FEW))
    assert result.sampling[["n_psu", "n_measured", "n_aged"]].to_numpy().tolist() == [[2, 45, 35]]
    path = data / "commercial/nmdbiotic/biotic3.1_w_ageandprey.xml"
    (fault,) = refused(tmp_path, input={"format": "nmdbiotic", "files": str(path), "species": 1})
    assert fault.rule == "malformed_xml"
    assert "</missions>" in path.read_text(encoding="utf-8").splitlines()[fault.row - 1]
