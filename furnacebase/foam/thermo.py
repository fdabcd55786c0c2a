"""What a case says of its fluid."""

import numpy as np

from furnacebase.foam.case import FoamCase
from furnacebase.foam.files import read_dictionary
from furnacebase.foam.parser import Entries

_FILES = ("transportProperties", "thermophysicalProperties", "physicalProperties")


def properties(case: FoamCase) -> Entries:
    """The entries of the fluid's dictionary, under whichever name its release gives it."""
    folder = case.path / "constant" / (case.region or "")
    return {key: value for name in _FILES for key, value in read_dictionary(folder / name).items()}


def relative_density(case: FoamCase, time: str, patch: str | None = None) -> np.ndarray:
    """The density in the cells or on a patch, but for a constant factor.

    That is the field `rho`; without it, what an ideal gas's p and T give; and else 1.
    """

    def values(field: str) -> np.ndarray:
        return case.internal(field, time) if patch is None else case.boundary(field, time, patch)

    if case.has("rho", time):
        return values("rho")
    kind = properties(case).get("thermoType")
    state = kind.get("equationOfState", [""])[0] if isinstance(kind, dict) else ""
    if state == "perfectGas":
        return values("p") / values("T")
    if state == "incompressiblePerfectGas":
        return 1 / values("T")
    return np.ones(case.cells.count if patch is None else case.patches[patch].size)
