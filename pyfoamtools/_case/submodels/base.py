"""What a sub-model can give to a case, and the entries that several of them use."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from furnacebase.contracts.mesh import OPEN_ROLES, MeshDescription, Patch
from furnacebase.contracts.point import Conditions, ZoneResult
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import Dictionary, Files, uniform
from pyfoamtools._case.solver import Solver
from pyfoamtools._case.swirl import Swirl

CONTROL, SCHEMES, SOLUTION = "system/controlDict", "system/fvSchemes", "system/fvSolution"
SOURCES = "constant/fvOptions"
ZERO_GRADIENT = {"type": "zeroGradient"}
UPWIND = "bounded Gauss upwind"
SMOOTH = {"solver": "smoothSolver", "smoother": "symGaussSeidel", "tolerance": 1e-12, "relTol": 0.1}
AT_WRITES = {
    "libs": ['"libfieldFunctionObjects.so"'],
    "executeControl": "writeTime",
    "writeControl": "writeTime",
}

Columns = dict[str, Any]


def condition(kind: str, value: float | tuple[float, ...], **entries: object) -> Dictionary:
    """A boundary condition that stores a value."""
    return {"type": kind, **entries, "value": uniform(value)}


def computed(
    start: float, value: str, *, gradient: str = "0", fraction: str = "", **variables: str
) -> Dictionary:
    """A condition that OpenFOAM works out from expressions: a value, or its blend with a gradient.

    Their successors among the `uniform` conditions evaluate themselves when a case is reconstructed, where
    the fields that they name are not loaded.
    """
    entries: Dictionary = {"variables": [f'"{name} = {text}"' for name, text in variables.items()]}
    entries["valueExpr"] = f'"{value}"'
    if not fraction:
        return condition("exprFixedValue", start, **entries)
    return condition(
        "exprMixed", start, **entries, gradientExpr=f'"{gradient}"', fractionExpr=f'"{fraction}"'
    )


class Variable(NamedTuple):
    """A field of the case, with the uniform value that a cold start gives it."""

    dimensions: str
    start: Any
    kind: str = "volScalarField"


@dataclass(frozen=True)
class SubModel:
    """One piece of physics in one point. Its files are written as OpenFOAM v1912 reads them."""

    mesh: MeshDescription
    conditions: Conditions
    solver: Solver

    @property
    def sharp(self) -> bool:
        """Whether the least diffusive schemes are used."""
        return self.mesh.numerics.sharp and self.solver.scheme == "second-order"

    def fields(self) -> dict[str, Variable]:
        """The fields that it adds."""
        return {}

    def boundary(self, field: str, patch: Patch) -> Dictionary | None:
        """The condition of any sub-model's field on a patch; None to leave it to the others."""
        return None

    def constraint(self, field: str, patch: Patch) -> Dictionary | None:
        """The same on a mirror, a wedge or a periodic patch; None for the patch's own type."""
        return None

    def files(self) -> Files:
        """Its entries in `constant` and `system`, numerics included. They are merged key by key."""
        return {}

    def swirl_start(self, swirl: Swirl) -> dict[str, Any]:
        """Its fields in a cold start where the gas is known to swirl."""
        return {}

    def warm_start(self, solved: FoamCase, time: str, old: Conditions) -> dict[str, np.ndarray]:
        """Its fields from another point's solution, rescaled from the conditions of that point."""
        return {}

    def heat_gains(self, case: FoamCase, time: str) -> dict[str, float]:
        """Its terms of the energy balance, in W into the meshed gas. None of them is a remainder."""
        return {}

    def mass_stored(self, case: FoamCase, time: str) -> float:
        """The rate at which the meshed gas gains mass, in kg/s."""
        return 0.0

    def measures(self, case: FoamCase, time: str) -> dict[str, float]:
        """Columns of `results.csv` that are sampled and averaged. A FloatingPointError means divergence."""
        return {}

    def tables(self, case: FoamCase, time: str) -> dict[str, Columns]:
        """Its tables in the case's `extract` folder, by name."""
        return {}

    def field_warnings(self, case: FoamCase, time: str) -> Iterator[str]:
        """The limits that the last fields have passed."""
        yield from ()

    def figures(self, load: ZoneResult) -> dict[str, float]:
        """Its further columns of `results.csv`."""
        return {}

    def warnings(self, load: ZoneResult) -> Iterator[str]:
        """Why a solved point may lie outside what it holds for."""
        yield from ()

    def carried_in(self, case: FoamCase, time: str, per_kg: Callable[[str], Any]) -> float:
        """The net inflow of a quantity, given its amount in a kilogram on each open patch."""
        names = self.mesh.names(*OPEN_ROLES)
        return -sum(float((case.boundary("phi", time, name) * per_kg(name)).sum()) for name in names)
