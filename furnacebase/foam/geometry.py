"""Centres, areas and volumes of polygons and polyhedra, by OpenFOAM's own decomposition."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from furnacebase.foam.lists import ranges


@dataclass(frozen=True)
class Polygons:
    """Polygon i has the corners `points[labels[offsets[i]:offsets[i + 1]]]`."""

    points: np.ndarray
    offsets: np.ndarray
    labels: np.ndarray

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.diff(self.offsets)

    @cached_property
    def following(self) -> np.ndarray:
        """For each entry of `labels`, the next corner of the same polygon."""
        following = np.roll(self.labels, -1)
        following[self.offsets[1:] - 1] = self.labels[self.offsets[:-1]]
        return following

    @cached_property
    def measures(self) -> tuple[np.ndarray, np.ndarray]:
        """Centres and area vectors, from a fan of triangles about the mean corner."""
        if not len(self):
            return np.empty((0, 3)), np.empty((0, 3))
        starts, corners = self.offsets[:-1], self.points[self.labels]
        middle = np.add.reduceat(corners, starts) / self.sizes[:, None]
        hub = np.repeat(middle, self.sizes, axis=0)
        a, b = corners - hub, self.points[self.following] - hub
        normals = np.cross(a, b)
        weights = np.sqrt(np.einsum("ij,ij->i", normals, normals))[:, None]
        shift = np.add.reduceat(weights * (a + b), starts) / (3 * np.add.reduceat(weights, starts) + 1e-300)
        return middle + shift, np.add.reduceat(normals, starts) / 2

    def take(self, rows: np.ndarray) -> "Polygons":
        """Some of the polygons, over the same points."""
        sizes = self.sizes[rows]
        return Polygons(self.points, offsets_of(sizes), self.labels[ranges(self.offsets[rows], sizes)])

    def trimmed(self) -> "Polygons":
        """The same polygons without the points that they do not use."""
        used = np.zeros(len(self.points), bool)
        used[self.labels] = True
        return Polygons(self.points[used], self.offsets, (np.cumsum(used) - 1)[self.labels])


@dataclass(frozen=True)
class Cells:
    """A mesh. Each face points out of its `owner` and into its `neighbour`, which is -1 on the boundary."""

    faces: Polygons
    owner: np.ndarray
    neighbour: np.ndarray

    @cached_property
    def count(self) -> int:
        return int(max(self.owner.max(initial=-1), self.neighbour.max(initial=-1))) + 1

    @cached_property
    def sides(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Every (cell, face) pair, by cell: the cell, the face, and 1 if it points outward or else -1."""
        inner = np.flatnonzero(self.neighbour >= 0)
        cell = np.concatenate([self.owner, self.neighbour[inner]])
        order = np.argsort(cell, kind="stable")
        face = np.concatenate([np.arange(len(self.owner)), inner])
        return cell[order], face[order], np.where(order < len(self.owner), 1, -1)

    @cached_property
    def measures(self) -> tuple[np.ndarray, np.ndarray]:
        """Centres and volumes, from a pyramid on each face."""
        cell, face, sign = self.sides
        centres, areas = (values[face] for values in self.faces.measures)
        counts = np.bincount(cell)
        starts = offsets_of(counts)[:-1]
        middle = np.add.reduceat(centres, starts) / counts[:, None]
        arms = centres - middle[cell]
        pyramids = sign * np.einsum("ij,ij->i", areas, arms) / 3
        volumes = np.add.reduceat(pyramids, starts)
        return middle + 0.75 * np.add.reduceat(pyramids[:, None] * arms, starts) / volumes[:, None], volumes

    def centres_of(self, cells: np.ndarray) -> np.ndarray:
        """The centres of some cells, without measuring the others."""
        if "measures" in vars(self):
            return self.measures[0][cells]
        wanted = np.unique(cells)
        number = np.full(self.count + 1, -1)
        number[wanted] = np.arange(len(wanted))
        owner, neighbour = number[self.owner], number[self.neighbour]
        rows = np.flatnonzero(np.maximum(owner, neighbour) >= 0)
        # A face that belongs to a cell outside is handed to one further cell, whose measures mean nothing.
        part = Cells(self.faces.take(rows), np.where(owner < 0, len(wanted), owner)[rows], neighbour[rows])
        with np.errstate(all="ignore"):
            return part.measures[0][number[cells]] if len(rows) else np.empty((0, 3))


def offsets_of(sizes: np.ndarray) -> np.ndarray:
    """Where each of several runs begins, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def join(parts: list[Polygons]) -> Polygons:
    """Several sets of polygons as one."""
    shifts = offsets_of(np.array([len(part.points) for part in parts]))
    return Polygons(
        np.concatenate([part.points for part in parts]),
        offsets_of(np.concatenate([part.sizes for part in parts])),
        np.concatenate([part.labels + shift for part, shift in zip(parts, shifts, strict=False)]),
    )


def welded(polygons: Polygons, candidates: np.ndarray | None = None) -> Polygons:
    """The same polygons with coincident points (among `candidates`) made one, and unused points dropped."""
    same = np.arange(len(polygons.points))
    candidates = same.copy() if candidates is None else candidates
    _, first, which = np.unique(polygons.points[candidates], axis=0, return_index=True, return_inverse=True)
    same[candidates] = candidates[first][which.ravel()]
    return Polygons(polygons.points, polygons.offsets, same[polygons.labels]).trimmed()
