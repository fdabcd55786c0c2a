"""Wall heat flux in an incompressible case, for which OpenFOAM has no function object."""

import numpy as np

from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.parser import Entries
from furnacebase.foam.thermo import properties


def is_kinematic(case: FoamCase, time: str) -> bool:
    """Whether the case's equations are divided by a density that it does not know."""
    known = [case.dimensions(name, time) for name in ("p", "p_rgh") if case.has(name, time)]
    if known and known[0]:
        return known[0][0] == 0
    entries = properties(case)
    return bool(entries) and "thermoType" not in entries


def kinematic_flux(case: FoamCase, time: str, patch: str) -> np.ndarray:
    """The heat flux into the wall over ρ·c: (ν/Pr + α_t)·∂T/∂n, as the solver's own equation has it."""
    outward = case.gradient("T", time, patch)
    return -_diffusivity(case, time, patch) * outward if outward.any() else outward


def _diffusivity(case: FoamCase, time: str, patch: str) -> np.ndarray | float:
    entries = properties(case)
    if "DT" in entries:
        return _number(case, entries, "DT")
    viscosity = case.boundary("nu", time, patch) if case.has("nu", time) else _viscosity(case, entries)
    molecular = viscosity / _number(case, entries, "Pr")
    if case.has("alphat", time):
        return molecular + case.boundary("alphat", time, patch)
    if case.has("nut", time) and (turbulent := case.boundary("nut", time, patch)).any():
        return molecular + turbulent / _number(case, entries, "Prt")
    return molecular


def _viscosity(case: FoamCase, entries: Entries) -> float:
    model = entries.get("transportModel") or entries.get("viscosityModel") or ["Newtonian"]
    if model not in (["Newtonian"], ["constant"]):
        raise InputError(f"{case.path}: the fluid is not Newtonian, and the field nu is not stored")
    return _number(case, entries, "nu")


def _number(case: FoamCase, entries: Entries, key: str) -> float:
    try:
        if (value := float(entries[key][-1])) > 0:
            return value
    except (KeyError, IndexError, TypeError, ValueError):
        pass
    raise InputError(
        f"{case.path / 'constant'}: the wall heat flux needs {key} as a positive number in "
        f"transportProperties or physicalProperties. They hold: {', '.join(entries) or 'nothing'}"
    )
