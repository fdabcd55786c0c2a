"""What a user's dictionaries say of the run and of the fluid."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from furnacebase.contracts.point import Fluid
from furnacebase.errors import InputError, suggest
from furnacebase.foam import thermo
from furnacebase.foam.control import functions
from furnacebase.foam.entries import Entries, EntryError, number, section, word
from furnacebase.foam.lists import Numbers
from furnacebase.units import KELVIN
from pyfoamtools._own_case.keys import CaseKeys, OwnKeys

Read = Callable[[str], Entries]
"""A file's entries by its path in the case; none if it is missing."""


@dataclass(frozen=True)
class Schedule:
    """The solver, and the times that it goes through."""

    solver: str
    steady: bool
    start: float
    end: float
    step: float
    """The first, if the solver adjusts it."""

    @property
    def steps(self) -> int:
        return max(1, round((self.end - self.start) / self.step))


def in_region(folder: str, region: str | None, name: str) -> str:
    return "/".join(filter(None, [folder, region, name]))


def schedule_of(read: Read, keys: OwnKeys, start: float) -> Schedule:
    control, given = read("system/controlDict"), keys.solver
    schemes = section(read(in_region("system", keys.case.region, "fvSchemes")), "ddtSchemes")
    steady = bool(re.search("steadyState|localEuler", str(list(schemes.values()))))
    solver = word(control, "application")
    if not re.fullmatch(r"\w[\w.+-]*", solver, re.ASCII):
        raise InputError("the case's system/controlDict names no solver; give it the entry `application`")
    if (steady and given.end_time_s is not None) or (not steady and (given.max_iterations or given.window)):
        kind, wrong = ("steady", "end_time_s") if steady else ("transient", "max_iterations or window")
        right = "max_iterations" if steady else "end_time_s"
        raise InputError(f"by its ddtSchemes the case is {kind}, so it takes solver.{right}, not {wrong}")
    try:
        step = number(control, "deltaT")
        end = start + given.max_iterations * step if given.max_iterations else given.end_time_s
        end = number(control, "endTime") if end is None else end
    except EntryError as error:
        raise InputError(f"the case's system/controlDict: {error}") from None
    if not (step > 0 and start < end < math.inf):
        raise InputError(f"the case would go from time {start:g} to {end:g}, in steps of {step:g}")
    return Schedule(solver, steady, start, end, step)


def regions_of(read: Read) -> list[str]:
    """The fluids and solids that are solved together."""
    listed = read("constant/regionProperties").get("regions") or [[]]
    groups = (group for group in listed[-1] if isinstance(group, list))
    return [name.strip('"') for group in groups for name in group] or [
        *section(read("system/controlDict"), "regionSolvers")
    ]


def check_region(read: Read, region: str | None) -> None:
    regions = regions_of(read)
    fluids = [name for name in regions if not thermo.is_solid(properties_of(read, name))]
    if regions and region is None:
        raise InputError(f"the case has regions, so name the gas's as case.region: {', '.join(fluids)}")
    if region is not None and region not in fluids:
        what = "is a solid, and α is the gas's" if region in regions else "is no region of the case"
        raise InputError(f"case.region = {region!r} {what}; {suggest(region, fluids)}")


def properties_of(read: Read, region: str | None) -> Entries:
    files = (read(in_region("constant", region, name)) for name in thermo.FILES)
    return {key: value for entries in files for key, value in entries.items()}


def turbulence_of(read: Read, region: str | None) -> str:
    for name in ("turbulenceProperties", "momentumTransport"):
        if kind := word(entries := read(in_region("constant", region, name)), "simulationType"):
            table = section(entries, kind) if kind != "laminar" else {}
            return word(table, "model") or word(table, f"{kind}Model", kind)
    return "not stated"


def fluid_of(read: Read, case: CaseKeys, start: str, *, flows: bool) -> Fluid:
    """At the reference temperature and the first pressure. Unless it `flows`, only Nu is wanted of it."""
    entries, T = properties_of(read, case.region), np.array([case.t_ref_C + KELVIN])
    control = read("system/controlDict")
    kinematic = "thermoType" not in entries
    energy = next(iter(functions(control, case.region, "energyTransport")), {})

    def known(key: str, own: Callable[[], Any], *, needed: bool = True) -> float:
        try:
            return getattr(case, key) or float(np.mean(own()))
        except EntryError as error:
            if not needed:
                return math.nan
            why = "an incompressible case does not hold it" if kinematic else str(error)
            raise InputError(f"give case.{key}, at {case.t_ref_C:g} °C: {why}") from None

    if kinematic:
        density = known("density_kg_m3", lambda: number(energy, "rhoInf"))
        capacity = known("heat_capacity_J_kgK", lambda: number(energy, "Cp"))
        viscosity = known("viscosity_Pa_s", lambda: density * number(entries, "nu"), needed=flows)
        return Fluid(density, viscosity, capacity, case.conductivity_W_mK)

    def pressure() -> float:
        field = read(in_region(start, case.region, "p")) or read(f"{start}/p")
        value = field.get("internalField", [None])[-1]
        if isinstance(value, Numbers):
            return value.read().mean()
        return number({"p": [value]} if value else {}, "p")

    return Fluid(
        known("density_kg_m3", lambda: thermo.density(entries, T, pressure), needed=flows),
        known("viscosity_Pa_s", lambda: thermo.viscosity(entries, T), needed=flows),
        known("heat_capacity_J_kgK", lambda: thermo.heat_capacity(entries, T), needed=flows),
        known("conductivity_W_mK", lambda: thermo.conductivity(entries, T)),
    )
