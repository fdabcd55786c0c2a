"""What kind of file a user has given, and reading it once."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from furnacebase.foam.files import locate
from meshing._own_mesh.apart import Result, apart

SCRIPT_SUFFIXES = (".geo", ".geo_unrolled")
CAD_FORMATS = {".step": "step", ".stp": "step", ".iges": "iges", ".igs": "iges", ".brep": "brep"}
CAD_FORMATS |= {".brp": "brep", ".stl": "stl", ".stlb": "stl"}
POLY_MESH = ("points", "faces", "owner", "neighbour", "boundary")
MAX_BYTES = 1_000_000_000
MAX_CAD_BYTES = 100_000_000
BYTES_PER_SECOND = 200_000
"""A reader that is slower than this, past its first minute, is taken to hang. CAD gets five times as long."""


def is_script(path: Path) -> bool:
    return path.suffix.lower() in SCRIPT_SUFFIXES


def is_cad(path: Path) -> bool:
    return path.suffix.lower() in CAD_FORMATS


def parts_of(path: Path) -> list[Path]:
    """The file itself; or the files of the polyMesh that a folder is, or that it holds as a case does."""
    if not path.is_dir():
        return [path]
    for folder in (path, path / "polyMesh", path / "constant/polyMesh"):
        if locate(folder / "faces"):
            return [locate(folder / name) or folder / name for name in POLY_MESH]
    return []


def check_file(path: Path) -> int:
    """Its size in bytes."""
    if not (parts := parts_of(path)):
        raise ValueError("the folder is no polyMesh, and holds no constant/polyMesh")
    if lost := [part.name for part in parts if not part.is_file()]:
        raise ValueError(
            f"its polyMesh lacks the file {lost[0]}"
            if path.is_dir()
            else "there is no such file; a relative name starts from the case file's folder"
        )
    size, limit = sum(part.stat().st_size for part in parts), MAX_CAD_BYTES if is_cad(path) else MAX_BYTES
    if size > limit:
        raise ValueError(f"it has {size / 1e9:.2g} GB, past the limit of {limit / 1e9:g} GB")
    return size


def read(reader: Callable[..., Result], path: Path, *arguments: Any) -> Result:
    """What a reader makes of a file of data. Nothing in the file is ever run."""
    version = check_file(path), max(part.stat().st_mtime_ns for part in parts_of(path))
    if isinstance(found := _read(reader, path.absolute(), arguments, *version), ValueError):
        raise found
    return found


@lru_cache(maxsize=2)
def _read(reader: Callable[..., Any], path: Path, arguments: tuple, size: int, _modified: int) -> Any:
    try:
        return apart(
            reader, path, *arguments, timeout=(60 + size / BYTES_PER_SECOND) * (5 if is_cad(path) else 1)
        )
    except ValueError as error:
        return error
