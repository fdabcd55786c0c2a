"""An STL in gmsh: its closed shells, of which the outer one holds the gas and the others are loads."""

import math
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from furnacebase.nested import grouped
from meshing._cells import edges_of, face_areas, face_centres, face_ids, face_sizes, pieces_of, place
from meshing._own_mesh.cad.stl import read_stl
from meshing._own_mesh.cad.survey import Face, Survey, check_count

CREASE = math.radians(35)
"""Triangles that meet at a greater angle lie on different faces."""
SKEW = np.diag([1.0, 1.003, 1.007])
"""Keeps a flat face at 45° from lying on the border of two directions."""


class Shells:
    """The triangles, turned outwards and shared among faces and shells."""

    def __init__(self, path: Path) -> None:
        self._points, triangles, self._names = read_stl(path)
        self._edges, self._sides = self._neighbours(triangles)
        first, second = self._sides.T
        self._shell = pieces_of(first, second, len(triangles))
        self._triangles = self._outwards(triangles)
        normals = face_areas(self._points, self._triangles)
        sizes = np.linalg.norm(normals, axis=1)
        smooth = (normals[first] * normals[second]).sum(1) >= math.cos(CREASE) * sizes[first] * sizes[second]
        smooth &= self._names[first] == self._names[second]
        self._face = pieces_of(first[smooth], second[smooth], len(triangles)) + 1
        pyramids = (face_centres(self._points, self._triangles) * normals).sum(axis=1) / 3
        self._volumes = np.abs(np.bincount(self._shell, pyramids))

    def survey(self) -> Survey:
        check_count(self._face.max())
        self._check_nesting()
        faces = {}
        for number, rows in sorted(
            grouped(zip(self._face.tolist(), range(len(self._face)), strict=True)).items()
        ):
            triangles, name, shell = self._triangles[rows], str(self._names[rows[0]]), self._shell[rows[0]]
            sizes = face_sizes(self._points, triangles)
            centre = np.average(face_centres(self._points, triangles), axis=0, weights=sizes)
            faces[number] = Face(
                number, name, int(shell) + 1, "", sizes.sum(), centre, self._points, triangles
            )
        return Survey(faces, 2 * self._volumes.max() - self._volumes.sum())

    def add_to(self, gmsh: Any) -> dict[int, list[int]]:
        """Make the gas a volume whose surfaces can be meshed anew. Returns those of each face."""
        model, mesh = gmsh.model, gmsh.model.mesh
        surface, curve = model.addDiscreteEntity(2), model.addDiscreteEntity(1)
        mesh.addNodes(2, surface, np.arange(len(self._points)) + 1, self._points.ravel())
        mesh.addElementsByType(surface, 2, np.arange(len(self._triangles)) + 1, self._triangles.ravel() + 1)
        mesh.addElementsByType(curve, 1, [], self._edges[self._seams()].ravel() + 1)
        mesh.classifySurfaces(math.pi, True, True, CREASE)
        mesh.createGeometry()
        rows = {tag: int(mesh.getElementsByType(2, tag)[0][0]) - 1 for _, tag in model.getEntities(2)}
        shells = grouped((self._shell[row], tag) for tag, row in rows.items())
        model.geo.addVolume([model.geo.addSurfaceLoop(shells[i]) for i in np.argsort(-self._volumes)])
        model.geo.synchronize()
        return grouped((int(self._face[row]), tag) for tag, row in rows.items())

    def _seams(self) -> np.ndarray:
        """The edges between faces, and where a curved face turns towards another axis.

        gmsh flattens each piece to mesh it, and would cut a tube's long triangles into pieces that it cannot.
        """
        normals = face_areas(self._points, self._triangles) @ SKEW
        axis = np.abs(normals).argmax(axis=1)
        side = 2 * axis + (normals[np.arange(len(axis)), axis] > 0)
        return np.ptp((6 * self._face + side)[self._sides], axis=1) > 0

    def _neighbours(self, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each edge's two ends, and its two triangles."""
        edges = edges_of(triangles)
        ids = face_ids(edges)
        counts = np.bincount(ids)[ids]
        for wrong, fault in (
            (
                counts == 1,
                "its surface has a hole: {} edges border one triangle only, one of them at {}. "
                "Close the inlets and outlets too, and export all solids at once, so that their edges match",
            ),
            (
                counts > 2,
                "its parts touch or overlap: {} edges border more than two triangles, one of them at "
                "{}. Export the gas as one body, with the loads cut out",
            ),
        ):
            if wrong.any():
                middle = self._points[edges[wrong.argmax()]].mean(axis=0)
                raise ValueError(fault.format(len(set(ids[wrong])), place(middle)))
        pairs = np.argsort(ids, kind="stable").reshape(-1, 2)
        return edges[pairs[:, 0]], pairs // 3

    def _outwards(self, triangles: np.ndarray) -> np.ndarray:
        surface = self._surface(triangles).compute_normals(consistent_normals=True, auto_orient_normals=True)
        return np.asarray(surface.regular_faces, np.int64)

    def _check_nesting(self) -> None:
        shells = [self._triangles[self._shell == i] for i in range(len(self._volumes))]
        surfaces, outer = [self._surface(shell).clean() for shell in shells], self._volumes.argmax()
        for (i, first), (j, second) in combinations(enumerate(surfaces), 2):
            low, high = np.reshape([first.bounds, second.bounds], (2, 3, 2)).transpose(2, 0, 1)
            if (low.max(axis=0) > high.min(axis=0)).any():
                continue
            contacts, count = first.collision(second, contact_mode=1)
            if count:
                centre = face_centres(self._points, shells[i][contacts["ContactCells"][:1]])[0]
                raise ValueError(
                    f"its solids {i + 1} and {j + 1} touch or overlap near {place(centre)}. In an STL a load "
                    "must stand clear; or export the gas as one body, with the loads cut out"
                )
        for i, shell in enumerate(shells):
            point = self._points[shell[0, 0]]
            around = {j for j, other in enumerate(shells) if j != i and self._encloses(other, point)}
            if i != outer and around != {outer}:
                raise ValueError(
                    f"its solid {i + 1}, at {place(point)}, does not lie in the gas of solid {outer + 1}. "
                    "Export the furnace's inside and its loads alone"
                )

    def _encloses(self, shell: np.ndarray, point: np.ndarray) -> bool:
        """Whether its triangles fill the whole solid angle about the point."""
        arms = self._points[shell] - point
        a, b, c = (arms / np.linalg.norm(arms, axis=2, keepdims=True)).swapaxes(0, 1)
        halves = np.arctan2((a * np.cross(b, c)).sum(axis=1), 1 + (a * b + b * c + c * a).sum(axis=1))
        return bool(abs(halves.sum()) > math.pi)

    def _surface(self, triangles: np.ndarray) -> Any:
        import pyvista as pv

        return pv.PolyData.from_regular_faces(self._points, triangles)
