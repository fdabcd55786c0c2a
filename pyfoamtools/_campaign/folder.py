"""A run directory while it is being worked in: whose it is, who holds it, and the request to stop."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from furnacebase.contracts.mesh import find_mesh
from furnacebase.contracts.run import MESHES, POINTS, Record, check_formats, read_campaign, read_records
from furnacebase.errors import InputError
from furnacebase.output.files import check_folder
from pyfoamtools._campaign import lock
from pyfoamtools._own_case.keys import READY

LOCK = ".furnacefoam.lock"
"""Also the mark of a folder of ours."""
STOP = ".furnacefoam.stop"
MESH_FILES = ("points", "faces", "owner", "neighbour", "boundary")
GRACE_S = 120
"""How long solvers get to write their fields when asked to stop."""


def check_ours(directory: Path) -> None:
    """Refuse anything but a new or empty folder, or one that `run` wrote in a format that we know."""
    check_folder(directory, empty=not (read_campaign(directory) or (directory / LOCK).exists()))
    check_formats(directory)


@contextmanager
def held(directory: Path) -> Iterator[None]:
    """Be the only `run` in the folder."""
    check_ours(directory)
    directory.mkdir(parents=True, exist_ok=True)
    try:
        with lock.locked(directory / LOCK):
            yield
    except lock.HeldError as other:
        raise InputError(
            f"{directory}: another `run` is already working here ({other}); "
            "follow it with `furnacefoam status`, or stop it with `furnacefoam cancel`"
        ) from None


def holder(directory: Path) -> str | None:
    """The living `run` that holds the folder, in words."""
    return lock.holder(directory / LOCK)


def stop_requested(directory: Path) -> bool:
    return (directory / STOP).exists()


def mesh_directory(directory: Path, mesh: str) -> Path:
    return directory / MESHES / mesh


def has_mesh(directory: Path, mesh: str) -> bool:
    path = mesh_directory(directory, mesh)
    try:
        if (path / READY).exists():
            return True
        return bool(find_mesh(path)) and all((path / "constant/polyMesh" / n).exists() for n in MESH_FILES)
    except OSError:  # it is not built over; its points fail, and name the file
        return True


def counted_cells(directory: Path, mesh: str) -> int:
    """Of a user's case, whose estimate may be far out; 0 for any other mesh, and where they are not known."""
    try:
        return int((mesh_directory(directory, mesh) / READY).read_text())
    except (OSError, ValueError):
        return 0


def all_records(directory: Path) -> dict[str, Record]:
    """The readable records of every point in the folder, those of earlier sweeps too."""
    return read_records(directory, sorted(path.name for path in (directory / POINTS).glob("p*")))
