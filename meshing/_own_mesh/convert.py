"""A mesh file of any format, read by whichever tool keeps its names."""

import re
from pathlib import Path

import numpy as np

from meshing._own_mesh import from_gmsh, from_meshio, from_openfoam
from meshing._own_mesh.encoding import as_utf8
from meshing._own_mesh.named_mesh import NamedMesh
from meshing._own_mesh.poly_mesh import PolyMesh


def convert(folder: Path, path: Path, resolution: float | None) -> NamedMesh | PolyMesh:
    """The file's mesh, checked for what every later step relies on.

    `folder` is for scratch. Only with a `resolution` is the file run as a script.
    """
    if path.is_dir():
        return from_openfoam.read_folder(path, folder)
    original, suffix = path.read_bytes(), path.suffix.lower()
    if (content := as_utf8(original)) != original:
        path = _recoded(path, content, folder / "recoded")
    if suffix in (".msh", ".cas") and content.lstrip().startswith(b"("):
        return from_openfoam.read_fluent(content, folder)
    if suffix in from_openfoam.CONVERTERS:
        return from_openfoam.read_other(path, folder)
    if resolution is not None:
        mesh = from_gmsh.run_script(path, resolution)
    elif re.fullmatch(r"\.msh\d*", suffix):
        mesh = from_gmsh.read_msh(content, folder)
    elif suffix in from_gmsh.OTHER_SUFFIXES:
        mesh = from_gmsh.read_alone(content, suffix, folder)
    else:
        mesh = from_meshio.read(path)
    _check(mesh)
    return mesh


def _recoded(path: Path, content: bytes, folder: Path) -> Path:
    """A copy with other content, among links to the neighbours that it may include."""
    folder.mkdir()
    for neighbour in set(path.parent.iterdir()) - {path}:
        (folder / neighbour.name).symlink_to(neighbour)
    (folder / path.name).write_bytes(content)
    return folder / path.name


def _check(mesh: NamedMesh) -> None:
    if not mesh.size:
        raise ValueError(
            "it holds no volume cells. The gas must be meshed in three dimensions; "
            "gmsh saves the cells only if they are in a Physical Volume"
        )
    if not mesh.groups:
        raise ValueError(
            "no part of its boundary has a name or a tag. In gmsh, put each patch in a Physical Surface; "
            "a conversion to another format may have lost the names"
        )
    if any(nodes.min() < 0 or nodes.max() >= len(mesh.points) for nodes in mesh.cells.values()):
        raise ValueError("its cells refer to nodes that it does not hold")
    if not np.isfinite(mesh.points).all():
        raise ValueError("some of its nodes' coordinates are not numbers")
