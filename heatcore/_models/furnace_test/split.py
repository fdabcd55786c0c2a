"""Eqs 3 to 7: the total flux split into radiation and convection, and the errors of the parts."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from furnacebase.units import KELVIN
from heatcore._models.furnace_test.inputs import Errors
from heatcore._physics.radiation import SIGMA

_NUDGE = 0.02  # of each error, so that its effect is linear


class Offsets(NamedTuple):
    """A systematic error of each measurement: K, K, emissivity, and a fraction of the load's heat."""

    gas: float = 0.0
    surface: float = 0.0
    emissivity: float = 0.0
    heat: float = 0.0


Figures = dict[str, Any]


def black_flux(gas: Any, surface: Any) -> Any:
    """Eq. 4 for an emissivity of 1; temperatures in K."""
    return SIGMA * (gas**4 - surface**4)


def split(gas: Any, surface: Any, total: Any, radiated: Any) -> Figures:
    """Convection is what radiation leaves of the total, and each α is its flux over the difference."""
    difference = np.where(np.abs(gas - surface) > 1e-6, gas - surface, np.nan)
    fluxes = {"total": total, "rad": radiated, "conv": total - radiated}
    figures = {"gas_C": gas - KELVIN, "surface_C": surface - KELVIN}
    figures |= {f"q_{part}_W_m2": flux for part, flux in fluxes.items()}
    return figures | {f"alpha_{part}_W_m2K": flux / difference for part, flux in fluxes.items()}


def propagate(reduce: Callable[[Offsets], Figures], errors: Errors) -> tuple[Figures, dict[str, Figures]]:
    """The figures, and by source the first-order change that its error makes in each."""
    nominal, shifts = reduce(Offsets()), {}
    sizes = Offsets(errors.gas_K, errors.surface_K, errors.emissivity, errors.heat)
    for source, size in sizes._asdict().items():
        nudged = reduce(Offsets(**{source: _NUDGE * size})) if size else nominal
        shifts[source] = {key: (nudged[key] - value) / _NUDGE for key, value in nominal.items()}
    return nominal, shifts


def with_errors(figures: Figures, shifts: Mapping[str, Figures]) -> Figures:
    """Each flux and α followed by its error, the root of the sum of squares; then α conv's by source."""
    result = {}
    for key, value in figures.items():
        result[key] = value
        if key.startswith(("q_", "alpha_")):
            result[key.replace("_W_", "_error_W_")] = np.sqrt(
                sum(shift[key] ** 2 for shift in shifts.values())
            )
    return result | {
        f"{source}_error_W_m2K": abs(shift["alpha_conv_W_m2K"]) for source, shift in shifts.items()
    }
