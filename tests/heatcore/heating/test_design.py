import numpy as np
import pytest
from scipy.optimize import brentq
from support.heating import DIFFUSIVITY, SMALLEST, bessel_series, run, schedule

from furnacefoam import InputError

FREE = {key: value for key, value in SMALLEST.items() if key != "schedule"} | {"target_C": 850}
ROTOR = {"material": "carbon", "surface": {"alpha_W_m2K": 20, "emissivity": 0.7}}


def replayed(keys, corners):
    """A designed schedule, given back as an ordinary one."""
    return run(SMALLEST, keys | {"schedule": corners})


def test_without_limits_the_furnace_starts_at_its_hottest():
    Fo = brentq(lambda Fo: bessel_series(120 * 0.4 / 35, Fo, 0) - 50 / 880, 0.1, 10)
    design = run(FREE, {"design.furnace_C": 900}).summary["design"]
    assert design["time_h"] == pytest.approx(Fo * 0.4**2 / DIFFUSIVITY / 3600, rel=1e-3)


def test_a_limit_on_the_furnace_rate_gives_one_ramp_and_a_hold():
    corners = run(FREE, {"design": {"furnace_C": 900, "max_rate_K_h": 80}}).summary["design"]["schedule"]
    assert [corner["furnace_C"] for corner in corners] == pytest.approx([20, 900, 900])
    assert corners[1]["time_h"] == pytest.approx(11)


def test_the_schedule_uses_its_limits_keeps_them_and_ends_at_the_target():
    limits = {"furnace_C": 940, "max_rate_K_h": 120, "max_metal_rate_K_h": 90, "max_spread_K": 100}
    corners = run(FREE, ROTOR | {"design": limits}).summary["design"]["schedule"]
    result = replayed(ROTOR, corners)
    rates = result.tables["heating"].diff().pipe(lambda steps: steps.div(steps["time_h"], axis=0)).max()
    assert result.summary["sections"][0]["centre_C"] == pytest.approx(850, abs=0.3)
    assert 97 < result.summary["max_spread_K"] <= 100
    assert rates["furnace_C"] <= 120.001
    assert rates["surface_I_C"] <= 90.001


def test_no_ramp_within_the_limits_is_shorter():
    designed = run(FREE, ROTOR | {"design": {"furnace_C": 940, "max_spread_K": 100}}).summary["time_h"]
    times = []
    for hours in np.geomspace(5, 60, 25).tolist():
        ramp = replayed(ROTOR | {"target_C": 850}, schedule((0, 20), (hours, 940), (hours + 20, 940))).summary
        times += [ramp["time_to_target_h"]] if ramp["max_spread_K"] <= 100 else []
    assert designed < min(times)


def test_an_uncertain_alpha_gives_a_band_around_the_designed_time():
    design = run(FREE, {"design.furnace_C": 900, "surface.alpha_uncertainty": 0.25}).summary["design"]
    ends = [
        run(FREE, {"design.furnace_C": 900, "surface.alpha_W_m2K": a}).summary["time_h"] for a in (150, 96)
    ]
    assert design["time_band_h"] == pytest.approx(ends, rel=1e-3)


def test_a_start_that_breaks_the_limits_is_refused():
    with pytest.raises(InputError, match=r"design\.start_C = 900"):
        run(FREE, {"design": {"furnace_C": 900, "start_C": 900, "max_spread_K": 20}})
