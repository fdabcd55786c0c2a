"""The faces of a CAD file that the gas touches, numbered and measured. Lengths are in the file's unit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshing._cells import edges_of, face_areas, face_ids, face_sizes, rim_edges

MAX_FACES = 5000


def check_count(faces: int) -> None:
    if not 0 < faces <= MAX_FACES:
        raise ValueError(f"it has {faces:,} faces; allowed are 1 to {MAX_FACES:,}")


@dataclass(frozen=True)
class Face:
    """Faces and solids are numbered from 1, in the file's order."""

    number: int
    name: str
    solid: int
    solid_name: str
    area: float
    centre: np.ndarray
    points: np.ndarray
    triangles: np.ndarray
    """Enough to draw it."""

    @cached_property
    def box(self) -> np.ndarray:
        """Its lowest and its highest corner."""
        corners = self.points[self.triangles.ravel()]
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    @cached_property
    def rim(self) -> float:
        ends = self.points[rim_edges(self.triangles)]
        return float(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum())

    @property
    def diameter(self) -> float:
        """The hydraulic one."""
        return 4 * self.area / self.rim if self.rim else self.area**0.5

    @cached_property
    def curvature(self) -> float:
        """The mean of the two principal ones' sum, from the angles between its triangles."""
        edges = edges_of(self.triangles)
        order = np.argsort(ids := face_ids(edges))
        inner = np.flatnonzero(np.diff(ids[order]) == 0)
        normals = face_areas(self.points, self.triangles)
        first, second = normals[order[inner] // 3], normals[order[inner + 1] // 3]
        angles = np.arctan2(
            np.linalg.norm(np.cross(first, second), axis=1), abs((first * second).sum(axis=1))
        )
        ends = self.points[edges[order[inner]]]
        return float(angles @ np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) / self.area)

    @cached_property
    def normal(self) -> np.ndarray:
        """The mean normal, to either side, of length 1 on a flat face."""
        areas = face_areas(self.points, self.triangles)
        return areas.sum(axis=0) / face_sizes(self.points, self.triangles).sum()


@dataclass(frozen=True)
class Survey:
    faces: dict[int, Face]
    volume: float
    """Of the gas."""
    unit: str | None = None
    """The one that the file states, if that can be trusted."""

    @property
    def extent(self) -> float:
        return float(np.ptp(np.concatenate([face.box for face in self.faces.values()]), axis=0).max())
