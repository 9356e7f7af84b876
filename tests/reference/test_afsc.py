"""The northern Bering Sea survey against the agency's method, recomputed in R."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from building import estimated

FOLDER = "survey/afsc-nbs"


@pytest.mark.parametrize("species", [21720, 21740, 10210])
def test_totals_raised_by_area_keep_the_fish_that_the_agency_leaves_unaged(example_config, data, species):
    answers = pd.read_csv(data / FOLDER / "answers" / "numbers_at_age_vs_official.csv")
    expected = (
        answers[answers["species_code"] == species].dropna(subset="recomputed").groupby("year")["recomputed"].sum()
    )
    config = example_config(
        "afsc",
        FOLDER,
        edit=lambda text: text.replace("21720", str(species)),
        years=expected.index.tolist(),
        bootstrap={"replicates": 50},
    )
    total = estimated(config).catch_at_age_total.groupby("year")["number"].sum()
    assert total.index.tolist() == expected.index.tolist()
    assert_allclose(total, expected, rtol=1e-3)
