"""A mesh from gmsh: a file that it reads, or a script."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from meshing._cells import FACES, as_faces
from meshing._gmsh import session
from meshing._own_mesh.named_mesh import NamedMesh, joined

MSH_HEADERS = (b"$MeshFormat", b"$NOD", b"$Comments")
OTHER_SUFFIXES = (".unv", ".cgns")
"""gmsh picks its reader by these endings, and so never takes such a file for a script."""


def read_msh(content: bytes, scratch: Path) -> NamedMesh:
    """gmsh would run as a script an MSH file whose first line it does not know."""
    content = content.lstrip()
    if not content.startswith(MSH_HEADERS):
        raise ValueError(
            "it does not begin with $MeshFormat, so it is no gmsh mesh, and gmsh would run it as a script. "
            "A script can start any program: it must be named .geo, and needs --allow-code"
        )
    mesh = read_alone(content, ".msh", scratch)
    if not mesh.groups and re.search(rb"\$PhysicalNames[^$]*\n2 ", content):
        raise ValueError(
            "it lists named surfaces, but no face belongs to one. Version 2 drops those tags when it is "
            "saved with Mesh.SaveAll = 1 ('Save all elements'); save it without that option, or as version 4"
        )
    return mesh


def read_alone(content: bytes, suffix: str, scratch: Path) -> NamedMesh:
    """gmsh runs any `NAME.opt` beside the file that it opens, so it gets a copy, alone in a folder."""
    (copy := scratch / "alone" / f"mesh{suffix}").parent.mkdir()
    copy.write_bytes(content)
    with session() as gmsh:
        try:
            gmsh.open(str(copy))
        except Exception as error:
            raise ValueError(f"gmsh cannot read it: {str(error).replace(str(copy), 'the file')}") from None
        return named_mesh(gmsh.model)


def run_script(path: Path, resolution: float) -> NamedMesh:
    """Run a script and mesh its volumes, unless it has done so itself."""
    with session() as gmsh:
        options, factor = gmsh.option, 1 / resolution
        options.setNumber("Mesh.MeshSizeFactor", factor)
        options.setNumber("Mesh.FlexibleTransfinite", resolution != 1)
        try:
            gmsh.merge(str(path))
            if (own := options.getNumber("Mesh.MeshSizeFactor")) != factor:
                options.setNumber("Mesh.MeshSizeFactor", own * factor)
            if not len(gmsh.model.mesh.getElementTypes(3)):
                gmsh.model.mesh.generate(3)
        except Exception as error:
            raise ValueError(f"gmsh reports: {error}") from None
        return named_mesh(gmsh.model)


def named_mesh(model: Any) -> NamedMesh:
    """The cells of the physical volumes, or all cells if there is none; a group per physical surface."""
    tags, points = nodes(model.mesh)
    volumes = {
        tag for group in model.getPhysicalGroups(3) for tag in model.getEntitiesForPhysicalGroup(*group)
    }
    cells = joined(
        (rows.shape[1], np.searchsorted(tags, rows))
        for volume in sorted(volumes) or [-1]
        for rows in elements(model.mesh, 3, volume)
    )
    if cells.keys() - FACES.keys():
        raise ValueError("only tetrahedra, pyramids, prisms and hexahedra can be used")
    groups = joined(
        (model.getPhysicalName(*group) or str(group[1]), as_faces(np.searchsorted(tags, rows)))
        for group in model.getPhysicalGroups(2)
        for surface in model.getEntitiesForPhysicalGroup(*group)
        for rows in elements(model.mesh, 2, surface)
    )
    return NamedMesh(points, cells, groups)


def nodes(mesh: Any) -> tuple[np.ndarray, np.ndarray]:
    """All nodes' tags, rising, and their places."""
    tags, coordinates, _ = mesh.getNodes()
    order = np.argsort(tags)
    return tags[order], coordinates.reshape(-1, 3)[order]


def elements(mesh: Any, dimension: int, entity: int) -> Iterator[np.ndarray]:
    """The corner nodes of an entity's elements, a block per type."""
    kinds, _, blocks = mesh.getElements(dimension, entity)
    for kind, block in zip(kinds, blocks, strict=True):
        _, _, _, per_element, _, corners = mesh.getElementProperties(kind)
        yield block.reshape(-1, per_element)[:, :corners]
