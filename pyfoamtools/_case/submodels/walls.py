"""The thermal condition of each wall, and the heat that passes through them all."""

from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import Field

from furnacebase.contracts.mesh import MeshDescription, Patch
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import Dictionary, Files
from furnacebase.reading.schema import Celsius, Table
from furnacebase.units import KELVIN
from postproc.internal import wall_heat
from pyfoamtools._case.submodels.base import AT_WRITES, CONTROL, ZERO_GRADIENT, SubModel, condition


class LoadKeys(Table):
    """The `[load]` table."""

    temperature_C: Celsius = Field(850, description="The load's surface, uniform")
    rotation_rpm: float = Field(0, description="About the load's own axis, right-handed")


ADIABATIC = ZERO_GRADIENT


def at_temperature(celsius: float) -> Dictionary:
    return condition("fixedValue", celsius + KELVIN)


def thermal_conditions(mesh: MeshDescription, load: LoadKeys) -> dict[str, Dictionary]:
    """Each wall's condition for T."""
    by_role = {"load": at_temperature(load.temperature_C), "wall": ADIABATIC}
    return {patch.name: by_role[patch.role] for patch in mesh.patches if patch.role in by_role}


@dataclass(frozen=True)
class ThermalWalls(SubModel):
    walls: Mapping[str, Dictionary]

    @property
    def _exchanging(self) -> list[str]:
        return [name for name, thermal in self.walls.items() if thermal != ADIABATIC]

    def boundary(self, field: str, patch: Patch) -> Dictionary | None:
        return self.walls.get(patch.name) if field == "T" else None

    def files(self) -> Files:
        functions = {
            "wallHeatFlux": {"type": "wallHeatFlux", "patches": self._exchanging, **AT_WRITES},
            "yPlus": {"type": "yPlus", "log": False, **AT_WRITES},
        }
        return {CONTROL: {"functions": functions}}

    def heat_gains(self, case: FoamCase, time: str) -> dict[str, float]:
        return {"walls": -wall_heat(case, time, self._exchanging).rate}
