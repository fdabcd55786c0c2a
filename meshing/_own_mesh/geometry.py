"""A user's mesh or CAD file as a geometry."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from furnacebase.contracts.mesh import CadFace, MeshDescription
from meshing._cells import face_sizes, right_handed, write_cells
from meshing._geometry import Finish, Geometry, MeshOptions
from meshing._own_mesh.apart import apart
from meshing._own_mesh.boundary import check_connected, patch_faces
from meshing._own_mesh.cad.shape import Shape
from meshing._own_mesh.convert import convert
from meshing._own_mesh.description import Boundary
from meshing._own_mesh.inputs import METRES, Inputs
from meshing._own_mesh.named_mesh import NamedMesh
from meshing._own_mesh.poly_mesh import PolyMesh
from meshing._own_mesh.read import check_file, is_cad, is_script, parts_of, read
from meshing._wall_cell import load_speed, viscous_length

SCRIPT_CELLS = 20_000
"""A guess, since a script is not run to be counted."""
FIRST_CELL = {"resolved": 1, "functions": 90}
"""In viscous lengths."""
USUAL_LAYERS = {"resolved": 13, "functions": 2}
LEAST_RE = 1000

Mesh = NamedMesh | PolyMesh


class OwnMesh(Inputs, Geometry):
    """A mesh, a gmsh script or a CAD file of the user's, and the role of each of its patches."""

    def files(self) -> dict[str, Path]:
        return {"file": self.file}

    def parts(self, path: Path) -> list[Path]:
        return parts_of(path)

    def runs_code(self) -> bool:
        return is_script(self.file)

    def grid_defaults(self, options: MeshOptions) -> dict[str, str | float]:
        """A ready mesh can be halved, and cannot be coarsened."""
        if not self._ready:
            return {}
        return {"grid_ratio": 2, "grid_level": {1.0: "coarse", 2.0: "medium"}.get(options.resolution, "fine")}

    def first_cell_at(self, wall: str, reynolds: Callable[[float], float]) -> float | None:
        if not (measures := self._measures()):
            return None
        areas, speeds, volume = measures
        speed = load_speed(areas @ speeds**3 / 2, self.length_m, volume, self.reference == "mixing-cup")
        Re = max(speed * reynolds(self.length_m), LEAST_RE)
        return float(f"{FIRST_CELL[wall] * viscous_length(self.length_m, Re):.2g}")

    def flow_area(self, shut: Collection[str]) -> float | None:
        measures = self._measures()
        return float(measures[0] @ measures[1]) / self._share() if measures else None

    def cad_faces(self) -> list[CadFace]:
        if not is_cad(self.file):
            return []
        shape, patches = Shape(self), {}
        with self._blaming_the_file():
            faces, scale = shape.survey.faces.values(), shape.metres
        with suppress(ValueError):
            patches = {face.number: name for name, own in shape.patches.items() for face in own}
        return [
            CadFace(
                *(f.number, f.name, f.solid, f.solid_name, patches.get(f.number, "")),
                *(f.area * scale**2, f.centre * scale, f.points[f.triangles] * scale),
            )
            for f in faces
        ]

    def estimate_cells(self, options: MeshOptions) -> int:
        """All but a script is checked whole here, so that its faults are known before any work."""
        splits, layers = self._splits(options), self.layered * USUAL_LAYERS[options.wall]
        with self._blaming_the_file():
            if self.runs_code():
                check_file(self.file)
                return round(SCRIPT_CELLS * options.resolution**3)
            if is_cad(self.file):
                (shape := Shape(self)).copies()
                return shape.sizes(options.resolution).cells(math.ceil(layers * options.resolution))
            mesh, boundary = self._prepare(self._mesh(1))
            dimensions = boundary.describe().dimensions
        on_load = sum(len(boundary.faces[name]) for name in self.with_role("load"))
        return (mesh.size + layers * on_load) * 2 ** (dimensions * splits)

    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        splits = self._splits(options) - self.finish(options).halvings
        with self._blaming_the_file():
            mesh, boundary = self._prepare(self._mesh(options.resolution))
            description = boundary.describe()
        if isinstance(mesh, PolyMesh):
            for _ in range(splits):
                mesh = mesh.halved()
            mesh.write(path.parent / "constant/polyMesh", mesh.points * METRES[self.unit], boundary.names)
        else:
            patches = {boundary.names[name]: faces for name, faces in boundary.faces.items()}
            write_cells(path, boundary.points, mesh.cells, patches, splits=splits)
        return description

    def finish(self, options: MeshOptions) -> Finish:
        """OpenFOAM halves a flat mesh, as it does so within the plane."""
        return Finish(self._splits(options) if self.with_role("empty", "wedge") else 0, self.layered)

    @property
    def _ready(self) -> bool:
        return not (self.runs_code() or is_cad(self.file))

    def _mesh(self, resolution: float) -> Mesh:
        if self._ready:
            return read(convert, self.file, None)
        if is_cad(self.file):
            return Shape(self).mesh(resolution)
        check_file(self.file)
        return apart(convert, self.file.absolute(), resolution, timeout=None)

    def _measures(self) -> tuple[np.ndarray, np.ndarray, float] | None:
        """For wall layers: each inlet's area and speed, and the gas's volume. Faults are told later."""
        if not self.layered or self.runs_code():
            return None
        inlets, scale = self.with_role("inlet"), METRES[self.unit]
        try:
            if is_cad(self.file):
                shape = Shape(self)
                areas = [sum(face.area for face in shape.patches[name]) for name in inlets]
                volume = shape.survey.volume
            else:
                mesh = self._mesh(1)
                areas = [face_sizes(mesh.points, mesh.groups[name]).sum() for name in inlets]
                volume = mesh.volume
        except (ValueError, OSError, KeyError):
            return None
        speeds = [self.patches[name].speed or 1.0 for name in inlets]
        return np.multiply(areas, scale**2), np.array(speeds), volume * scale**3

    def _share(self) -> float:
        """The mesh's fraction of the whole, before it is built. Faults are told later."""
        with suppress(ValueError):
            if self.fraction == 1 and self._ready and self.with_role("wedge", "periodic"):
                return self._prepare(self._mesh(1))[1].describe().fraction
            if self.fraction == 1 and is_cad(self.file):
                cosines = [(np.trace(matrix[:3, :3]) - 1) / 2 for _, matrix in Shape(self).copies().values()]
                return math.acos(np.clip(min(cosines, default=1), -1, 1)) / math.tau or 1.0
        return self.fraction

    def _splits(self, options: MeshOptions) -> int:
        """How often each edge of a ready mesh is halved."""
        if options.first_cell_m is not None and not self.layered:
            raise ValueError(
                "mesh.first_cell_m cannot change your own mesh; set that height where you make it, or add "
                "wall layers with geometry.layers = true"
            )
        if options.first_cell_m is None and self.layered and self.runs_code():
            raise ValueError("wall layers on a script's mesh need mesh.first_cell_m")
        splits = math.log2(options.resolution) if self._ready else 0.0
        if splits < 0 or not math.isclose(splits, round(splits), abs_tol=1e-9):
            raise ValueError(
                f"mesh.resolution = {options.resolution:g}: a ready mesh is refined by halving its cells, so "
                "allowed are 1, 2, 4, 8 and so on"
            )
        return round(splits)

    def _prepare(self, mesh: Mesh) -> tuple[Mesh, Boundary]:
        if isinstance(mesh, NamedMesh):
            mesh = replace(mesh, cells=right_handed(mesh.points, mesh.cells))
        try:
            faces = patch_faces(mesh, self.patches)
        except ValueError as error:
            raise ValueError(f"[geometry.patches] does not fit it: {error}") from None
        check_connected(mesh)
        points = mesh.points * METRES[self.unit]
        self.check_extent(np.ptp(points[np.concatenate(list(faces.values()))[:, :3].ravel()], axis=0).max())
        return mesh, Boundary(self, points, faces, mesh.size)

    @contextmanager
    def _blaming_the_file(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, OSError) as error:
            raise ValueError(f"file = {str(self.file)!r}: {error}") from None
