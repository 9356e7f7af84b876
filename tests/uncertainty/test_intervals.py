"""Intervals against their closed forms."""

import numpy as np
from numpy.testing import assert_allclose

from building import ROOT, estimated, run


def test_percentile_limits_are_quantiles_of_the_stored_replicates(demo):
    demo.write_text(
        demo.read_text().replace("interval: auto", "interval: percentile").replace("0.95", "0.9") + "years: 2020\n"
    )
    result = estimated(demo)
    replicates = result.replicates_total["number"].to_numpy().reshape(12, -1)
    expected = np.quantile(replicates, [0.05, 0.95], axis=1, method="weibull")
    assert_allclose(result.catch_at_age_total[["number_low", "number_high"]].T, expected)
    assert "few_psus" in result.rules()


def test_auto_surrounds_the_estimate_and_gives_unseen_ages_an_upper_limit():
    table = estimated(ROOT / "config" / "config.yaml").catch_at_age
    for name in ("number", "proportion"):
        assert ((table[f"{name}_low"] <= table[name]) & (table[name] < table[f"{name}_high"])).all()
        assert (table[f"{name}_low"] >= 0).all()
    assert (table["number"] == 0).any()
    assert table["proportion_high"].max() <= 1


def test_auto_is_near_clopper_pearson_for_a_simple_random_sample(tmp_path):
    from scipy.stats import binomtest

    fish = "sample_id,year,length_cm,age\n" + "".join(f"f{i},2020,30,{1 if i < 20 else 2}\n" for i in range(200))
    total = run(tmp_path, fish=fish, bootstrap={"replicates": 5000}).catch_at_age_total
    expected = [binomtest(k, 200).proportion_ci() for k in (0, 20, 180)]
    assert_allclose(total[["proportion_low", "proportion_high"]], expected, atol=0.004)
