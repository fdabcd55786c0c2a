"""The best guess at a mesh-free value, and a band about it that a finer mesh should stay within.

A grid convergence index judges meshes that a user chose. This rule decides when to stop refining, so it
would stop at every chance agreement of two meshes. It therefore asks more than the last step.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from postproc._grid import FORMAL_ORDER, grid_convergence

CONFIRMED, UNCONFIRMED = 1.25, 2.0
"""Safety factors. An extrapolation is confirmed when it agrees with that of one mesh fewer."""
LOWEST_ORDER, HIGHEST_ORDER = 0.5, 3.0


@dataclass(frozen=True)
class Band:
    """Of the logarithms, so that each figure is a fraction."""

    shift: float
    """From the finest mesh's value to the best guess."""
    width: float
    """Half the band's; infinite with fewer than three meshes."""
    behaviour: str
    order: float = 1.0
    """At which the band is taken to shrink."""
    least_width: float = math.inf
    """What it would be, were the extrapolation confirmed."""


def mesh_band(resolutions: Sequence[float], values: Sequence[float], noise: float = 0.0) -> Band:
    """From positive values on ever finer meshes. Steps within `noise` say nothing of the order."""
    if len(values) < 3:
        return Band(0.0, math.inf, "incomplete")
    logs = [math.log(value) for value in values]
    sizes = [resolutions[-1] / resolution for resolution in resolutions]

    def error(step: int, order: float) -> float:
        """Of the finest mesh, if this step belongs to a power of the cell size."""
        return (logs[step] - logs[step - 1]) / (sizes[step - 1] ** order - sizes[step] ** order)

    behaviour, order = _trend(resolutions[-3:], logs[-3:], noise)
    shift = error(-1, max(order, 1.0)) if behaviour == "converging" else 0.0
    # However calm the last meshes are, an earlier step cannot have died away faster than the formal order.
    errors = [error(-1, order), error(-2, order), *(error(i, FORMAL_ORDER) for i in range(1, len(logs) - 2))]
    largest, earlier = max(map(abs, errors)), mesh_band(resolutions[:-1], values[:-1], noise)
    moved = abs(logs[-1] + shift - logs[-2] - earlier.shift)
    confirmed = behaviour == earlier.behaviour == "converging" and moved <= largest
    return Band(
        shift, (CONFIRMED if confirmed else UNCONFIRMED) * largest, behaviour, order, CONFIRMED * largest
    )


def _trend(resolutions: Sequence[float], logs: Sequence[float], noise: float) -> tuple[str, float]:
    """How three meshes behave, and the order that their band may count on."""
    if max(logs) - min(logs) <= noise:
        return "steady", 1.0
    study = grid_convergence([round(1e6 * resolution) for resolution in resolutions], logs, dimensions=1)
    if study.behaviour == "diverging" or (study.order is not None and study.order < LOWEST_ORDER):
        return "drifting", LOWEST_ORDER
    if study.order is None or study.order > HIGHEST_ORDER:  # as they do just before they turn
        return "oscillating" if study.order is None else "stalling", 1.0
    return study.behaviour, min(study.order, FORMAL_ORDER)
