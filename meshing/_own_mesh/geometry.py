"""A user's mesh as a geometry."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from furnacebase.contracts.mesh import MeshDescription
from meshing._cells import Cells, right_handed, write_cells
from meshing._geometry import Geometry, MeshOptions
from meshing._own_mesh.boundary import check_connected, patch_faces
from meshing._own_mesh.description import Boundary
from meshing._own_mesh.inputs import METRES, Inputs
from meshing._own_mesh.named_mesh import NamedMesh
from meshing._own_mesh.read import check_file, is_script, read_mesh, run_script

SCRIPT_CELLS = 20_000
"""A guess, since a script is not run to be counted."""
EXTENT_OVER_LENGTH = (0.1, 1000)


class OwnMesh(Inputs, Geometry):
    """A mesh file or a gmsh script of the user's, and the role of each of its patches."""

    def files(self) -> dict[str, Path]:
        return {"file": self.file}

    def runs_code(self) -> bool:
        return is_script(self.file)

    def grid_defaults(self, options: MeshOptions) -> dict[str, str | float]:
        """A ready mesh can be halved, and cannot be coarsened."""
        if self.runs_code():
            return {}
        return {"grid_ratio": 2, "grid_level": {1.0: "coarse", 2.0: "medium"}.get(options.resolution, "fine")}

    def estimate_cells(self, options: MeshOptions) -> int:
        """A ready mesh is checked whole here, so that its faults are known before any work."""
        splits = self._splits(options)
        with self._blaming_the_file():
            if self.runs_code():
                check_file(self.file)
                return round(SCRIPT_CELLS * options.resolution**3)
            mesh = read_mesh(self.file)
            self._prepare(mesh)[1].describe()
        return mesh.size * 8**splits

    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        splits = self._splits(options)
        with self._blaming_the_file():
            mesh = run_script(self.file, options.resolution) if self.runs_code() else read_mesh(self.file)
            cells, boundary = self._prepare(mesh)
            description = boundary.describe()
        patches = {boundary.names[name]: faces for name, faces in boundary.faces.items()}
        write_cells(path, boundary.points, cells, patches, splits=splits)
        return description

    def _splits(self, options: MeshOptions) -> int:
        """How often each cell is split in eight."""
        if options.first_cell_m is not None:
            raise ValueError(
                "mesh.first_cell_m cannot change your own mesh; set that height where you make it"
            )
        splits = 0.0 if self.runs_code() else math.log2(options.resolution)
        if splits < 0 or not math.isclose(splits, round(splits), abs_tol=1e-9):
            raise ValueError(
                f"mesh.resolution = {options.resolution:g}: a ready mesh is refined by halving its cells, so "
                "allowed are 1, 2, 4, 8 and so on"
            )
        return round(splits)

    def _prepare(self, mesh: NamedMesh) -> tuple[Cells, Boundary]:
        cells = right_handed(mesh.points, mesh.cells)
        try:
            faces = patch_faces(replace(mesh, cells=cells), self.patches)
        except ValueError as error:
            raise ValueError(f"[geometry.patches] does not fit it: {error}") from None
        check_connected(cells)
        points = mesh.points * METRES[self.unit]
        extent = np.ptp(points[np.concatenate(list(faces.values()))[:, :3].ravel()], axis=0).max()
        low, high = EXTENT_OVER_LENGTH
        if not low <= extent / self.length_m <= high:
            raise ValueError(
                f"with unit = {self.unit!r} it is {extent:.4g} m across; allowed are {low:g} to {high:g} "
                f"times length_m = {self.length_m:g}. Is the unit right?"
            )
        return cells, Boundary(self, points, faces)

    @contextmanager
    def _blaming_the_file(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, OSError) as error:
            raise ValueError(f"file = {str(self.file)!r}: {error}") from None
