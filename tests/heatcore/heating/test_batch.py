import numpy as np
import pandas as pd
import pytest
from support.heating import CASES, DIFFUSIVITY, SMALLEST, bessel_series, run

from furnacefoam import InputError, calc_batch

ALPHA = "surface.alpha_W_m2K"


def test_rows_keep_their_order_over_two_cores_and_match_the_exact_solution():
    alphas = np.random.default_rng(1).uniform(5, 500, 24)
    table = calc_batch(SMALLEST, {ALPHA: alphas}, cores=2)
    exact = [
        900 - 880 * bessel_series(alpha * 0.4 / 35, DIFFUSIVITY * 7200 / 0.16, 0, 10) for alpha in alphas
    ]
    assert list(table["sections.0.centre_C"]) == pytest.approx(exact, abs=0.2)
    pd.testing.assert_frame_equal(table, calc_batch(SMALLEST, [{ALPHA: alpha} for alpha in alphas], cores=1))


def test_a_dataframe_keeps_its_index_for_any_kind():
    variants = pd.DataFrame({"nozzles.count": [9, 5]}, index=["ring", "half"])
    table = calc_batch(CASES / "descaling.toml", variants)
    single = run(CASES / "descaling.toml", {"nozzles.count": 5})
    assert table.loc["half", "temperature_drop_K"] == single.summary["temperature_drop_K"]
    assert table.loc["half", "warnings"].splitlines() == single.warnings


def test_a_variant_that_only_its_calculation_refuses_loses_no_other():
    design = {"target_C": 800, "design": {"furnace_C": 900}}
    table = calc_batch(SMALLEST | design, {ALPHA: [0, 100], "sections.0.diameter_m": [1, 1]})
    assert "no heat reaches the load" in table["error"][0]
    assert list(table["design.time_h"].isna()) == [True, False]
    assert table["result.sections.0.diameter_m"][1] == 1


@pytest.mark.parametrize(
    ("variants", "message"),
    [
        ({ALPHA: [1, 2, 3, 4, np.nan]}, "variant 4: .*alpha_W_m2K = nan"),
        ({"surface.alfa_W_m2K": [1]}, "did you mean 'alpha_W_m2K'"),
        ({ALPHA: [1, 2], "initial_C": [1]}, "equally long"),
        ({ALPHA: 5}, "should be a list"),
        ([5], "should map dotted keys"),
        ([], "there are 0"),
        ({ALPHA: range(2_000_000)}, "1 to 1,000,000"),
    ],
)
def test_bad_variants_are_refused(variants, message):
    with pytest.raises(InputError, match=message):
        calc_batch(SMALLEST, variants, cores=2)
