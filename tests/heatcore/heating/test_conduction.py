import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.integrate import solve_ivp
from scipy.special import erfc, erfcx
from support.heating import DIFFUSIVITY, SIGMA, bessel_series, slab_series

from heatcore._physics.conduction import Boundary, conduct, slab, tube
from heatcore._physics.steel import GRADES, constant_steel, grade

STEEL = constant_steel(35, 7850, 600)
SHAPES = {
    "slab": lambda cells: slab(0.2, cells),
    "cylinder": lambda cells: tube(0, 0.2, cells),
    "tube": lambda cells: tube(0.1, 0.3, cells),
}


def faces(body, steps, steel=STEEL, emissivity=0.0, duration=3600.0):
    times = np.linspace(0, duration, steps + 1)
    return conduct(steel, body, times, 300.0, Boundary(1200.0, 175, emissivity)).field[-1, [0, -1]]


def orders(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


@pytest.mark.parametrize(("shape", "series"), [("slab", slab_series), ("cylinder", bessel_series)])
def test_second_order_against_the_exact_series(shape, series):
    exact = [1200 - 900 * series(1.0, DIFFUSIVITY * 3600 / 0.04, position) for position in (0, 1)]
    in_space = [np.abs(faces(SHAPES[shape](cells), 2000) - exact).max() for cells in (5, 10, 20, 40)]
    in_time = [np.abs(faces(SHAPES[shape](2000), steps) - exact).max() for steps in (8, 16, 32)]
    assert orders(in_space) == pytest.approx(2, abs=0.1)
    assert orders(in_time) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("shape", SHAPES)
def test_second_order_with_radiation_and_varying_properties(shape):
    def differences(grids):
        values = [faces(SHAPES[shape](cells), steps, grade("stainless"), 0.8) for cells, steps in grids]
        return np.abs(np.diff(values, axis=0)).max(axis=1)

    assert orders(differences([(cells, 400) for cells in (10, 20, 40, 80)])) == pytest.approx(2, abs=0.15)
    assert orders(differences([(40, steps) for steps in (20, 40, 80, 160)])) == pytest.approx(2, abs=0.25)


def test_the_peak_of_heat_capacity_keeps_the_order():
    def field(level):
        times = np.linspace(0, 4 * 3600, 40 * level + 1)
        gas = Boundary(np.linspace(800, 1250, len(times)), 30, 0.8)
        return conduct(grade("carbon"), tube(0, 0.2, 20 * level), times, 800.0, gas).field[::level, ::level]

    reference = field(32)
    errors = [np.sqrt(np.mean((field(level) - reference) ** 2)) for level in (1, 2, 4, 8)]
    assert reference[-1].min() > 1020
    assert orders(errors).mean() > 1.8


def test_a_tube_reaches_the_logarithmic_profile():
    body = tube(0.05, 0.2, 80)
    history = conduct(
        STEEL, body, np.linspace(0, 1e6, 50), 300.0, Boundary(1000.0, 200), Boundary(300.0, 500)
    )
    flow = 700 / (1 / (200 * 0.2) + np.log(4) / 35 + 1 / (500 * 0.05))
    assert history.field[-1] == pytest.approx(
        300 + flow * (1 / 25 + np.log(body.nodes / 0.05) / 35), abs=0.02
    )


def test_a_thick_wall_follows_the_semi_infinite_solution():
    body, times = slab(0.5, 160, grading=200), 60 * np.linspace(0, 1, 101) ** 2
    depth = (0.5 - body.nodes) / (2 * np.sqrt(DIFFUSIVITY * 60))
    beta = 3000 * np.sqrt(DIFFUSIVITY * 60) / 35
    exact = 1200 - 800 * (erfc(depth) - np.exp(-(depth**2)) * erfcx(depth + beta))
    assert conduct(STEEL, body, times, 1200.0, Boundary(400.0, 3000)).field[-1] == pytest.approx(
        exact, abs=0.1
    )


def test_carbon_steel_through_its_peak_against_an_independent_integration():
    def capacity(t):
        pieces = [
            425 + 0.773 * t - 1.69e-3 * t**2 + 2.22e-6 * t**3,
            666 + 13002 / (738 - t),
            545 + 17820 / (t - 731),
        ]
        return np.select([t < 600, t < 735, t < 900], pieces, 650)

    def rates(_, t):
        between = (t[1:] + t[:-1]) / 2
        flows = np.where(between < 800, 54 - 0.0333 * between, 27.3) * np.diff(t) / radii[1] * edges[1:-1]
        outer = 0.1 * (50 * (950 - t[-1]) + 0.8 * SIGMA * (1223.15**4 - (t[-1] + 273.15) ** 4))
        return np.diff([0, *flows, outer]) / (7850 * capacity(t) * np.diff(edges**2) / 2)

    radii, times = np.linspace(0, 0.1, 21), np.linspace(0, 3600, 721)
    edges = np.array([0, *(radii[1:] + radii[:-1]) / 2, 0.1])
    expected = solve_ivp(rates, (0, 3600), np.full(21, 20.0), "LSODA", times[::120], rtol=1e-7, atol=1e-6).y.T
    history = conduct(grade("carbon"), tube(0, 0.1, 20), times, 293.15, Boundary(1223.15, 50, 0.8))
    assert expected[-1].min() > 800
    assert history.field[::120] - 273.15 == pytest.approx(expected, abs=0.2)


def test_one_long_step_cannot_jump_the_peak():
    steel = grade("carbon")
    history = conduct(steel, slab(0.001, 2), np.array([0, 1e3]), 293.15, Boundary(flux=5000.0))
    assert steel.enthalpy(history.mean[-1]) == pytest.approx(5000 * 1e3 / 7.85, rel=1e-6)


@given(
    name=st.sampled_from(GRADES),
    shape=st.sampled_from(list(SHAPES)),
    steps=st.integers(1, 60),
    duration=st.floats(1, 1e6),
    temperatures=st.tuples(st.floats(250, 1600), st.floats(250, 1600)),
    alpha=st.floats(0, 1e5),
    emissivity=st.floats(0, 1),
)
def test_any_step_is_bounded_and_conserves_energy(
    name, shape, steps, duration, temperatures, alpha, emissivity
):
    (initial, gas), steel, body = temperatures, grade(name), SHAPES[shape](12)
    history = conduct(
        steel, body, np.linspace(0, duration, steps + 1), initial, Boundary(gas, alpha, emissivity)
    )
    stored = steel.density * body.volumes @ (steel.enthalpy(history.field[-1]) - steel.enthalpy(initial))
    assert min(temperatures) - 1e-3 <= history.field.min() <= history.field.max() <= max(temperatures) + 1e-3
    assert history.outer_heat[-1] == pytest.approx(stored, rel=1e-3, abs=1.0)
