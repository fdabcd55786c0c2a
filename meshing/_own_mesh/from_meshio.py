"""A mesh from meshio, whose formats each have their own way of naming a boundary."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from meshing._cells import Cells, as_faces, boundary_faces
from meshing._own_mesh import abaqus
from meshing._own_mesh.named_mesh import NamedMesh, joined

VOLUMES = {"tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8}
SURFACES = {"triangle": 3, "quad": 4}
TAGS = re.compile(r"(physical|cell_tags|:ref|:tag|:index|:material|CellEntityIds)$")
"""The arrays in which gmsh, MED, Medit, Nastran, UGRID, SU2, Netgen and AVS keep a face's group."""
ALLOWED = (
    ".step, .iges, .brep, .stl; a polyMesh's folder; .msh (gmsh or Fluent), .cas, .unv, .cgns, .neu, "
    ".vrt, .fpma, .inp, .med, .su2, .vol, .e, .exo, .vtu, .vtk, .xdmf, .mesh, .meshb; .geo"
)
"""Those that are tested to keep a boundary's names."""

Groups = Iterator[tuple[str, np.ndarray]]


def read(path: Path) -> NamedMesh:
    """Names come from sets of faces, else from tags on faces, else from sets of nodes."""
    mesh = _open(path)
    volumes = [block for block in mesh.cells if block.dim == 3 or block.type.startswith("polyhedron")]
    if other := {block.type for block in volumes if _shape(block) not in VOLUMES}:
        raise ValueError(f"it has cells of type {min(other)}; allowed: {', '.join(VOLUMES)}, of any order")
    cells = joined((VOLUMES[_shape(block)], block.data[:, : VOLUMES[_shape(block)]]) for block in volumes)
    faces = {
        number: as_faces(block.data[:, : SURFACES[_shape(block)]])
        for number, block in enumerate(mesh.cells)
        if _shape(block) in SURFACES
    }
    groups = joined(_face_sets(mesh, faces)) or joined(_tagged(mesh, faces, path))
    return NamedMesh(np.asarray(mesh.points, float), cells, groups or joined(_node_sets(mesh, cells)))


def _open(path: Path) -> Any:
    import meshio

    known = meshio.extension_to_filetypes
    formats = [
        name for suffix, names in known.items() if path.name.lower().endswith(suffix) for name in names
    ]
    if not formats:
        raise ValueError(f"its ending names no mesh format. Allowed: {ALLOWED}")
    try:
        return abaqus.read(path) if formats == ["abaqus"] else meshio.read(path)
    except ImportError as error:
        raise ValueError(f"meshio needs the Python package {error.name} for it; install that") from None
    except (Exception, SystemExit) as error:
        detail = "" if isinstance(error, SystemExit) else f" ({type(error).__name__}: {error})"
        raise ValueError(f"meshio cannot read it as {formats[0]}{detail}") from None


def _shape(block: Any) -> str:
    """A cell type without its order."""
    return block.type.rstrip("0123456789")


def _face_sets(mesh: Any, faces: dict[int, np.ndarray]) -> Groups:
    for name, members in mesh.cell_sets.items():
        for number, rows in enumerate(members):
            if number in faces and rows is not None and not name.startswith("gmsh:"):
                yield abaqus.set_name(name), faces[number][np.asarray(rows, int)]


def _tagged(mesh: Any, faces: dict[int, np.ndarray], path: Path) -> Groups:
    """A tag that has no name in the file is named by its number."""
    whole = [key for key, blocks in mesh.cell_data.items() if all(map(_is_tags, blocks))]
    keys = [key for key in whole if TAGS.search(key)] or whole
    if not faces or not keys:
        return
    if len(keys) > 1:
        raise ValueError(f"any of its arrays {', '.join(keys)} might mark the patches; keep only one")
    names = _tag_names(mesh, keys[0], path)
    for number, block in faces.items():
        tags = np.ravel(mesh.cell_data[keys[0]][number]).astype(int)
        for tag in np.unique(tags):
            for name in names.get(tag, [str(tag)]):
                yield name, block[tags == tag]


def _is_tags(values: np.ndarray) -> bool:
    return values.size == len(values) and values.dtype.kind in "iuf" and bool((values % 1 == 0).all())


def _tag_names(mesh: Any, key: str, path: Path) -> dict[int, list[str]]:
    if key == "cell_tags" and getattr(mesh, "cell_tags", None):
        return {0: [], **mesh.cell_tags}
    if key == "su2:tag":
        return dict(_su2_markers(path))
    listed = {
        int(entry[0]): [name]
        for name, entry in mesh.field_data.items()
        if np.shape(entry) == (2,) and entry[1] == 2
    }
    if listed or "-" not in key:
        return listed
    # meshio saves sets to VTK and XDMF as one array, whose name is theirs joined by hyphens.
    highest = max(int(block.max(initial=0)) for block in mesh.cell_data[key])
    names = key.split("-")
    return {-1: []} | ({tag: [name] for tag, name in enumerate(names)} if len(names) == highest + 1 else {})


def _su2_markers(path: Path) -> Iterator[tuple[int, list[str]]]:
    """meshio drops a marker's name, and counts on from the last number instead."""
    tag = 0
    for name in re.findall(r"^\s*MARKER_TAG\s*=\s*(.*\S)", path.read_text(encoding="utf-8"), re.MULTILINE):
        tag = int(name) if name.isdecimal() else tag + 1
        yield tag, [name]


def _node_sets(mesh: Any, cells: Cells) -> Groups:
    """A boundary face belongs to the smallest set that holds all of its nodes."""
    if not cells:
        return
    faces = boundary_faces(cells)
    sets = joined((abaqus.set_name(name), nodes) for name, nodes in mesh.point_sets.items())
    for name, nodes in sorted(sets.items(), key=lambda item: len(item[1])):
        if len(nodes) < len(mesh.points):
            held = (np.isin(faces, nodes) | (faces < 0)).all(axis=1)
            yield name, faces[held]
            faces = faces[~held]
