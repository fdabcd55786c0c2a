"""The band that `accuracy` stops on, for sequences whose limit is known."""

import math

import numpy as np
import pytest

from postproc.internal import mesh_band

RESOLUTIONS = [1.4**step for step in range(9)]
ERRORS = {
    "power": lambda h, p, b, phase: h**p,
    "two terms that cancel": lambda h, p, b, phase: h**p - b * h ** (p + 1.5),
    "oscillating": lambda h, p, b, phase: h**p * math.sin((2 + 3.5 * b) * math.log(h) + phase),
}


@pytest.mark.parametrize("order", [1, 1.5, 2])
def test_a_power_of_the_cell_size_is_extrapolated_exactly(order):
    values = [7 * math.exp(0.2 / resolution**order) for resolution in RESOLUTIONS]
    for count, safety in ((3, 2), (4, 1.25)):
        band = mesh_band(RESOLUTIONS[:count], values[:count])
        assert values[count - 1] * math.exp(band.shift) == pytest.approx(7, rel=1e-5)
        assert band.width == pytest.approx(safety * math.log(values[count - 1] / 7), rel=1e-4)


def test_two_meshes_give_no_band_however_well_they_agree():
    assert mesh_band([1, 2], [5, 5]).width == math.inf


@pytest.mark.parametrize(
    "values", [[8.4, 9.2, 8.6], [8.3, 8.4, 9.2], [8.0, 8.6, 9.2], [8.0, 9.2, 9.21], [6.0, 9.2, 9.21, 9.2]]
)
def test_meshes_that_turn_stall_or_drift_are_not_extrapolated_nor_trusted(values):
    band = mesh_band(RESOLUTIONS[: len(values)], values, noise=0.005)
    assert band.shift == 0
    assert band.width > 0.15


@pytest.mark.parametrize("kind", ERRORS)
def test_the_band_at_which_refining_stops_holds_the_next_mesh_and_the_limit(kind):
    random, noise, inside = np.random.default_rng(1), 0.005, []
    for _ in range(200):
        size, *shape = random.uniform([0.03, 0.8, 0.3, 0], [0.3, 2.2, 2, math.tau])
        logs = [size * ERRORS[kind](1 / r, *shape) + random.normal(0, noise / 3) for r in RESOLUTIONS]
        for count in range(3, 9):
            band = mesh_band(RESOLUTIONS[:count], np.exp(logs[:count]), noise)
            if band.width + noise <= 0.05:
                break
        guess = logs[count - 1] + band.shift
        inside.append(np.abs([guess - logs[count], guess]) <= band.width + noise)
    next_mesh, limit = np.mean(inside, axis=0)
    assert next_mesh >= 0.99
    assert limit >= 0.9
