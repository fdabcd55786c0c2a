"""The two jobs on a CAD file, each for a process of its own: surveying it, and filling it with cells."""

import math
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from meshing._cells import face_sizes, place, rim_edges
from meshing._gmsh import session
from meshing._own_mesh.cad.shells import Shells
from meshing._own_mesh.cad.sizes import Sizes
from meshing._own_mesh.cad.solids import Solids
from meshing._own_mesh.cad.survey import Survey
from meshing._own_mesh.from_gmsh import elements, named_mesh, nodes
from meshing._own_mesh.named_mesh import NamedMesh
from meshing._own_mesh.read import CAD_FORMATS

HXT = 10
CORNER = math.radians(58)
"""A rim that turns by more at one node is not round there."""
Copies = dict[int, tuple[int, np.ndarray]]
"""For a periodic face: the face whose cells it copies, and the 4 by 4 map from that one to it."""


def survey(scratch: Path, path: Path, cut: Collection[int | str]) -> Survey:
    if (kind := CAD_FORMATS[path.suffix.lower()]) == "stl":
        return Shells(path).survey()
    with session() as gmsh:
        return Solids(gmsh, path, kind, scratch, cut).survey()


def fill(
    scratch: Path,
    path: Path,
    cut: Collection[int | str],
    patches: dict[str, list[int]],
    sizes: Sizes,
    copies: Copies,
) -> NamedMesh:
    """Tetrahedra, with a group of faces for each patch."""
    kind = CAD_FORMATS[path.suffix.lower()]
    with session() as gmsh:
        mesh = gmsh.model.mesh
        surfaces = (
            Shells(path).add_to(gmsh) if kind == "stl" else Solids(gmsh, path, kind, scratch, cut).surfaces
        )
        sizes.apply(gmsh, surfaces, smooth=kind != "stl")
        gmsh.option.setNumber("Mesh.Algorithm3D", HXT)
        try:
            for number, (source, matrix) in copies.items():
                mesh.setPeriodic(2, surfaces[number], surfaces[source], matrix.ravel())
            mesh.generate(2)
            for number in (number for number, role in sizes.roles.items() if role == "inlet"):
                _restore_area(mesh, surfaces[number], sizes.survey.faces[number].area)
            gmsh.option.setNumber("Mesh.MeshOnlyEmpty", 1)  # or an STL's faces are meshed again
            mesh.generate(3)
        except Exception as error:
            raise ValueError(f"gmsh cannot mesh it{_where(mesh)}: {error}. Try a smaller cell_m") from None
        for index, numbers in enumerate(patches.values(), start=1):
            gmsh.model.addPhysicalGroup(2, [tag for number in numbers for tag in surfaces[number]], index)
        filled = named_mesh(gmsh.model)
    return replace(filled, groups=dict(zip(patches, filled.groups.values(), strict=True)))


def _restore_area(mesh: Any, surfaces: list[int], area: float) -> None:
    """Bulge the curved parts of an inlet's rim until its facets have the true area.

    The gas's velocity being right, its mass flow and its momentum are then right too.
    """
    tags, points = nodes(mesh)
    faces = np.searchsorted(
        tags, np.concatenate([rows for tag in surfaces for rows in elements(mesh, 2, tag)])
    )
    first, second = rim_edges(faces).T
    along = points[second] - points[first]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    bulge = np.zeros_like(points)
    np.add.at(bulge, second, along)
    np.add.at(bulge, first, -along)
    turn = np.linalg.norm(bulge, axis=1)
    bulge[(turn < 1e-6) | (turn > 2 * math.sin(CORNER / 2))] = 0  # straight edges and corners stay
    step, now = 1e-3 * math.sqrt(area), face_sizes(points, faces).sum()
    gain = face_sizes(points + step * bulge, faces).sum() - now
    if gain and 0 < (steps := (area - now) / gain) < 100:
        for node in np.flatnonzero(bulge.any(axis=1)):
            mesh.setNode(tags[node], points[node] + steps * step * bulge[node], [])


def _where(mesh: Any) -> str:
    return next((f" at {place(mesh.getNode(tag)[0])}" for tag in mesh.getLastNodeError()), "")
