"""What the two conduction kernels share: the time scheme's γ, and tables with a column per kelvin."""

import numpy as np

from furnacebase.compiled import compiled

GAMMA = 1 - 0.5**0.5


@compiled
def lookup(tables: np.ndarray, row: int, T: float) -> tuple[float, float]:
    """A table's value and slope."""
    k = min(max(int(T), 0), tables.shape[1] - 2)
    slope = tables[row, k + 1] - tables[row, k]
    return tables[row, k] + slope * (T - k), slope


@compiled
def invert(tables: np.ndarray, row: int, value: float, guess: float) -> float:
    """The temperature at which a rising table has this value."""
    last = tables.shape[1] - 2
    k = min(max(int(guess), 0), last)
    while k > 0 and tables[row, k] > value:
        k -= 1
    while k < last and tables[row, k + 1] < value:
        k += 1
    return k + (value - tables[row, k]) / (tables[row, k + 1] - tables[row, k])
