"""Both pipes on real OpenFOAM, against conservation laws and exact solutions."""

import math

import numpy as np
import pandas as pd
import pytest

from furnacebase.foam.case import FoamCase
from pyfoamtools._case.spec import point_spec
from pyfoamtools._validate.bench import AIR, Bench

pytestmark = [pytest.mark.openfoam, pytest.mark.xdist_group("pipes")]
D, NOZZLE, OFFSET, ANGLE = 0.3, 0.12, 0.06, 40
SPIRAL = {
    "kind": "spiral-pipe",
    "Re": 40_000,
    "geometry": {
        "diameter_m": D,
        "length_m": 4.5,
        "nozzle_diameter_m": NOZZLE,
        "nozzle_offset_m": OFFSET,
        "nozzle_angle_deg": ANGLE,
    },
    "mesh": {"resolution": 0.5, "wall": "functions"},
    "solver": {"window": 60, "tolerance": 0.01},
}


@pytest.fixture(scope="module")
def solve(tmp_path_factory):
    bench = Bench(tmp_path_factory.mktemp("pipes"), print, kept=True)

    def solve(name, inputs, **options):
        solved = bench.solve(name, inputs, **options)
        assert solved.result.status == "converged", solved.result.message
        return solved

    return solve


@pytest.fixture(scope="module")
def spiral(solve):
    return solve("spiral", SPIRAL)


def table(solved, name):
    return pd.read_csv(solved.case / f"extract/{name}.csv").query("zone == 'all'")


def test_every_section_carries_the_flow_and_the_first_the_jets_angular_momentum(spiral):
    gas, duct = spiral.result.conditions, table(spiral, "duct")
    flux = gas.density * gas.velocity
    tangential = gas.velocity * (D / NOZZLE) ** 2 * math.sin(math.radians(ANGLE))
    assert duct["mass_flux_kg_m2s"][3:].to_numpy() == pytest.approx(flux, rel=0.02)
    assert duct["angular_momentum_flux_N_m"].max() == pytest.approx(flux * OFFSET * tangential, rel=0.12)
    assert duct["angular_momentum_flux_N_m"][4:].is_monotonic_decreasing


def test_the_mixing_cup_temperature_falls_by_the_heat_that_the_wall_takes(solve):
    solved = solve("hot", SPIRAL | {"load": {"temperature_C": 1000}})
    gas, duct = solved.result.conditions, table(solved, "duct")
    heats = duct["heat_flux_W_m2"] * duct["length_m"] * math.pi * D
    capacity = gas.density * gas.velocity * math.pi * D**2 / 4 * gas.heat_capacity
    expected = 100 - (heats.cumsum() - heats / 2) / capacity
    assert heats.sum() == pytest.approx(solved.figure("all", "heat_rate_W"), rel=0.01)
    assert duct["t_ref_C"][-8:].to_numpy() == pytest.approx(expected[-8:], rel=0.02)


def test_alpha_around_the_bore_averages_to_the_zones(spiral):
    around = table(spiral, "duct_around")["alpha_W_m2K"]
    assert around.mean() == pytest.approx(spiral.figure("all", "alpha_W_m2K"), rel=0.01)
    assert around.max() > 1.05 * around.min()


def test_the_fan_pays_for_the_jets_kinetic_energy_less_what_the_bore_recovers(spiral):
    """Borda and Carnot's loss of an axial jet is a lower bound: a tilted one recovers less."""
    gas = spiral.result.conditions
    jet = gas.velocity * (D / NOZZLE) ** 2
    least = gas.density * (jet - gas.velocity) ** 2 / 2
    assert least < spiral.figure("all", "pressure_drop_Pa") < 1.5 * gas.density * jet**2 / 2


def test_the_reynolds_stress_model_solves_the_spiral_with_the_given_prandtl_number(solve):
    solved = solve("stress", SPIRAL | {"model": {"turbulence": "SSG", "prandtl_turbulent": 0.8}})
    case = FoamCase(solved.case)
    rho, nut, alphat = (case.internal(name, case.times()[-1]) for name in ("rho", "nut", "alphat"))
    assert np.median(rho * nut / alphat) == pytest.approx(0.8, rel=1e-3)
    assert solved.result.energy_imbalance < 0.02


def test_a_turning_wall_brings_laminar_flow_to_solid_body_rotation(solve):
    """Poiseuille's profile, turning at ω, has the swirl number ω·R/(4·w)."""
    inputs = {
        "kind": "straight-pipe",
        "Re": 200,
        "geometry": {"diameter_m": 0.02, "length_m": 0.8, "layer_growth": 1.05},
        "mesh": {"resolution": 0.6, "first_cell_m": 2e-4},
        "model": {"turbulence": "laminar"},
        "load": {"temperature_C": 80, "rotation_rpm": -150},
    }
    solved = solve("turning", inputs)
    exact = -150 * math.pi / 30 * 0.01 / (4 * solved.result.conditions.velocity)
    assert solved.figure("developed", "swirl_number") == pytest.approx(exact, rel=0.02)


def test_a_pipe_that_turns_with_the_swirl_slows_its_decay(solve, spiral):
    turning = solve("with", SPIRAL | {"load": {"temperature_C": 80, "rotation_rpm": 150}}, after=spiral)
    assert turning.figure("developed", "swirl_number") > 1.05 * spiral.figure("developed", "swirl_number")


def test_the_straight_pipes_first_cell_follows_the_flow_however_that_is_given(tmp_path):
    def first_cell(**keys):
        return point_spec(
            {**AIR, "kind": "straight-pipe", **keys}, source="test", base=tmp_path
        ).mesh.first_cell_m

    # Air at 100 °C has ν = 2.3e-5 m²/s; at Re = 100,000, f = 0.018 gives a viscous length of 2.1e-4·D.
    assert first_cell(Re=100_000) == pytest.approx(2.1e-4 * 0.3, rel=0.05)
    assert first_cell(velocity_m_s=100_000 * 2.3e-5 / 0.3) == pytest.approx(2.1e-4 * 0.3, rel=0.05)
    assert first_cell(Re=100_000, mesh={"first_cell_m": 0.001}) == 0.001
