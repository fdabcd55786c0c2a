"""Exact solutions and small inputs for the tests of heating and cooling."""

import json
import math
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

import furnacefoam

CASES = Path(__file__).parents[2] / "cases"
SIGMA = 5.670374419e-8
CONSTANT = {"conductivity_W_mK": 35, "density_kg_m3": 7850, "heat_capacity_J_kgK": 600}
DIFFUSIVITY = 35 / (7850 * 600)
SMALLEST = {
    "kind": "forging",
    "initial_C": 20,
    "schedule": [{"time_h": 0, "furnace_C": 900}, {"time_h": 2, "furnace_C": 900}],
    "sections": [{"diameter_m": 0.8, "length_m": 3.0}],
    "material": CONSTANT,
    "surface": {"alpha_W_m2K": 120, "emissivity": 0},
}
SHAFT = {
    "diameter_m": 3.5,
    "height_m": 11,
    "lining": {"layers": [{"material": "fibre-200", "thickness_m": 0.3}]},
}


def run(source, overrides=None, **options):
    """`furnacefoam.calc`, with the warnings left in the result."""
    with warnings.catch_warnings(action="ignore", category=furnacefoam.RangeWarning):
        return furnacefoam.calc(source, overrides=overrides, **options)


def schedule(*corners):
    return [{"time_h": time, "furnace_C": gas} for time, gas in corners]


def bessel_series(Bi, Fo, position, terms=200):
    """(T − gas)/(initial − gas) in a long cylinder, at r/R = position."""
    brackets = zip([0, *jn_zeros(1, terms - 1)], jn_zeros(0, terms), strict=True)
    mu = np.array([brentq(lambda x: x * j1(x) - Bi * j0(x), low, high) for low, high in brackets])
    return np.sum(2 * j1(mu) / (mu * (j0(mu) ** 2 + j1(mu) ** 2)) * j0(mu * position) * np.exp(-(mu**2) * Fo))


def slab_series(Bi, Fo, position, terms=50):
    """The same in a plane wall, at x/L = position from its insulated face."""
    starts = math.pi * np.arange(terms)
    mu = np.array([brentq(lambda x: x * np.sin(x) - Bi * np.cos(x), a, a + math.pi / 2) for a in starts])
    return np.sum(4 * np.sin(mu) / (2 * mu + np.sin(2 * mu)) * np.cos(mu * position) * np.exp(-(mu**2) * Fo))


def air(celsius):
    """Dry air from Cantera's own mechanism, not from our tables."""
    import cantera

    gas = cantera.Solution("air.yaml")
    gas.TP = celsius + 273.15, 101325
    return gas


def air_alpha(C, n, celsius, velocity, length):
    gas = air(celsius)
    Re, Pr = (
        velocity * length * gas.density / gas.viscosity,
        gas.viscosity * gas.cp / gas.thermal_conductivity,
    )
    return C * Re**n * Pr**0.43 * gas.thermal_conductivity / length


def write_correlations(folder, *correlations):
    path = folder / "correlations.json"
    path.write_text(json.dumps({"format": 1, "correlations": list(correlations)}))
    return str(path)


def uncertain(C, n, log_std):
    """A correlation whose ln C alone is uncertain. With 10 degrees of freedom, Student's t is 2.228."""
    return {"C": C, "n": n, "parameters": ["lnC"], "covariance": [[log_std**2]], "dof": 10}
