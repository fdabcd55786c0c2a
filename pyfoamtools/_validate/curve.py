"""A measured curve of Nu along the plate under a jet."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from furnacebase.errors import InputError
from furnacebase.reading.table import read_table
from meshing.internal import TARGET_RADIUS

SCALED = "Nu/Re^0.7"
"""The form of the ERCOFTAC files. It is below 1, and Nu itself far above."""
RINGS = 3000


@dataclass(frozen=True)
class Measured:
    """What is compared of a curve."""

    mean: float
    stagnation: float | None
    source: str
    note: str = ""


def read_curve(path: Path, Re: float) -> Measured:
    """The area mean and the stagnation value of a table of r/D, and Nu or Nu/Re^0.7."""
    table = read_table(path, expect=["r/D", "Nu", SCALED])
    bare = table.headers == ["1", "2"]
    names = table.headers if bare else (table.header("r/D"), table.header("Nu", SCALED))
    radii, values = np.array(sorted(zip(*map(table.numbers, names), strict=True))).T
    if not (0 <= radii[0] <= 0.5 and radii[-1] >= TARGET_RADIUS):
        raise InputError(
            f"{path}: r/D runs from {radii[0]:g} to {radii[-1]:g}; "
            f"it must start between 0 and 0.5, and reach {TARGET_RADIUS:g}"
        )
    scaled = values.max() < 1
    if values.min() <= 0 or not (bare or scaled == (names[1] == table.find(SCALED))):
        raise InputError(
            f"{path}: column {names[1]!r} runs from {values.min():g} to {values.max():g}; "
            f"allowed: Nu above 1, or {SCALED} between 0 and 1 under that name"
        )
    Nu = values * (Re**0.7 if scaled else 1)
    rings = (np.arange(RINGS) + 0.5) * TARGET_RADIUS / RINGS
    notes = [f"The table's values are read as {SCALED}."] * bool(scaled) + table.skipped
    return Measured(
        mean=float(np.average(np.interp(rings, radii, Nu), weights=rings)),
        stagnation=float(Nu[0]) if radii[0] < 0.1 else None,
        source=str(path),
        note=" ".join(notes),
    )
