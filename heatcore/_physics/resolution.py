"""Choosing time steps and cells, and refining both until the answer stops changing."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from furnacebase.errors import warn
from heatcore._physics.steel import Steel

CELLS = 20
STEPS = 80
TOLERANCE = 0.05  # K
LEVELS = (1, 2, 4, 8)
T = TypeVar("T")


def positions(knots: np.ndarray, level: int) -> np.ndarray:
    """Steps over a schedule as fractional indices of its knots, short after each knot.

    `along` turns them into times or into any other scheduled value. Doubling `level` halves every step.
    """
    spans = np.diff(knots)
    counts = np.ceil(STEPS * (spans / spans.sum() + 1 / len(spans)) / 2 - 1e-9).astype(int)
    pieces = [np.zeros(1)]
    for index, (span, count) in enumerate(zip(spans, counts, strict=True)):
        steps = level * count if span else 1
        pieces.append(index + (np.arange(1, steps + 1) / steps) ** (2 if count > 3 else 1))
    return np.concatenate(pieces)


def along(at: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Values given at a schedule's knots, at the `positions`."""
    return np.interp(at, np.arange(len(values)), values)


def diffusivity(steel: Steel, low: float, high: float) -> float:
    """The mean thermal diffusivity between two temperatures, m²/s."""
    i, j = int(min(low, high)), int(max(low, high)) + 1
    rise = steel.enthalpies[j] - steel.enthalpies[i]
    return float((steel.potentials[j] - steel.potentials[i]) / (steel.density * rise))


def grading(thickness: float, diffusivity: float, duration: float) -> float:
    """The ratio of cell sizes that resolves the depth which heat reaches in that time."""
    return float(np.clip(round((thickness / math.sqrt(diffusivity * duration)) ** 1.5 * 2), 1, 1e6))


def refined(solve: Callable[[int], T], watched: Callable[[T], np.ndarray]) -> tuple[T, float]:
    """The solution at the first level whose `watched` temperatures are within `TOLERANCE`, and that error.

    The error is Richardson's estimate for a second-order scheme: a third of the change from the last level.
    """
    previous = watched(solve(LEVELS[0]))
    for level in LEVELS[1:]:
        solution = solve(level)
        current = watched(solution)
        error, previous = float(np.abs(current - previous).max() / 3), current
        if error <= TOLERANCE:
            break
    if error > 10 * TOLERANCE:
        warn(f"the finest grid still leaves a numerical error of about {error:.2g} K")
    return solution, error


def crossing(times: np.ndarray, values: np.ndarray, level: float) -> float | None:
    """When the values first rise to `level`; None if they never do."""
    i = int(np.argmax(values >= level))
    if values[i] < level:
        return None
    return float(np.interp(level, values[i - 1 : i + 1], times[i - 1 : i + 1]) if i else times[0])
