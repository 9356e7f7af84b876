"""Resampling within PSUs, the finite-population correction, single PSUs, influence and the flags on sample size."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from building import refused, run
from by_hand import SETTINGS, numbers_at_age, random_tables

MANY = {"replicates": 20_000}


def twins(measured, aged):
    """Two identical hauls, so that all variance is within them. Half their aged fish are of age 1."""
    return {
        "samples": "sample_id,year\na,2020\nb,2020\n",
        "lengths": f"sample_id,length_cm,count\na,30,{measured}\nb,30,{measured}\n",
        "fish": "sample_id,length_cm,age,count\n"
        + "".join(f"{s},30,{age},{aged // 2}\n" for s in "ab" for age in (1, 2)),
    }


@pytest.mark.parametrize("estimator", ["weighted_alk", "design", "pooled_alk"])
@pytest.mark.parametrize("measured", [12, 40, 1000])
def test_within_psus_the_aged_fish_are_drawn_without_replacement(tmp_path, measured, estimator):
    result = run(tmp_path, **twins(measured, 4), estimator=estimator, bootstrap=MANY | {"within_psu": True})
    hypergeometric = 0.25 / 4 * (measured - 4) / (measured - 1)
    assert result.at_age("proportion_se")[1] ** 2 == approx(hypergeometric, rel=0.04)
    assert result.replicates_total.groupby("replicate")["number"].sum().to_numpy() == approx(measured)


def test_a_remainder_joins_the_copies_at_random(tmp_path):
    # 3 fish from copies of 2 are one age twice. Two of those three have mean 1/2 and variance 1/12.
    result = run(tmp_path, **twins(3, 2), bootstrap=MANY | {"within_psu": True})
    assert result.at_age("proportion_se")[1] ** 2 == approx(1 / 12, rel=0.04)


def test_nothing_varies_within_a_haul_whose_fish_were_all_aged(tmp_path):
    assert np.isnan(run(tmp_path, **twins(4, 4), bootstrap={"within_psu": True}).at_age("proportion_se")[1])


def test_random_ages_are_redrawn_across_length_bins(tmp_path):
    tables = twins(20, 2)
    tables["lengths"] += "a,50,20\nb,50,20\n"
    tables["fish"] = tables["fish"].replace("30,2,", "50,2,")
    result = run(
        tmp_path, **tables, estimator="design", ages={"sampling": "random"}, bootstrap=MANY | {"within_psu": True}
    )
    assert result.at_age("proportion_se")[1] ** 2 == approx(0.25 / 2 * 38 / 39, rel=0.04)


def catches(numbers, **columns):
    return pd.DataFrame(
        {"sample_id": range(len(numbers)), "catch_number": numbers, "year": 2020, "length_cm": 30, "age": 0} | columns
    )


def test_the_finite_population_correction_is_the_textbook_one(tmp_path):
    numbers, settings = [10, 30, 20, 70], {"bootstrap": MANY | {"finite_population": True}}
    result = run(tmp_path, fish=catches(numbers, psu_total=10), **settings)
    assert result.at_age("number_se")[0] ** 2 == approx((1 - 4 / 10) * np.var(numbers, ddof=1) / 4, rel=0.03)
    for totals, words in (([3] * 4, "More PSUs"), ([9, 9, 9, 8], "another value"), ([None] * 4, "Fill it in")):
        assert words in refused(tmp_path, fish=catches(numbers, psu_total=totals), **settings)[0].message


def test_strata_of_one_psu_give_the_collapsed_stratum_variance(tmp_path):
    numbers = [10, 30, 20, 70]
    strata = pd.DataFrame({"area": list("abcd"), "stratum_area": 1})
    result = run(tmp_path, fish=catches(numbers, area=list("abcd")), strata=strata, cells=["area"], bootstrap=MANY)
    assert result.at_age("number_se")[0] ** 2 == approx(4 * np.var(numbers, ddof=1), rel=0.03)
    assert result.at_age("number_se", area="d")[0] == approx(70 - np.mean(numbers), rel=0.02)
    assert result.catch_at_length_total["number_se"].item() == approx(result.at_age("number_se")[0])
    replicates = result.replicates_total
    assert (replicates["number"] + replicates["adjustment"]).std() == approx(result.at_age("number_se")[0])
    assert (result.replicates["number"] > 0).all()


def test_influence_is_the_estimate_without_the_psu(tmp_path):
    tables = random_tables(4)
    table = run(tmp_path, **tables, **SETTINGS, design_strata=[]).influence.set_index("psu_id")
    assert set(table.index) == set(tables["samples"]["psu_id"])
    assert table["share_of_fish"].sum() == approx(1)
    assert table["composition_change"].is_monotonic_decreasing
    whole = sum(numbers_at_age(tables).values())
    measured = set(tables["samples"].dropna()["psu_id"])
    for psu in measured:
        others = len(measured) / (len(measured) - 1)
        weights = {name: 0 if name == psu else others if name in measured else 1 for name in table.index}
        without = sum(numbers_at_age(tables, psu_weights=weights).values())
        row = table.loc[psu]
        assert row["number_change"] == approx(without.sum() / whole.sum() - 1)
        assert row["composition_change"] == approx(np.abs(without / without.sum() - whole / whole.sum()).sum() / 2)
        assert row["age_change"] == approx((without / whole - 1)[row["age"] - 1])


def test_among_very_many_psus_the_influential_ones_are_listed(tmp_path):
    table = run(tmp_path, fish=catches([10] * 1100 + [5000])).influence
    assert len(table) == 1000
    assert table.set_index("psu_id").loc["1100", "number_change"] == approx(10 / (16_000 / 1101) - 1)


def test_dominant_psu_and_few_ages(tmp_path):
    def flags(numbers, count, **settings):
        return run(tmp_path, fish=catches(numbers, count=count), **settings).at_age("flags")[0]

    assert flags([40, 30, 30], 10) == ""
    assert flags([61, 30, 30], 10) == "dominant_psu"
    assert flags([40, 30, 30], 9) == "few_ages"
    assert flags([40, 30, 30], 9, flags={"dominant_psu_share": 0.35, "few_ages": 27}) == "dominant_psu"
