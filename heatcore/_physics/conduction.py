"""Transient conduction across a slab, a cylinder or a tube. SI units and kelvin.

Heats and masses are per square metre of the outer face. Nodes lie on both faces, so those temperatures are
not extrapolated. Second order in space and in time.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from furnacebase.errors import InputError
from heatcore._physics.conduction_kernel import march
from heatcore._physics.radiation import SIGMA
from heatcore._physics.steel import GRID, Steel


@dataclass(frozen=True, eq=False)
class Body:
    """Nodes from the inner face (or the axis) to the outer one, and the finite volumes around them."""

    nodes: np.ndarray
    volumes: np.ndarray
    conductances: np.ndarray
    """Area over distance from each node to the next."""
    inner_area: float


def slab(thickness: float, cells: int, grading: float = 1.0) -> Body:
    """A plane wall. `grading` is the size of its innermost cell over that of its outermost."""
    return _body(0.0, thickness, cells, grading, 0)


def tube(inner_radius: float, outer_radius: float, cells: int, grading: float = 1.0) -> Body:
    """A long cylinder, solid where the inner radius is 0."""
    return _body(inner_radius, outer_radius, cells, grading, 1)


@lru_cache(maxsize=256)
def _body(inner: float, outer: float, cells: int, grading: float, power: int) -> Body:
    depth = np.linspace(1, 0, cells + 1)
    if grading > 1.001:
        depth = (grading**depth - 1) / (grading - 1)
    nodes = outer - (outer - inner) * depth
    edges = np.concatenate(([inner], (nodes[1:] + nodes[:-1]) / 2, [outer]))
    areas = (edges / outer) ** power
    return Body(nodes, np.diff(edges * areas) / (power + 1), areas[1:-1] / np.diff(nodes), float(areas[0]))


@dataclass(frozen=True)
class Boundary:
    """q = α·(gas − T) + ε·σ·(gas⁴ − T⁴) + flux, into the body.

    Each is a number, or an array over the times and linear between them.
    """

    gas: Any = 0.0
    alpha: Any = 0.0
    emissivity: Any = 0.0
    flux: Any = 0.0


INSULATED = Boundary()


@dataclass(frozen=True, eq=False)
class History:
    """`field[time, node]`, and heats in J/m² summed from the start."""

    steel: Steel
    mass: float
    field: np.ndarray
    initial_enthalpy: float
    stored: np.ndarray
    """From the field's enthalpy; the other heats come from the boundary's fluxes."""
    inner_heat: np.ndarray
    outer_heat: np.ndarray
    radiated_heat: np.ndarray

    @property
    def inner(self) -> np.ndarray:
        return self.field[:, 0]

    @property
    def outer(self) -> np.ndarray:
        return self.field[:, -1]

    @cached_property
    def mean(self) -> np.ndarray:
        """The temperature that the body would even out to."""
        return self.steel.temperature(self.initial_enthalpy + self.stored / self.mass)

    @property
    def imbalance(self) -> float:
        """Heat received less heat stored, as a fraction of the most that was stored or given up."""
        gap = self.inner_heat[-1] + self.outer_heat[-1] - self.stored[-1]
        return float(gap / max(np.abs(self.stored).max(), self.mass))


def conduct(
    steel: Steel, body: Body, times: np.ndarray, initial: Any, outer: Boundary, inner: Boundary = INSULATED
) -> History:
    """Step through `times`, in s, from a uniform temperature or a field. A repeated time marks a jump."""
    count, nodes = len(times), len(body.nodes)
    cells = np.zeros((3, nodes))
    cells[0], cells[1, :-1] = steel.density * body.volumes, body.conductances
    cells[2, 0], cells[2, -1] = body.inner_area, 1.0
    faces = np.empty((2, 4, count))
    for rows, face in zip(faces, (inner, outer), strict=True):
        rows[0], rows[1], rows[2], rows[3] = face.gas, face.alpha, SIGMA * face.emissivity, face.flux
    field, totals = np.empty((count, nodes)), np.zeros((count, 4))
    field[0] = initial
    if not (field[0].min() >= 0 and field[0].max() < GRID[-1]):
        raise InputError(f"the starting temperature should be from 0 to {GRID[-1]:.0f} K")
    times = np.ascontiguousarray(times, float)
    if not march(_tables(steel), cells, faces, times, field, totals, np.zeros((4, nodes))):
        raise InputError(
            f"these inputs drive the temperature out of 1 to {GRID[-1]:.0f} K, or no step converges"
        )
    mass = float(cells[0].sum())
    return History(steel, mass, field, cells[0] @ steel.enthalpy(field[0]) / mass, *totals.cumsum(axis=0).T)


@lru_cache(maxsize=16)
def _tables(steel: Steel) -> np.ndarray:
    return np.array([steel.enthalpies, steel.potentials])
