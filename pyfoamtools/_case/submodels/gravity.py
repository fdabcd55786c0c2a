"""Gravity: buoyancy where it is asked for, and a warning where it should be."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from furnacebase.contracts.mesh import Patch
from furnacebase.contracts.point import Conditions, ZoneResult
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import Dictionary, Files
from furnacebase.reading.schema import Table
from furnacebase.units import GRAVITY, PRESSURE
from pyfoamtools._case.submodels.base import AT_WRITES, CONTROL, SOLUTION, SubModel, Variable, condition
from pyfoamtools._case.submodels.flow import PRESSURE_FIELD, PRESSURES, open_pressure, rescaled_pressure

RICHARDSON_LIMIT = 0.1


class GravityKeys(Table):
    buoyancy: bool = Field(False, description="Solve with gravity; advised from Gr/Re² = 0.1")


@dataclass(frozen=True)
class Gravity(SubModel):
    """The buoyant solver works with `p_rgh`, the pressure without the gas's weight."""

    def fields(self) -> dict[str, Variable]:
        return {"p_rgh": PRESSURE_FIELD}

    def boundary(self, field: str, patch: Patch) -> Dictionary | None:
        driving = open_pressure(patch) or condition("fixedFluxPressure", PRESSURE)
        return {"p": condition("calculated", PRESSURE), "p_rgh": driving}.get(field)

    def files(self) -> Files:
        """That solver does not write `rho` by itself. It runs plain SIMPLE, which needs more relaxation."""
        solver, library = self.solver, ['"libutilityFunctionObjects.so"']
        density = AT_WRITES | {"type": "writeObjects", "libs": library, "objects": ["rho"], "log": False}
        relaxation = {
            "fields": {PRESSURES: min(solver.relax_p, 0.3)},
            "equations": {"U": min(solver.relaxation(self.mesh)[0], 0.7), "h": min(solver.relax_h, 0.98)},
        }
        return {
            "constant/g": {
                "FoamFile": {"class": "uniformDimensionedVectorField"},
                "dimensions": "[0 1 -2 0 0 0 0]",
                "value": tuple(0.0 - GRAVITY * component for component in self.mesh.up),
            },
            CONTROL: {"application": "buoyantSimpleFoam", "functions": {"density": density}},
            SOLUTION: {"SIMPLE": {"consistent": False}, "relaxationFactors": relaxation},
        }

    def warm_start(self, solved: FoamCase, time: str, old: Conditions) -> dict[str, np.ndarray]:
        return {"p_rgh": rescaled_pressure(solved, time, old, self.conditions)}

    def heat_gains(self, case: FoamCase, time: str) -> dict[str, float]:
        heights = self.carried_in(case, time, lambda name: case.face_centres(name) @ self.mesh.up)
        return {"potential energy": GRAVITY * heights}

    def figures(self, load: ZoneResult) -> dict[str, float]:
        return {"Gr_Re2": _richardson(load, self.conditions)}


@dataclass(frozen=True)
class NoGravity(SubModel):
    varying_density: bool

    def figures(self, load: ZoneResult) -> dict[str, float]:
        return {"Gr_Re2": _richardson(load, self.conditions)}

    def warnings(self, load: ZoneResult) -> Iterator[str]:
        if self.varying_density and (richardson := _richardson(load, self.conditions)) > RICHARDSON_LIMIT:
            yield f"Gr/Re² = {richardson:.2g}: buoyancy matters; set model.buoyancy = true"


def _richardson(load: ZoneResult, conditions: Conditions) -> float:
    """Gr/Re² = g·(ΔT/T)·L/w², on the correlation's own velocity and length."""
    difference = abs(conditions.inlet_temperature - conditions.wall_temperature)
    return GRAVITY * difference / conditions.inlet_temperature * load.length_m / load.velocity_m_s**2
