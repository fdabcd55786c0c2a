"""A polyMesh: the user's own, or what one of OpenFOAM's converters makes of another program's file."""

import re
from dataclasses import replace
from pathlib import Path

from furnacebase.errors import InputError, RunError
from furnacebase.foam.dictionary import UTILITY_FILES, write_files
from furnacebase.foam.installation import find_openfoam
from meshing._own_mesh.named_mesh import joined
from meshing._own_mesh.poly_mesh import PolyMesh
from meshing._own_mesh.read import parts_of

CONVERTERS = {".neu": "gambitToFoam", ".vrt": "star4ToFoam", ".fpma": "fireToFoam"}
STAR_FILES = (".cel", ".bnd")
ZONE = re.compile(rb"(\((?:39|45)\s*\(\s*(\w+)\s+\S+\s+)([^\s()]+)")
"""A Fluent zone's number and name. The converters take only ASCII names, so they are given none."""


def read_folder(path: Path, scratch: Path) -> PolyMesh:
    (scratch / "constant").mkdir()
    (link := scratch / "constant/polyMesh").symlink_to(parts_of(path)[0].parent)
    try:
        return PolyMesh.read(scratch)
    except InputError as error:
        raise ValueError(str(error).replace(f"{link}/", "")) from None


def read_fluent(content: bytes, scratch: Path) -> PolyMesh:
    """A flat mesh becomes one cell thick."""
    if re.search(rb"\([23]01[023]\s*\(", content):
        raise ValueError("it is a binary Fluent file; write it again without 'Write Binary Files'")
    names = {f"zone{zone[2].decode()}": zone[3].decode(errors="replace") for zone in ZONE.finditer(content)}
    (scratch / "mesh.msh").write_bytes(ZONE.sub(rb"\1zone\2", content))
    flat = re.search(rb"\(2\s+2\s*\)", content)
    mesh = _converted(scratch, "fluentMeshToFoam" if flat else "fluent3DMeshToFoam", "mesh.msh")
    return replace(mesh, rows=joined((names.get(name, name), rows) for name, rows in mesh.rows.items()))


def read_other(path: Path, scratch: Path) -> PolyMesh:
    suffix = path.suffix.lower()
    (scratch / f"mesh{suffix}").symlink_to(path)
    if suffix != ".vrt":
        return _converted(scratch, CONVERTERS[suffix], f"mesh{suffix}")
    for other in path.parent.iterdir():
        if other.stem == path.stem and other.suffix.lower() in STAR_FILES:
            (scratch / f"mesh{other.suffix.lower()}").symlink_to(other)
    return _converted(scratch, CONVERTERS[suffix], "mesh", "-scale", "1")


def _converted(scratch: Path, *command: str) -> PolyMesh:
    write_files(scratch, UTILITY_FILES)
    try:
        find_openfoam().run(command, scratch)
    except RunError as error:
        raise ValueError(str(error).partition("; see ")[0]) from None
    return PolyMesh.read(scratch)
