"""How large the cells of a CAD shape are, and where. Lengths are in the file's unit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from furnacebase.contracts.mesh import Vector
from meshing._own_mesh.cad.survey import Face, Survey

# At resolution 1.
ACROSS = {"inlet": 6, "outlet": 3, "opening": 3}
"""Cells over a port's hydraulic diameter."""
ACROSS_LOAD = 10
"""A load's cells are half the others' size, unless the reference length holds this many already."""
AROUND = 16
"""Cells around a full turn of a curved face."""
ALONG_JET, OFF_JET = 0.05, 0.3
"""Growth of the cell size with the distance."""
SPREAD = 0.1
"""Of a jet's half-width."""
LEAST_ACROSS, LEAST_AROUND = 4, 10
SMALLEST = 8
"""Curvature makes a cell at most this many times smaller."""
TRIANGLES, TETRAHEDRA = 2.3, 4.0
"""In a square and in a cube of the cell size."""
SETTERS: dict[type, str] = {str: "setString", list: "setNumbers"}


@dataclass(frozen=True)
class Sizes:
    survey: Survey
    roles: dict[int, str]
    """Of each face, by its number."""
    cell: float
    length: float
    resolution: float
    streams: dict[int, Vector]
    """The direction of the gas at those inlets where it is given."""

    def on(self, face: Face) -> float:
        role, size = self.roles[face.number], self.cell
        if role == "load":
            size = float(np.clip(self.length / ACROSS_LOAD, size / 2, size))
        elif role in ACROSS:
            size = min(size, face.diameter / ACROSS[role])
        size /= self.resolution
        if face.curvature * size * self._around > math.tau:
            size = min(size, max(math.tau / (self._around * face.curvature), self._bulk / SMALLEST))
        return min(size, face.diameter / LEAST_ACROSS if role == "inlet" else math.inf)

    def cells(self, layers: int) -> int:
        """Roughly."""
        bulk = self._bulk
        count, prisms = self.survey.volume / bulk**3, 0.0
        for face in self.survey.faces.values():
            squares = face.area / self.on(face) ** 2
            count += squares * (1 - self.on(face) / bulk)
            prisms += TRIANGLES * squares * layers * (self.roles[face.number] == "load")
        for face in self._jets:
            along = np.linspace(0, min(self.survey.extent, self.cell / ALONG_JET), 200)
            size = self.on(face) + ALONG_JET / self.resolution * along
            width = face.diameter / 2 + SPREAD * along + size * self.resolution / (2 * OFF_JET)
            count += (math.pi * width**2 * (size**-3 - bulk**-3).clip(0)).sum() * along[1]
        return round(TETRAHEDRA * count + prisms)

    def apply(self, gmsh: Any, surfaces: dict[int, list[int]], *, smooth: bool) -> None:
        """Set gmsh's options and size fields. Only of `smooth` faces can it judge the curvature itself."""
        faces, bulk = self.survey.faces.values(), self._bulk
        options = {"Max": bulk, "Min": min(bulk / SMALLEST, *map(self.on, faces)), "ExtendFromBoundary": 0}
        for name, value in (options | {"FromCurvature": self._around * smooth}).items():
            gmsh.option.setNumber(f"Mesh.MeshSize{name}", value)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
        fields = gmsh.model.mesh.field

        def add(kind: str, **entries: Any) -> int:
            tag = fields.add(kind)
            for key, value in entries.items():
                getattr(fields, SETTERS.get(type(value), "setNumber"))(tag, key, value)
            return tag

        curves, areas = ([tag for _, tag in gmsh.model.getEntities(dimension)] for dimension in (1, 2))
        reach = self.cell / OFF_JET
        every = [add("Extend", CurvesList=curves, SurfacesList=areas, DistMax=reach, SizeMax=bulk)]
        for size in {self.on(face) for face in faces} - {bulk}:
            tags = [tag for face in faces if self.on(face) == size for tag in surfaces[face.number]]
            every.append(add("Constant", SurfacesList=tags, VIn=size))
        for face in self._jets:
            samples = int(np.clip(face.rim / self.on(face) / 2, 6, 200))
            distance = add("Distance", SurfacesList=surfaces[face.number], Sampling=samples)
            every.append(add("MathEval", F=self._in_jet(face, f"F{distance}")))
        fields.setAsBackgroundMesh(add("Min", FieldsList=every))

    @property
    def _bulk(self) -> float:
        return self.cell / self.resolution

    @property
    def _around(self) -> float:
        return max(AROUND * self.resolution, LEAST_AROUND)

    @property
    def _jets(self) -> list[Face]:
        inlets = (face for face in self.survey.faces.values() if self.roles[face.number] == "inlet")
        return [face for face in inlets if self.on(face) < self._bulk]

    def _in_jet(self, face: Face, distance: str) -> str:
        """The size in and beside a cone on the face, as an expression of the distance from that."""
        terms = zip("xyz", face.centre, self.streams.get(face.number, face.normal), strict=True)
        along = f"abs({'+'.join(f'({axis}-({at:.9f}))*({part:.9f})' for axis, at, part in terms)})"
        beside = f"max(0,sqrt(max(0,{distance}^2-{along}^2))-{SPREAD}*{along})"
        return f"{self.on(face):.9f}+({ALONG_JET}*{along}+{OFF_JET}*{beside})/{self.resolution:.9f}"
