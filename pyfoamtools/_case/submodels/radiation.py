"""Radiation of a grey gas between grey walls, by OpenFOAM's discrete ordinates.

OpenFOAM's own grey wall takes the rays on one side of a face to sum to a hemisphere. On a face that is not
square to the axes they fall short by up to 8 %, so a round load gains heat in an enclosure at its own
temperature. Here each wall is black to the rays, at the temperature of its radiosity. That is chosen so that
the face takes ε·(irradiation − σT⁴), however it is turned.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from furnacebase.contracts.mesh import MeshDescription, Patch
from furnacebase.contracts.point import Firing
from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import Dictionary, Files, uniform
from furnacebase.reading.schema import Table
from heatcore.internal import SIGMA
from postproc.internal import wall_heat
from pyfoamtools._case.submodels.base import (
    AT_WRITES,
    CONTROL,
    SCHEMES,
    SOLUTION,
    SOURCES,
    SubModel,
    Variable,
    computed,
    condition,
)

IRRADIATION, RADIOSITY = "irradiation", "Tradiosity"
PROPERTIES = "constant/radiationProperties"
FLUX = "[1 0 -3 0 0 0 0]"
RAYS = 32
SWEEP_EVERY = 10
"""Iterations of the flow for each sweep of the rays. The walls answer halfway between two sweeps."""


class RadiationKeys(Table):
    """The `[radiation]` table."""

    model: Literal["none", "fvDOM"] | None = Field(
        None, description="`fvDOM` is discrete ordinates, and needs OpenFOAM v2412; none by default"
    )
    absorption_1_m: float | None = Field(
        None,
        ge=0,
        le=1000,
        description="Of the grey gas; by default from its H2O and CO2 over the mean beam length",
    )
    rays: Literal[8, 32, 72, 128, 200, 288] | None = Field(
        None, description=f"Directions in which radiation is followed; {RAYS} by default"
    )

    @property
    def on(self) -> bool:
        return self.model == "fvDOM"


@dataclass(frozen=True)
class Radiation(SubModel):
    keys: RadiationKeys
    firing: Firing
    every: int = SWEEP_EVERY

    @property
    def _divisions(self) -> int:
        """Of a right angle."""
        return math.isqrt((self.keys.rays or RAYS) // 8)

    @cached_property
    def _rays(self) -> dict[str, np.ndarray]:
        """Each ray's field, and the integral of the direction over its solid angle, in OpenFOAM's order."""
        n = self._divisions
        step = math.pi / 2 / n
        theta, phi = step * (np.mgrid[: 2 * n, : 4 * n].reshape(2, -1) + 0.5)
        level = math.sin(step / 2) * (step - np.cos(2 * theta) * math.sin(step))
        upright = step / 2 * np.sin(2 * theta) * math.sin(step)
        directions = np.column_stack([level * np.sin(phi), level * np.cos(phi), upright])
        return {f"ILambda_{number}_0": direction for number, direction in enumerate(directions)}

    def fields(self) -> dict[str, Variable]:
        start = self.firing.irradiation
        return {
            IRRADIATION: Variable(FLUX, start),
            RADIOSITY: Variable("[0 0 0 1 0 0 0]", (start / SIGMA) ** 0.25),
            **dict.fromkeys(self._rays, Variable(FLUX, start / math.pi)),
        }

    def boundary(self, field: str, patch: Patch) -> Dictionary | None:
        start = self.firing.irradiation
        if field in self._rays:
            blend = {"refValue": uniform(0), "refGradient": uniform(0), "valueFraction": uniform(0)}
            return condition("greyDiffusiveRadiation", start / math.pi, T=RADIOSITY, **blend)
        if field == IRRADIATION:
            arriving = " + ".join(f"max({_along(d)}, 0)*{name}" for name, d in self._rays.items())
            return computed(start, f"({arriving})/hemisphere", facing="normal()", hemisphere=self._hemisphere)
        return self._radiosity(patch) if field == RADIOSITY else None

    @cached_property
    def _hemisphere(self) -> str:
        """The share of one that the rays on a face's side make. Each ray of one half has its opposite."""
        half = list(self._rays.values())[: len(self._rays) // 2]
        return f"({' + '.join(f'mag({_along(direction)})' for direction in half)})/pi()"

    def _radiosity(self, patch: Patch) -> Dictionary:
        """Inlets and outlets give back what they receive. An opening shows black surroundings."""
        if patch.role == "opening":
            return condition("fixedValue", self.conditions.inlet_temperature)
        emissivity, start = self.firing.emissivities.get(patch.name, 0.0), self.firing.irradiation
        if not emissivity:
            return computed((start / SIGMA) ** 0.25, f"sqrt(sqrt(max({IRRADIATION}, 0)/{SIGMA}))")
        own = SIGMA * self.firing.wall_temperatures[patch.name] ** 4
        leaving = f"{IRRADIATION} - {emissivity:.12g}*({IRRADIATION} - {SIGMA}*sqr(sqr(T)))/hemisphere"
        return computed(
            ((start - emissivity * (start - own)) / SIGMA) ** 0.25,
            f"sqrt(sqrt(max({leaving}, 0)/{SIGMA}))",
            facing="normal()",
            hemisphere=self._hemisphere,
        )

    def constraint(self, field: str, patch: Patch) -> Dictionary | None:
        """To OpenFOAM a ray is a scalar, which neither a mirror nor a wedge would turn."""
        if field not in self._rays or patch.role not in ("symmetry", "wedge"):
            return None
        value, share = (self._mirrored if patch.role == "symmetry" else self._turned)(field)
        entering = f"neg({_along(self._rays[field])})*{share}"
        start = self.firing.irradiation / math.pi
        return computed(start, value, fraction=entering, facing="normal()") | {"patchType": patch.role}

    def _mirrored(self, ray: str) -> tuple[str, str]:
        names, directions = list(self._rays), np.array(list(self._rays.values()))
        images = self._rays[ray] * (1 - 2 * np.eye(3))
        sources = (names[np.linalg.norm(directions - image, axis=1).argmin()] for image in images)
        terms = (f"sqr(facing.{axis}())*internalField({n})" for axis, n in zip("xyz", sources, strict=True))
        return " + ".join(terms), "1"

    def _turned(self, ray: str) -> tuple[str, str]:
        """Along its way a ray points ever more outwards, so it is fed by its more inward neighbour.

        The weights are those that keep an even field even, and so conserve energy (Carlson and Lathrop).
        """
        names, around = list(self._rays), 4 * self._divisions
        band, place = divmod(names.index(ray), around)
        ring, own = names[band * around : (band + 1) * around], self._rays[ray]
        side = [self._rays[name] for name in ring if self._rays[name][1] * own[1] > 0]
        weight = -sum(other[0] for other in side if other[0] < own[0] - 1e-12)
        neighbour = ring[(place - int(np.sign(own[1]))) % around]
        return f"internalField({neighbour})", f"{2 * weight:.12g}*mag(facing.x())/mag({_along(own)})"

    def files(self) -> Files:
        absorption, n = self.firing.absorption, self._divisions
        properties = {
            "radiation": True,
            "radiationModel": "fvDOM",
            "fvDOMCoeffs": {"nPhi": n, "nTheta": 2 * n, "tolerance": 0, "maxIter": 1},
            "solverFreq": self.every,
            "absorptionEmissionModel": "constantAbsorptionEmission",
            "constantAbsorptionEmissionCoeffs": {
                "absorptivity": f"[0 -1 0 0 0 0 0] {absorption:.12g}",
                "emissivity": f"[0 -1 0 0 0 0 0] {absorption:.12g}",
                "E": "[1 -1 -3 0 0 0 0] 0",
            },
            "scatterModel": "none",
            "sootModel": "none",
        }
        on_walls = (IRRADIATION, RADIOSITY)
        halfway = AT_WRITES | {"executeControl": "timeStep", "executeInterval": self.every // 2, "log": False}
        functions = {"readWallRadiation": halfway | {"type": "readFields", "fields": on_walls}}
        for name in on_walls:  # setting a field to itself evaluates its boundary conditions
            functions[name] = halfway | {"type": "exprField", "action": "modify", "field": name}
            functions[name]["expression"] = f'"{name}"'
        rays = {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-10, "relTol": 0.1}
        black = {"type": "lookup", "emissivity": 1, "absorptivity": 1}
        return {
            PROPERTIES: properties,
            "constant/boundaryRadiationProperties": {'".*"': black},
            SOURCES: {"radiation": {"type": "radiation", "libs": ['"libradiationModels.so"']}},
            CONTROL: {"functions": functions},
            SCHEMES: {"divSchemes": {"div(Ji,Ii_h)": "Gauss upwind"}},
            SOLUTION: {"solvers": {"Ii": rays}},
        }

    def heat_gains(self, case: FoamCase, time: str) -> dict[str, float]:
        names = self.mesh.names("opening")
        return {"radiation through openings": -_radiated(case, time, names)} if names else {}

    def measures(self, case: FoamCase, time: str) -> dict[str, float]:
        names, figures = self.mesh.names("opening"), {"absorption_1_m": self.firing.absorption or 0.0}
        return (
            figures | {"opening_loss_W": _radiated(case, time, names) / self.mesh.fraction}
            if names
            else figures
        )


def check_mirrors(mesh: MeshDescription, case: FoamCase) -> None:
    """A ray's image is another ray only in a mirror that is square to an axis."""
    for patch in mesh.patches:
        astride = patch.role == "wedge" and case.face_normals(patch.name)[0] ** 2 @ [0, 1, 0] > 0.99
        usable = astride and mesh.axis.direction[2] ** 2 > 1 - 1e-9
        if (
            patch.role == "empty"
            or (patch.role == "periodic" and patch.axis)
            or (patch.role == "wedge" and not usable)
        ):
            raise InputError(
                f"radiation.model = 'fvDOM': rays cannot pass the {patch.role} patch {patch.name}. Allowed: "
                "mirrors, periodicity by translation, and a wedge about z that lies astride y = 0"
            )
    for name in mesh.names("symmetry"):
        if np.abs(case.face_normals(name)).max(axis=1).min() < 1 - 1e-6:
            raise InputError(
                f"radiation.model = 'fvDOM': the symmetry patch {name} must be square to x, y or z; "
                "turn the mesh, or mesh both halves"
            )


def _along(direction: np.ndarray) -> str:
    return f"(facing & vector({', '.join(f'{part:.12g}' for part in direction)}))"


def _radiated(case: FoamCase, time: str, patches: list[str]) -> float:
    heat = wall_heat(case, time, patches)
    return float(heat.area @ heat.radiative)
