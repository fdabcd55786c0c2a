"""Exact plane sections of a polyhedral mesh, with the velocity linear within each cell."""

import math
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from furnacebase.contracts.mesh import Axis, Cylinder
from furnacebase.foam.case import FoamCase
from furnacebase.foam.geometry import Cells, Polygons
from postproc._extract import kernels


@dataclass(frozen=True)
class Triangles:
    """Triangles in one plane. Each corner holds x, y, z, then the velocity."""

    corners: np.ndarray
    areas: np.ndarray
    """Signed, so that the fan of a concave polygon adds up."""
    cells: np.ndarray

    @property
    def points(self) -> np.ndarray:
        return self.corners[..., :3]

    @property
    def velocities(self) -> np.ndarray:
        return self.corners[..., 3:]

    def heights(self, axis: Axis) -> np.ndarray:
        """Each corner's distance along an axis from its origin."""
        return self._weighted([*axis.direction, 0, 0, 0]) - np.dot(axis.origin, axis.direction)

    def speeds(self, direction: np.ndarray) -> np.ndarray:
        """Each corner's velocity along a direction."""
        return self._weighted([0, 0, 0, *direction])

    def integral(self, values: np.ndarray) -> float:
        """Of a quantity given at the corners."""
        return float((self.areas @ values).sum() / 3)

    def where_positive(self, level: np.ndarray) -> "Triangles":
        """The parts in which a quantity, given at the corners, is above zero."""
        room = 2 * len(level) + 1
        corners, shares, rows = np.empty((room, 3, 6)), np.empty(room), np.empty(room, int)
        count = kernels.clip(self.corners, level, corners, shares, rows)
        rows = rows[:count]
        return Triangles(corners[:count], self.areas[rows] * shares[:count], self.cells[rows])

    def within(self, slab: Cylinder | None) -> "Triangles":
        """The parts within a region's span."""
        if slab is None or slab.span_m is None:
            return self
        upper = self.where_positive(self.heights(slab.axis) - min(slab.span_m))
        return upper.where_positive(max(slab.span_m) - upper.heights(slab.axis))

    def _weighted(self, weights: list[float]) -> np.ndarray:
        return (self.corners.reshape(-1, 6) @ np.array(weights, float)).reshape(-1, 3)


@dataclass(frozen=True)
class Section:
    """A triangle for each side of each cut face: the middle of that cell's polygon, then the face's cut."""

    triangles: Triangles
    twins: np.ndarray
    """The pairs of triangles that meet at a face within the slab."""
    cells: np.ndarray
    polygon: np.ndarray
    """Each triangle's index in `cells`."""
    slab: Cylinder | None

    def connected(self, seed: int, level: np.ndarray) -> Triangles:
        """The part within the slab where `level` is positive, as far as it is joined to polygon `seed`."""
        root = np.arange(len(self.cells))
        kernels.join_polygons(self.twins, self.polygon, level, root)
        joined = (root == root[seed])[self.polygon, None]
        return self.triangles.where_positive(level * joined).within(self.slab)


class Cutter:
    """What sections of one mesh need and no field changes."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self._parts: dict[object, tuple[Polygons, np.ndarray]] = {}

    def gradients(self, values: np.ndarray) -> np.ndarray:
        """Of a vector field, as (cell, direction, component): least squares weighted by 1/distance²."""
        return self._inverse_moments @ self._differences(values)

    def part(self, slab: Cylinder | None) -> tuple[Polygons, np.ndarray]:
        """The faces of the cells that reach into a slab, and two rows with each one's cells or -1."""
        key = slab and (slab.span_m, slab.axis.origin, slab.axis.direction)
        if key not in self._parts:
            faces, sides = self.cells.faces, np.stack([self.cells.owner, self.cells.neighbour])
            if slab is not None and slab.span_m is not None:
                reached = self._reaching(slab.axis, slab.span_m, sides)[sides]
                rows = np.flatnonzero(reached[0] | reached[1])
                faces, sides = faces.take(rows).trimmed(), np.where(reached[:, rows], sides[:, rows], -1)
            self._parts[key] = faces, sides
        return self._parts[key]

    @cached_property
    def _inverse_moments(self) -> np.ndarray:
        # The small diagonal gives no gradient along a direction in which a cell has no neighbours.
        return np.linalg.inv(self._differences(self.cells.measures[0]) + 1e-4 * np.eye(3))

    def _differences(self, values: np.ndarray) -> np.ndarray:
        sums = np.zeros((self.cells.count, 3, 3))
        kernels.differences(self.cells.measures[0], self.cells.owner, self.cells.neighbour, values, sums)
        return sums

    def _reaching(self, axis: Axis, span: tuple[float, float], sides: np.ndarray) -> np.ndarray:
        """A flag for each cell, and a last, false one that the index -1 picks."""
        faces = self.cells.faces
        heights = height(faces.points, axis)
        flags = ((heights > min(span)) + 2 * (heights < max(span))).astype(np.uint8)
        of_face = np.bitwise_or.reduceat(flags[faces.labels], faces.offsets[:-1])
        above, below = np.zeros((2, self.cells.count + 1), bool)
        for side in sides:
            above[side[of_face & 1 > 0]] = below[side[of_face > 1]] = True
        above[-1] = False
        return above & below


_CUTTERS: WeakKeyDictionary[FoamCase, Cutter] = WeakKeyDictionary()


class VelocityField:
    """One time's velocity: linear within each cell, and bounded by the values around it."""

    def __init__(self, case: FoamCase, time: str) -> None:
        self._cutter = _CUTTERS.setdefault(case, Cutter(case.cells))
        values = case.internal("U", time)
        lowest, highest = values.copy(), values.copy()
        kernels.widen(case.cells.owner, case.cells.neighbour, values, lowest, highest)
        rows = np.stack([case.cell_centres, values, lowest, highest], axis=1)
        self._table = np.concatenate([rows, self._cutter.gradients(values)], axis=1)

    def section(self, origin: np.ndarray, normal: np.ndarray, slab: Cylinder | None = None) -> Section:
        """The cut by a plane through those cells that reach into `slab`. `normal` is a unit vector."""
        faces, sides = self._cutter.part(slab)
        distance = faces.points @ normal - origin @ normal
        down, up = np.empty((2, len(faces.labels) // 2, 3), int)
        down = down[: kernels.cut_faces(distance, faces.offsets, faces.labels, down, up)]
        beside = sides.take(down[:, 0], axis=1)
        holders = beside[beside >= 0]
        places = np.full(beside.shape, -1)
        places[beside >= 0] = np.arange(len(holders))
        cells, polygon = np.unique(holders, return_inverse=True)
        triangles = Triangles(np.empty((len(holders), 3, 6)), np.empty(len(holders)), holders)
        kernels.place_edges(faces.points, distance, down, up, places, triangles.corners)
        kernels.close_fans(triangles.corners, polygon, np.zeros((len(cells), 4)), normal, triangles.areas)
        kernels.interpolate(triangles.corners, holders, self._table)
        return Section(triangles, _twins(places, triangles, slab), cells, polygon, slab)


def height(points: np.ndarray, axis: Axis) -> np.ndarray:
    """The distance along an axis from its origin."""
    return points @ np.array(axis.direction) - np.dot(axis.origin, axis.direction)


def lengths(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))


def unit(vector: np.ndarray) -> np.ndarray:
    return vector / max(math.hypot(*vector), 1e-300)


def _twins(places: np.ndarray, triangles: Triangles, slab: Cylinder | None) -> np.ndarray:
    kept = (places[0] >= 0) & (places[1] >= 0)
    if slab is not None and slab.span_m is not None and kept.any():
        _, a, b = triangles.heights(slab.axis).take(places[0], axis=0).T
        kept &= (np.maximum(a, b) > min(slab.span_m)) & (np.minimum(a, b) < max(slab.span_m))
    return np.ascontiguousarray(places.T[kept])
