import numpy as np
import pytest
from hypothesis import given, strategies as st

from postproc._extract.settling import unsettled


@given(st.floats(1, 8), st.floats(0.001, 0.2), st.sampled_from([-1, 1]))
def test_it_bounds_what_is_left_of_an_exponential_approach(samples_per_e_fold, gap, sign):
    values = 1 + sign * gap * np.exp(-np.arange(6) / samples_per_e_fold)
    assert unsettled(values) >= abs(values[-1] - 1) / values.mean()


def test_a_steady_drift_counts_for_more_than_the_window_shows():
    values = np.linspace(1, 1.004, 6)
    assert unsettled(values) > np.ptp(values)


def test_a_turning_point_is_not_settled():
    assert unsettled([1.0, 1.0, 1.1, 1.1, 1.0, 1.0]) == pytest.approx(0.1 / (6.2 / 6))


def test_fast_noise_about_a_level_is_settled():
    assert unsettled([0.98, 1.02] * 6) == pytest.approx(0, abs=1e-12)


def test_a_short_window_is_held_to_the_same_drift_per_iteration():
    full = [1 + 1e-3 * step for step in range(6)]
    assert unsettled(full[:3], share=0.5) == pytest.approx(unsettled(full), rel=0.1)
