"""Gas emissivity, enclosures and view factors against published values and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from furnacefoam import RangeWarning
from heatcore._physics import radiation, view_factors

WET = {"H2O": 0.2, "CO2": 0.1}
emissivities = st.floats(0.05, 0.95)


@pytest.mark.parametrize(("T", "path", "expected"), [(600, 0.3, 0.360), (1200, 0.3, 0.310), (1200, 1, 0.420)])
def test_gas_emissivity_of_smith_shen_and_friedman(T, path, expected):
    assert radiation.gas_emissivity(T, WET, path / 0.3) == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize(("flue", "beam"), [({"H2O": 0.3}, 1), ({"H2O": 0.02, "CO2": 0.25}, 1), (WET, 50)])
def test_a_gas_outside_the_fit_is_warned_of(flue, beam):
    with pytest.warns(RangeWarning, match="gas emissivity"):
        assert 0 < radiation.gas_emissivity(1200, flue, beam) < 1


def test_the_beam_length_of_a_cube_is_hottels():
    assert radiation.mean_beam_length(8, 24) == pytest.approx(0.6 * 2)


@given(emissivities, emissivities, emissivities, emissivities, st.floats(1, 20))
def test_timofeevs_coefficient_is_the_enclosures_with_walls_that_keep_nothing(
    gas, metal, wall, hearth, ratio
):
    direct = radiation.chamber_direct_areas(gas, 1.0, ratio * np.array([0.7, 0.3]))
    total = radiation.total_exchange_areas(direct, np.array([metal, wall, hearth, 1.0]))
    assert total == pytest.approx(total.T)
    assert total.sum(axis=1)[:3] == pytest.approx([metal, 0.7 * ratio * wall, 0.3 * ratio * hearth])
    losses = np.diag(total.sum(axis=1)) - total
    walls = np.linalg.solve(losses[1:3, 1:3], total[1:3, 3])
    expected = radiation.gas_lining_metal_emissivity(gas, metal, ratio)
    assert total[0, 3] + total[0, 1:3] @ walls == pytest.approx(expected)


@given(emissivities, emissivities, st.floats(0.01, 1))
def test_a_clear_gas_leaves_christiansens_enclosure(inner, outer, ratio):
    direct = radiation.chamber_direct_areas(0.0, 1.0, np.array([1 / ratio]))
    total = radiation.total_exchange_areas(direct, np.array([inner, outer, 1.0]))
    expected = 1 / (1 / inner + ratio * (1 / outer - 1))
    assert (total[0, 1], radiation.enclosed_emissivity(inner, outer, ratio)) == pytest.approx([expected] * 2)


def test_tabulated_view_factors():
    assert view_factors.between_cylinders(1) == pytest.approx(0.5 - 1 / math.pi)
    assert view_factors.between_strips(1) == pytest.approx(0.41421, abs=1e-5)
    assert view_factors.through_opening(1, 1, 1) == pytest.approx((1 + 0.19982) / 2, abs=1e-5)
    assert view_factors.through_opening(1, 1, 0) == 1


@pytest.mark.parametrize("pitch", [1.0, 1.5, 2.0, 6.0])
def test_a_row_of_billets_against_crossed_strings(pitch):
    arcs, strips = np.linspace(0, math.pi, 25), np.linspace(0, pitch / 2, 13)
    direct = view_factors.billet_row(0.5, pitch, 0.0, arcs, strips)
    x = 1 / pitch
    plane_to_row = 1 - math.sqrt(1 - x * x) + x * math.atan(math.sqrt(1 - x * x) / x)  # Hottel
    assert direct[-1, :24].sum() == pytest.approx(plane_to_row * pitch / 2, rel=2e-3)
    assert direct[:24, :24].sum() == pytest.approx(math.pi * view_factors.between_cylinders(pitch), rel=5e-3)
    assert direct.sum(axis=1)[:24] == pytest.approx(0.5 * np.diff(arcs), rel=0.01)
    assert direct[-1].sum() == pytest.approx(pitch / 2, rel=3e-3)


def test_a_sunken_billet_sees_nothing_from_its_contact():
    direct = view_factors.billet_row(0.5, 2.0, math.pi / 6, np.linspace(0, math.pi, 13), np.linspace(0, 1, 9))
    assert not direct[:2].any()
    assert direct[:12].sum() == pytest.approx(0.5 * 5 * math.pi / 6)
    assert direct[-1].sum() == pytest.approx(1, rel=3e-3)
