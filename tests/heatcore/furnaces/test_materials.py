"""Linings, scale and the wraps of a coil against hand calculations and exact solutions."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from furnacefoam import InputError, RangeWarning
from heatcore._physics import scale
from heatcore._physics.coil import Wraps, radial_conductivity
from heatcore._physics.lining import Layer, Refractory, check_wall, equivalent_layer, refractory, steady_wall
from heatcore._physics.network.grids import add_wall
from heatcore._physics.network.network import Network

BRICK = Layer(Refractory("brick", 2000, (300,), (1.2,), (1000,)), 0.3)
BOARD = Layer(Refractory("board", 400, (300,), (0.1,), (800,)), 0.1)


def test_the_equivalent_layer_by_hand():
    layer = equivalent_layer([BRICK, BOARD], [1200, 1000, 350])
    assert layer.thickness == pytest.approx(0.4)
    assert layer.material.conductivity(500) == pytest.approx(0.4 / (0.25 + 1))
    assert layer.material.density == pytest.approx((600 + 40) / 0.4)
    assert layer.material.heat_capacity(500) == pytest.approx((600_000 + 32_000) / 640)


def test_a_steady_wall_of_constant_layers_is_resistances_in_series():
    flux, faces = steady_wall([BRICK, BOARD], 1300, 300, 20)
    assert flux == pytest.approx(1000 / 1.3)
    assert faces == pytest.approx(1300 - flux * np.array([0, 0.25, 1.25]))


def test_a_steady_wall_of_fibre_against_scipy():
    fibre = refractory("Fiber-200")
    assert fibre.conductivity(273.15 + 800) == pytest.approx(0.20)
    solved = solve_bvp(
        lambda _, y: [-y[1] / fibre.conductivity(y[0]), 0 * y[1]],
        lambda hot, cold: [hot[0] - 1300, cold[1] - 15 * (cold[0] - 293)],
        np.linspace(0, 0.25, 50),
        np.array([np.linspace(1300, 340, 50), np.full(50, 600)]),
        tol=1e-4,
    )
    assert steady_wall([Layer(fibre, 0.25)], 1300, 293, 15)[0] == pytest.approx(solved.y[1, 0], rel=1e-3)


def test_a_steady_wall_stays_steady_in_the_network():
    layers, network = [Layer(refractory("Fireclay"), 0.23), Layer(refractory("fibre-130"), 0.1)], Network()
    flux, faces = steady_wall(layers, 1400, 293, 15)
    blocks = add_wall(network, layers, 2.0, faces, 16)
    network.source[blocks[0][0]] = 2 * flux
    network.link(blocks[-1][-1], network.imposed(293), 15 * 2)
    before = network.T.copy()
    network.advance(1e6, 10)
    assert pytest.approx(before, abs=0.5) == network.T


def test_a_thick_wall_stores_what_a_half_space_does():
    network = Network()
    (nodes,) = add_wall(network, [BRICK], 1.0, np.full(2, 293.15), 16)
    network.link(network.imposed(1293.15), nodes[0], 1e7)
    network.advance(3600, 100)
    exact = 2 * 1000 * math.sqrt(1.2 * 2000 * 1000 * 3600 / math.pi)
    assert network.enthalpy(nodes) == pytest.approx(exact, rel=0.01)


def test_linings_outside_their_data():
    with pytest.warns(RangeWarning, match="'Fireclay' reaches 1400 °C, 200 K above"):
        check_wall([Layer(refractory("fireclay"), 0.3)], 1673.15, 293, 15)
    with pytest.raises(InputError, match="did you mean 'Fireclay'"):
        refractory("firecly")


def test_scale_grows_by_the_parabolic_law():
    law, iron = scale.Oxidation(37.0, 138e3, 5.65e6, 2.0), np.zeros(1)
    for _ in range(10):
        iron = law.grow(iron, np.array([1473.15]), 360)
    oxygen_g_cm2 = math.sqrt(0.37 * math.exp(-138000 / (8.3145 * 1473.15)) * 3600)
    assert iron == pytest.approx(3 * 10 * oxygen_g_cm2, rel=1e-4)
    assert law.conductance(iron) == pytest.approx(2 / (4 * 10 * oxygen_g_cm2 / 5200), rel=1e-4)


def test_the_radial_conductivity_by_hand():
    """At 8 MPa: φ = 0.007006, b = 28.62 µm; h = 13,878 (gas) + 7 (radiation) + 17,383 (contact) W/m²K."""
    wraps = Wraps(1133.86e6, 3.22e-6, 0.15, 0.0855, 10e-6, 2.5)
    expected = 1538.62e-6 / (1.5e-3 / 35 + 4e-6 + 1 / 31_268)
    assert radial_conductivity(900.0, 35, 0.4, 1.5e-3, 8e6, wraps) == pytest.approx(expected, rel=1e-3)
    loose = 1552.7e-6 / (1.5e-3 / 35 + 4e-6 + 1 / (0.06 / 42.7e-6 + 7.4))
    assert radial_conductivity(900.0, 35, 0.06, 1.5e-3, 0, wraps) == pytest.approx(loose, rel=1e-3)
