import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.stats import ncx2
from support.heating import CASES, air, air_alpha, run, uncertain, write_correlations

import furnacefoam

EXAMPLE = CASES / "pipe-heating.toml"
PIPE = {
    "kind": "pipe-heating",
    "initial_C": 20,
    "target_C": 420,
    "gas_C": 440,
    "material": {"conductivity_W_mK": 48.45, "density_kg_m3": 7800, "heat_capacity_J_kgK": 624},
    "pipe": {"outer_diameter_m": 0.325, "wall_m": 0.01, "pitch_m": 0.4875},
    "outside": {"alpha_W_m2K": 100},
}


def test_the_papers_example_and_its_table_of_sizes():
    result = run(EXAMPLE)
    sizes = result.tables["sizes"]
    assert result.summary["handbook_time_s"] == pytest.approx(1795, abs=0.5)
    assert list(sizes["handbook_min"]) == pytest.approx(
        [10.1, 11.7, 14.6, 17.6, 20.7, 23.8, 26.9, 29.9], abs=0.06
    )
    assert list(sizes["published_min"]) == [14, 15, 17.5, 20, 22, 25, 28, 30]


@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.5), (1.25, 0.65), (2, 1), (5, 1)])
def test_the_rows_factor_is_interpolated(ratio, factor):
    time = run(PIPE, {"pipe.pitch_m": 0.325 * ratio}).summary["handbook_time_s"]
    assert time == pytest.approx(1795.3 * 0.8 / factor, rel=1e-3)


def test_a_thin_wall_heated_from_outside_takes_the_handbooks_time():
    summary = run(PIPE, {"material.conductivity_W_mK": 1e4}).summary
    assert summary["time_s"] == pytest.approx(1795.3, rel=1e-3)
    assert summary["end_to_end_spread_K"] == 0


def test_gas_cooling_in_the_bore_against_schumanns_solution():
    """A thin wall heated only from inside, over so few kelvin that the gas's properties are constant."""
    keys = {"initial_C": 420, "target_C": 435, "outside.alpha_W_m2K": 0, "material.conductivity_W_mK": 1e4}
    result = run(PIPE, keys | {"inside": {"alpha_W_m2K": 40, "velocity_m_s": 5}})
    gas, history = air(440), result.tables["heating"]
    length = 40 * math.pi * 0.305 * 12 / (gas.density * 5 * math.pi / 4 * 0.305**2 * air(432).cp)
    time = 40 * 0.305 * history["time_s"].to_numpy() / (7800 * 624 * 0.315 * 0.01)
    assert history["outlet_end_C"].to_numpy() == pytest.approx(
        420 + 20 * ncx2.cdf(2 * time, 2, 2 * length), abs=0.05
    )
    assert history["inlet_end_C"].to_numpy() == pytest.approx(440 - 20 * np.exp(-time), abs=0.01)


def test_the_swirl_decays_along_the_bore_and_spreads_the_ends():
    inside = {"alpha_W_m2K": 30, "velocity_m_s": 20}
    plain, swirled = (
        run(PIPE, {"inside": inside | keys}) for keys in ({}, {"inlet_gain": 3, "decay_diameters": 8})
    )
    profile = swirled.tables["profile"]
    expected = 30 * (1 + 2 * np.exp(-profile["distance_m"] / (8 * 0.305)))
    assert list(profile["inside_alpha_W_m2K"]) == pytest.approx(list(expected), rel=5e-3)
    assert swirled.summary["max_end_to_end_spread_K"] > plain.summary["max_end_to_end_spread_K"] > 0


def test_correlations_on_both_sides(tmp_path):
    path = write_correlations(tmp_path, uncertain(0.04, 0.8, 0.05))
    keys = {"outside": {"correlation": path, "velocity_m_s": 30}, "initial_C": 420, "target_C": 435}
    summary = run(
        PIPE, keys | {"inside": {"correlation": path, "velocity_m_s": 20, "decay_diameters": 1e4}}
    ).summary
    assert summary["outside_alpha_W_m2K"] == pytest.approx(air_alpha(0.04, 0.8, 440, 30, 0.325), rel=0.01)
    assert summary["inside_alpha_W_m2K"] == pytest.approx(air_alpha(0.04, 0.8, 440, 20, 0.305), rel=0.01)
    assert summary["time_band_s"][0] < summary["time_s"] < summary["time_band_s"][1]


def test_a_fits_factors_and_its_entrained_flow(tmp_path):
    point = {"Re": 4e4, "bore_flow_ratio": 2.0, "geometry.nozzle_angle_deg": 30}
    fit = {"C": 0.02, "n": 0.8, "factors": {"geometry.nozzle_angle_deg": 0.5}, "points": [point]}
    inside = {"correlation": write_correlations(tmp_path, fit), "velocity_m_s": 20, "decay_diameters": 1e4}
    for name in ("nozzle_angle_deg", "geometry.nozzle_angle_deg"):
        result = run(
            PIPE, {"initial_C": 420, "target_C": 435, "inside": inside, f"inside.factors.{name}": 25}
        )
        assert result.summary["inside_alpha_W_m2K"] == pytest.approx(
            air_alpha(0.1, 0.8, 440, 10, 0.305), rel=0.01
        )


def test_the_chambers_table_gives_back_the_heat_that_its_cfd_put_into_the_bore():
    point = furnacefoam.tables()["chamber"]["inside"].points[2]
    velocity = point["bore_flow_kg_s"] / (air(440).density * math.pi / 4 * 0.305**2)
    keys = {
        "initial_C": 310,
        "pipe.length_m": 6,
        "inside": {"correlation": "chamber", "velocity_m_s": velocity},
    }
    summary = run(
        PIPE, keys | {"outside": {"correlation": "chamber", "velocity_m_s": point["velocity_m_s"]}}
    ).summary
    inside = point["bore_flow_kg_s"] * (air(440).h - air(summary["lowest_outlet_gas_C"]).h)
    outside = summary["outside_alpha_W_m2K"] * math.pi * 0.325 * 6 * 130
    assert inside == pytest.approx(point["heat_rate_W"], rel=0.05)
    assert 1 + inside / outside == pytest.approx(point["two_sided_factor"], rel=0.02)


def test_a_thick_wall_warns_that_the_handbook_does_not_hold():
    assert "thin wall" in run(PIPE, {"pipe.wall_m": 0.1, "outside.alpha_W_m2K": 300}).warnings[0]


@settings(max_examples=10)
@given(st.floats(0, 300), st.floats(1, 60), st.floats(1, 5), st.floats(0.002, 0.05))
def test_bounds_energy_and_more_alpha(alpha, velocity, gain, wall):
    keys = {"inside": {"velocity_m_s": velocity, "inlet_gain": gain}, "pipe.wall_m": wall, "material": "20"}
    result = run(PIPE, keys | {"outside.alpha_W_m2K": alpha})
    temperatures = result.tables["heating"].filter(like="_C").to_numpy()
    assert 20 - 1e-3 <= temperatures.min() <= temperatures.max() <= 440 + 1e-3
    assert abs(result.summary["energy_imbalance"]) < 1e-3
    assert run(PIPE, keys | {"outside.alpha_W_m2K": alpha + 10}).summary["time_s"] < result.summary["time_s"]
