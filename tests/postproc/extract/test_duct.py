"""The bore's extracts, on flows whose answers are known in closed form."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from furnacebase.contracts.mesh import Axis, Cylinder, Zone
from furnacebase.contracts.point import Conditions
from postproc._extract.duct import duct_profile, zone_figures
from postproc._extract.duct_sections import gas_in, wall_profile

D, L, W, RHO, MU = 0.2, 8.0, 2.0, 1.0, 2e-5
R, RE = D / 2, RHO * W * D / MU
GAS = Conditions(
    velocity=W,
    inlet_temperature=373.15,
    wall_temperature=273.15,
    density=RHO,
    viscosity=MU,
    heat_capacity=1000,
    conductivity=0.02,
)
# At Pr = 1 Gnielinski's formula is Nu = (f/8)·(Re − 1000), and Petukhov's f is 0.02615 at Re = 20,000.
STRAIGHT_ALPHA = 0.02615 / 8 * 19_000 * 0.02 / D
NODES = L * np.linspace(0, 1, 81) ** 1.5
STATIONS = (NODES[1:] + NODES[:-1]) / 2
ANGLES = np.radians(np.arange(7.5, 360, 15))


def wall(alpha, difference=lambda z: 100 + 0 * z):
    z, angle = (grid.ravel() for grid in np.meshgrid(STATIONS, ANGLES, indexing="ij"))
    local = alpha(z, angle) + 0 * z
    return pd.DataFrame(
        {
            "axial_m": z,
            "angle_deg": np.degrees(angle),
            "area_m2": np.repeat(np.diff(NODES), len(ANGLES)) * math.pi * D / len(ANGLES),
            "t_ref_C": difference(z),
            "alpha_W_m2K": local,
            "heat_flux_W_m2": local * difference(z),
            "convective_flux_W_m2": local * difference(z),
            "wall_C": 0.0,
        }
    )


def bore(
    along=lambda r, z: W,
    around=lambda r, z: 0,
    pressure=lambda r, z: 0,
    density=lambda r, z: RHO,
    faces=None,
    span=None,
    turn=(0, 0, 0),
):
    """The profile and the figures of a flow given in r and z. Gauss's points make section means exact."""
    roots, weights = np.polynomial.legendre.leggauss(6)
    z, r, angle = (a.ravel() for a in np.meshgrid(STATIONS, R * (1 + roots) / 2, ANGLES, indexing="ij"))
    size = r * np.einsum("i,j,k->ijk", np.diff(NODES), weights, np.ones_like(ANGLES)).ravel()
    u, v, p, rho = (function(r, z) + 0 * z for function in (along, around, pressure, density))
    rotation, origin = Rotation.from_rotvec(turn), (1.0, -2.0, 3.0)
    points = rotation.apply(np.c_[r * np.cos(angle), r * np.sin(angle), z]) + origin
    U = rotation.apply(np.c_[-v * np.sin(angle), v * np.cos(angle), u])
    axis = Axis(origin=origin, direction=tuple(rotation.apply([0, 0, 1])))
    zone = Zone(name="all", patches=["bore"], length_m=D, region=Cylinder(axis=axis, span_m=span))
    faces = wall(lambda *_: STRAIGHT_ALPHA) if faces is None else faces
    profile = duct_profile(faces, gas_in(axis, points, size, rho, p, U), zone, GAS)
    return profile, zone_figures(profile, zone, GAS)


def test_poiseuille_flow_has_its_exact_friction_and_no_spiral():
    gradient = 32 * MU * W / D**2
    _, figures = bore(along=lambda r, z: 2 * W * (1 - (r / R) ** 2), pressure=lambda r, z: -gradient * z)
    assert figures["friction_factor"] == pytest.approx(64 / RE)
    assert figures["pressure_drop_Pa"] == pytest.approx(gradient * L)
    assert figures["length_diameters"] == pytest.approx(L / D)
    assert not {"swirl_number", "pitch_m", "swirl_decay_diameters"} & set(figures)


def test_the_pressure_that_accelerates_the_gas_is_not_friction():
    """Without friction, p + ρu² is constant along a duct in which the gas expands."""
    _, figures = bore(
        along=lambda r, z: W * (1 + z / L),
        density=lambda r, z: RHO / (1 + z / L),
        pressure=lambda r, z: -RHO * W**2 * (1 + z / L),
    )
    assert figures["friction_factor"] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("turn", [(0, 0, 0), (0.3, 1.1, -2.0), (0, math.pi, 0)])
@pytest.mark.parametrize("omega", [12.0, -5.0])
def test_a_solid_body_swirl_about_any_axis(turn, omega):
    _, figures = bore(around=lambda r, z: omega * r, turn=turn)
    assert figures["swirl_number"] == pytest.approx(omega * R / (2 * W))
    assert figures["pitch_m"] == pytest.approx(2 * math.pi * W / omega)


def test_a_decaying_swirl():
    omega, decay = 20.0, 12 * D
    profile, figures = bore(around=lambda r, z: omega * r * np.exp(-z / decay))
    mean = omega * decay / L * -math.expm1(-L / decay)
    assert profile["pitch_m"].to_numpy() == pytest.approx(2 * math.pi * W / omega * np.exp(STATIONS / decay))
    assert figures["swirl_decay_diameters"] == pytest.approx(12)
    assert figures["swirl_number"] == pytest.approx(mean * R / (2 * W), rel=1e-3)
    assert figures["pitch_m"] == pytest.approx(2 * math.pi * W / mean, rel=1e-3)


def test_a_growing_swirl_has_no_decay_length():
    assert "swirl_decay_diameters" not in bore(around=lambda r, z: r * z)[1]


def test_the_gain_and_its_decay():
    faces = wall(lambda z, _: STRAIGHT_ALPHA * (1 + 3 * np.exp(-z / (5 * D))))
    profile, whole = bore(faces=faces)
    assert profile["gain"].to_numpy() == pytest.approx(1 + 3 * np.exp(-STATIONS / (5 * D)), rel=1e-3)
    assert whole["gain_decay_diameters"] == pytest.approx(5, rel=1e-3)
    assert whole["gain"] == pytest.approx((1 + 3 * 5 / 40) / (1 + 40 ** (-2 / 3)), rel=1e-3)


def test_a_zone_far_from_the_inlet_gets_no_entry_factor():
    assert bore(span=(L / 2, L))[1]["gain"] == pytest.approx(1, rel=1e-3)


def test_alpha_around_the_bore_is_heat_over_mean_difference():
    """α = (2 + cos φ)·z and ΔT = 100·(1 − z/L) give (2 + cos φ)·L/3, where the mean ratio would have L/2."""
    faces = wall(lambda z, angle: (2 + np.cos(angle)) * z, difference=lambda z: 100 * (1 - z / L))
    around = wall_profile(faces, "angle_deg")
    assert around["alpha_W_m2K"].to_numpy() == pytest.approx((2 + np.cos(ANGLES)) * L / 3, rel=1e-3)


def test_a_bore_without_flow_has_no_figures():
    assert bore(along=lambda r, z: 0.001 * W)[1] == {}
