"""The 2-D kernel against the 1-D one and against exact solutions."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from support.furnaces import cosine_flux_series, tube_series
from support.heating import DIFFUSIVITY, slab_series

from heatcore._physics.conduction import Boundary, conduct, tube
from heatcore._physics.network import grids
from heatcore._physics.network.network import Network
from heatcore._physics.steel import constant_steel, grade

RADIUS, STEEL = 0.135, constant_steel(35, 7850, 600)


def billet(steel, radii, sectors, start=300.0):
    network, angles = Network(), grids.plane(np.linspace(0, np.pi, sectors + 1))
    return network, grids.add_block(network, steel, grids.polar(radii), angles, start), angles


def uniform_heating_gap(cells):
    """From the 1-D kernel on a fine grid, through the 735 °C peak."""
    steel, radii = grade("carbon"), grids.towards_end(RADIUS, cells)
    network, nodes, angles = billet(steel, radii, 12)
    network.link(network.imposed(1500.0), nodes[-1], 30 * RADIUS * angles.sizes, 0.6 * RADIUS * angles.sizes)
    body = tube(0, RADIUS, 400)
    line = conduct(steel, body, np.linspace(0, 3600, 2401), 300.0, Boundary(1500.0, 30, 0.6)).field
    gaps = []
    for reference in line[1200::600]:
        network.advance(*((900, 4 * cells) if gaps else (1800, 8 * cells)))
        gaps.append(np.abs(network.T[nodes] - np.interp(radii, body.nodes, reference)[:, None]).max())
        assert np.ptp(network.T[nodes], axis=1).max() < 1e-6
    return max(gaps)


def test_uniform_heating_matches_the_1d_kernel():
    assert uniform_heating_gap(32) < 1.0


def cosine_flux_error(cells):
    radii = grids.towards_end(RADIUS, cells)
    network, nodes, angles = billet(STEEL, radii, 3 * cells // 2)
    network.source[nodes[-1]] = 5e4 * RADIUS * angles.sizes * (1 + np.cos(angles.points))
    network.advance(900, 2 * cells)
    exact = cosine_flux_series(DIFFUSIVITY * 900 / RADIUS**2, radii / RADIUS, angles.points)
    return np.abs(network.T[nodes] - 300 - 5e4 * RADIUS / 35 * exact).max()


def test_a_cosine_flux_gives_the_exact_field_at_second_order():
    errors = np.array([cosine_flux_error(cells) for cells in (8, 16, 32)])
    assert errors[1] < 0.4
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([2, 2], abs=0.15)


def coil_error(cells, radial=4.0, alpha=100.0, time=36_000.0):
    """A coil of Ø1.8 × 1.25 m, 700 K below its gas."""
    network, heights = Network(), grids.plane(grids.towards_both_ends(0, 1.25, cells))
    radii = grids.radial(grids.towards_both_ends(0.305, 0.9, cells))
    nodes = grids.add_block(network, STEEL, heights, radii, 300.0, sideways=constant_steel(radial, 7850, 600))
    gas = network.imposed(1000.0)
    for face in (0, -1):
        network.link(gas, nodes[face], alpha * radii.sizes)
        network.link(gas, nodes[:, face], alpha * 2 * np.pi * radii.points[face] * heights.sizes)
    network.advance(time, 2 * cells)
    along = [
        slab_series(alpha * 0.625 / 35, DIFFUSIVITY * time / 0.625**2, z / 0.625 - 1) for z in heights.points
    ]
    across = tube_series(0.305, 0.9, alpha / radial, DIFFUSIVITY * radial / 35 * time, radii.points)
    return np.abs(network.T[nodes] - (1000 - 700 * np.outer(along, across))).max()


def test_an_anisotropic_coil_is_the_product_of_a_slab_and_a_tube():
    errors = np.array([coil_error(cells) for cells in (12, 24, 48)])
    assert errors[0] < 2.5
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([2, 2], abs=0.15)


def test_a_gas_that_streams_through_mixed_cells_follows_their_exact_law():
    network = Network()
    cells, inlet, wall = network.weightless(5, 300.0), network.imposed(1000.0), network.imposed(400.0)
    network.link(cells, wall, 20.0)
    network.set_streams(network.stream([inlet, *cells], [*cells, wall]), 100.0)
    network.advance(1e4, 5)
    assert network.T[cells] == pytest.approx(400 + 600 / 1.2 ** np.arange(1, 6), abs=1e-3)


@given(st.floats(5, 2000), st.floats(0, 1), st.floats(300, 1700), st.floats(300, 1700), st.floats(0.01, 0.99))
def test_heat_is_conserved_and_bounded_under_one_sided_heating(alpha, emissivity, start, gas, share):
    network, nodes, angles = billet(grade("carbon"), grids.towards_end(RADIUS, 6), 6, start)
    lit = RADIUS * angles.sizes * (1 - np.cos(angles.points)) / 2
    links = network.link(network.imposed(gas), nodes[-1], alpha * lit, emissivity * lit)
    before, held = network.T.copy(), network.enthalpy(nodes)
    heat = network.advance(3600, 60)[links].sum()
    assert network.enthalpy(nodes) - held == pytest.approx(heat, rel=1e-4, abs=20)
    assert (
        min(start, gas) - 0.01 <= network.T[nodes].min() <= network.T[nodes].max() <= max(start, gas) + 0.01
    )
    network.rewind(before, share)
    assert network.enthalpy(nodes) - held == pytest.approx(share * heat, rel=1e-4, abs=20)


@pytest.mark.parametrize("edge", [0.002, 0.05, 0.5, 0.87])
@pytest.mark.parametrize("intervals", [6, 24])
def test_two_cells_meet_at_the_edge_of_a_contact(edge, intervals):
    points = grids.around_edge(1.0, edge, intervals)
    assert points[[0, -1]] == pytest.approx([0, 1])
    assert np.diff(points).min() > 0
    assert np.abs(grids.cell_faces(points) - edge).min() < 1e-12
