"""A correlation's duty factor and its turbulence models' spread, in the core."""

import pytest
from support.heating import CASES, SMALLEST, air_alpha, run, write_correlations

FIT = {"C": 0.1, "n": 0.7}
BY_DUTY = FIT | {"factors": {"duty": 0.3}, "range": {"duty": [0.2, 0.8]}}


def heat(tmp_path, fit, overrides=None, **surface):
    surface |= {"correlation": write_correlations(tmp_path, fit), "velocity_m_s": 60, "emissivity": 0}
    return run(SMALLEST | {"medium": "air", "surface": surface}, overrides)


@pytest.mark.parametrize(
    ("fit", "surface", "share"),
    [
        (FIT, {"duty": 0.25}, 0.25),
        (BY_DUTY, {"duty": 0.25}, 0.25**0.3),
        (BY_DUTY, {"duty": 0}, 0),
        (BY_DUTY, {"factors": {"duty": 0.25}}, 0.25**0.3),
    ],
)
def test_a_duty_factor_replaces_the_multiplication(tmp_path, fit, surface, share):
    alpha = heat(tmp_path, fit, **surface).summary["sections"][0]["final_alpha_W_m2K"]
    assert alpha == pytest.approx(share * air_alpha(0.1, 0.7, 900, 60, 0.8), rel=0.01)


@pytest.mark.parametrize(("duty", "warned"), [(0.1, True), (0.5, False), (1, True)])
def test_a_duty_outside_the_fit_is_warned_of(tmp_path, duty, warned):
    assert any("its fitted range" in note for note in heat(tmp_path, BY_DUTY, duty=duty).warnings) == warned


def test_the_models_spread_is_a_band_of_its_own(tmp_path):
    fit = FIT | {"grid_uncertainty": 0.05}
    without, spread = (heat(tmp_path, fit | more).summary for more in ({}, {"model_uncertainty": 0.4}))
    assert "model_band" not in without
    assert spread["sections"] == without["sections"]
    ends = [heat(tmp_path, FIT | {"C": C}).summary["sections"][0]["centre_C"] for C in (0.06, 0.14)]
    assert spread["model_band"]["centre_I_C"] == pytest.approx(ends)


def test_an_end_of_the_spread_may_miss_the_target(tmp_path):
    target = {"target_C": heat(tmp_path, FIT).summary["sections"][0]["centre_C"] - 1}
    summary = heat(tmp_path, FIT | {"model_uncertainty": 0.4}, target).summary
    early, late = summary["model_band"]["time_to_target_h"]
    assert (early < summary["time_to_target_h"], late) == (True, None)


def test_a_kind_without_bands_of_its_own_gets_it_too(tmp_path):
    path = write_correlations(tmp_path, FIT | {"model_uncertainty": 0.5})
    surface = {"correlation": path, "velocity_m_s": 60}
    summary = run(CASES / "car-bottom.toml", {"surface": surface}).summary
    low, high = summary["model_band"]["efficiency"]
    assert low < summary["efficiency"] < high


def test_a_heat_treatment_is_solved_again_at_both_ends_of_the_spread(tmp_path):
    def treated(fit):
        return heat(tmp_path, fit, {"kind": "heat-treatment"}).summary

    ends = [treated(FIT | {"C": C})["sections"][0]["centre_C"] for C in (0.06, 0.14)]
    assert treated(FIT | {"model_uncertainty": 0.4})["model_band"]["centre_I_C"] == pytest.approx(ends)


@pytest.mark.parametrize("spread", [None, 0.4])
def test_a_plant_test_is_compared_with_such_a_fit_at_each_intervals_duty(tmp_path, spread):
    (tmp_path / "log.csv").write_text("time_h,surface_C\n0,20\n1,150\n2,260\n3,340\n")
    test = {key: SMALLEST[key] for key in ("sections", "material")} | {
        "kind": "furnace-test",
        "log": {"file": str(tmp_path / "log.csv"), "gas_C": 900},
        "intervals": [{"start_h": 0, "end_h": 1, "duty": 0.25}, {"start_h": 1, "end_h": 3, "duty": 0.5}],
        "medium": "air",
        "surface": {"velocity_m_s": 60},
        "compare": {"correlation": write_correlations(tmp_path, BY_DUTY | {"model_uncertainty": spread})},
    }
    found = [row["compared_W_m2K"] for row in run(test).summary["intervals"]]
    full = air_alpha(0.1, 0.7, 900, 60, 0.8)
    assert found == pytest.approx([0.25**0.3 * full, 0.5**0.3 * full], rel=0.01)
