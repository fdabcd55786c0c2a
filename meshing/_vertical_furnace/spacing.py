"""Where grid lines lie along one coordinate."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy.integrate import cumulative_trapezoid


def spaced(breaks: Sequence[float], size: Callable[[np.ndarray], np.ndarray], least: int = 1) -> np.ndarray:
    """Lines through all `breaks`, about `size(x)` apart, with `least` cells or more between two breaks."""
    lines = [np.array(breaks[:1], dtype=float)]
    for start, end in pairwise(breaks):
        x = np.linspace(start, end, 400)
        cells = cumulative_trapezoid(1 / size(x), x, initial=0)
        count = max(least, round(cells[-1]))
        lines.append(np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, x))
    return np.concatenate(lines)


def nearest(lines: np.ndarray, value: float) -> int:
    """The index of the line nearest to `value`."""
    return int(np.abs(lines - value).argmin())


def snap(lines: np.ndarray, targets: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
    """The lines, shifted so that an inner one lies on each of the rising `targets`, and their indices."""
    order = np.arange(len(targets))
    spare = np.array([nearest(lines, target) for target in targets]) - order
    index = np.maximum.accumulate(spare.clip(1, len(lines) - 1 - len(targets))) + order
    return np.interp(lines, lines[[0, *index, -1]], [lines[0], *targets, lines[-1]]), index
