"""The boundary condition of each field on each patch, from the patch's role."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from furnacebase.contracts.mesh import MeshDescription, Patch
from furnacebase.contracts.point import Conditions
from furnacebase.foam.dictionary import Dictionary, uniform
from furnacebase.units import PRESSURE
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._case.turbulence import TRANSPORTED, turbulence_of

CONSTRAINTS = {"symmetry": "symmetry", "wedge": "wedge", "periodic": "cyclic"}
"""Roles whose patch type is also the condition of every field."""

STILL = (0.0, 0.0, 0.0)
ZERO_GRADIENT = {"type": "zeroGradient"}


def condition(kind: str, value: float | tuple[float, ...], **entries: object) -> Dictionary:
    """A condition that stores a value."""
    return {"type": kind, **entries, "value": uniform(value)}


@dataclass(frozen=True)
class Boundaries:
    """The conditions of one point."""

    spec: PointSpec
    layout: MeshDescription
    conditions: Conditions

    def of(self, field: str) -> Dictionary:
        """The `boundaryField` of a field."""
        rules: dict[str, Callable[[Patch], Dictionary]] = {
            "U": self._velocity,
            "T": self._temperature,
            "p": self._total_pressure if self.spec.model.buoyancy else self._pressure,
            "p_rgh": self._pressure,
            "nut": self._viscosity,
            "alphat": self._diffusivity,
        }
        rule = rules.get(field, lambda patch: self._turbulence(field, patch))
        return {
            patch.name: {"type": CONSTRAINTS[patch.role]} if patch.role in CONSTRAINTS else rule(patch)
            for patch in self.layout.patches
        }

    def _velocity(self, patch: Patch) -> Dictionary:
        speed = patch.speed * self.conditions.velocity
        if patch.role == "inlet" and patch.direction:
            return condition("fixedValue", tuple(speed * component for component in patch.direction))
        if patch.role == "inlet":
            return {"type": "surfaceNormalFixedValue", "refValue": uniform(-speed)}
        if patch.role == "outlet":
            return condition("inletOutlet", STILL, inletValue=uniform(STILL))
        if patch.role == "opening":
            return condition("pressureInletOutletVelocity", STILL)
        if patch.role == "load" and patch.axis and self.spec.load.rotation_rpm:
            omega = self.spec.load.rotation_rpm * math.pi / 30
            axis = patch.axis
            return {
                "type": "rotatingWallVelocity",
                "origin": axis.origin,
                "axis": axis.direction,
                "omega": omega,
            }
        return {"type": "noSlip"}

    def _temperature(self, patch: Patch) -> Dictionary:
        inlet = self.conditions.inlet_temperature
        return {
            "inlet": condition("fixedValue", inlet),
            "opening": condition("inletOutlet", inlet, inletValue=uniform(inlet)),
            "load": condition("fixedValue", self.conditions.wall_temperature),
        }.get(patch.role, ZERO_GRADIENT)

    def _pressure(self, patch: Patch) -> Dictionary:
        closed = condition("fixedFluxPressure", PRESSURE) if self.spec.model.buoyancy else ZERO_GRADIENT
        return {
            "outlet": condition("fixedValue", PRESSURE),
            "opening": condition("totalPressure", PRESSURE, p0=uniform(PRESSURE)),
        }.get(patch.role, closed)

    def _total_pressure(self, patch: Patch) -> Dictionary:
        return condition("calculated", PRESSURE)

    def _in_log_layer(self, patch: Patch) -> bool:
        return patch.role == "load" and self.spec.mesh.wall == "functions"

    def _viscosity(self, patch: Patch) -> Dictionary:
        if patch.role not in ("load", "wall"):
            return condition("calculated", 0.0)
        # Spalding's law holds at every y+, and gives no turbulent viscosity in the sublayer.
        return condition("nutkWallFunction" if self._in_log_layer(patch) else "nutUSpaldingWallFunction", 0.0)

    def _diffusivity(self, patch: Patch) -> Dictionary:
        if patch.role not in ("load", "wall"):
            return condition("calculated", 0.0)
        kind = "alphatJayatillekeWallFunction" if self._in_log_layer(patch) else "alphatWallFunction"
        return condition(f"compressible::{kind}", 0.0, Prt=self.spec.model.prandtl_turbulent)

    def _turbulence(self, field: str, patch: Patch) -> Dictionary:
        length = patch.diameter_m or self.layout.reference_length_m
        value = turbulence_of(patch.speed * self.conditions.velocity, self.spec.gas.intensity, length)[field]
        if patch.role == "inlet":
            return condition("fixedValue", value)
        if patch.role == "outlet":
            return ZERO_GRADIENT
        if patch.role == "opening":
            calm = turbulence_of(self.conditions.velocity, 1e-3, length)[field]
            return condition("inletOutlet", calm, inletValue=uniform(calm))
        if field == "k" and patch.role == "load" and not self._in_log_layer(patch):
            return condition("fixedValue", 1e-12)  # an exact zero has the solver bound k in every iteration
        if field == "epsilon" and patch.role == "wall" and self.spec.model.turbulence == "SSG":
            # The wall function caps production but not the pressure-strain term. In a wall's cell that a
            # jet's shear layer crosses, as beside a nozzle, the stresses then grow without bound.
            return ZERO_GRADIENT
        return condition(TRANSPORTED[field], value)
