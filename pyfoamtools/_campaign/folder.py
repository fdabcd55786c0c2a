"""A run directory while it is being worked in: whose it is, who holds it, and the request to stop."""

import errno
import fcntl
import json
import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil

from furnacebase.contracts.mesh import find_mesh
from furnacebase.contracts.run import MESHES, POINTS, Record, check_formats, read_campaign, read_record
from furnacebase.errors import InputError
from furnacebase.output.files import check_folder

LOCK = ".furnacefoam.lock"
"""Also the mark of a folder of ours."""
STOP = ".furnacefoam.stop"
MESH_FILES = ("points", "faces", "owner", "neighbour", "boundary")
HEARTBEAT_S = 90
"""A lock last touched on another host longer ago than this has lost its holder."""
GRACE_S = 120
"""How long solvers get to write their fields when asked to stop."""
NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


def check_ours(directory: Path) -> None:
    """Refuse anything but a new or empty folder, or one that `run` wrote in a format that we know."""
    check_folder(directory, empty=not (read_campaign(directory) or (directory / LOCK).exists()))
    check_formats(directory)


@contextmanager
def held(directory: Path) -> Iterator[None]:
    """Be the only `run` in the folder. The system frees the lock when its process dies."""
    check_ours(directory)
    directory.mkdir(parents=True, exist_ok=True)
    with (directory / LOCK).open("a+") as file:
        for _ in range(10):  # `status` takes the lock for an instant to see whether it is free
            if (other := _take(file, fcntl.LOCK_EX)) is None:
                break
            time.sleep(0.05)
        else:
            raise InputError(
                f"{directory}: another `run` is already working here ({other}); "
                "follow it with `furnacefoam status`, or stop it with `furnacefoam cancel`"
            )
        try:
            file.truncate(0)
            json.dump({"host": socket.gethostname(), "pid": os.getpid()}, file)
            file.flush()
            yield
        finally:
            file.truncate(0)


def holder(directory: Path) -> str | None:
    """The living `run` that holds the folder, in words."""
    try:
        with (directory / LOCK).open() as file:
            return _take(file, fcntl.LOCK_SH)
    except FileNotFoundError:
        return None


def _take(file: IO[str], mode: int) -> str | None:
    """Lock the file, or say who has it. A cluster's file system may lock within one host, or not at all."""
    file.seek(0)
    try:
        named = json.load(file)
        host, pid = named["host"], int(named["pid"])
    except (ValueError, KeyError, TypeError):
        host, pid = None, 0
    who = f"process {pid} on {host}" if host else "a process that is starting"
    here = host == socket.gethostname()
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno not in NO_LOCKS or (here and psutil.pid_exists(pid)):
            return who
    age = time.time() - os.fstat(file.fileno()).st_mtime
    return f"{who}, seen {age:.0f} s ago" if host and not here and age < HEARTBEAT_S else None


def heartbeat(directory: Path) -> None:
    """Show other hosts that the lock's holder lives."""
    with suppress(OSError):
        os.utime(directory / LOCK)


def stop_requested(directory: Path) -> bool:
    return (directory / STOP).exists()


def mesh_directory(directory: Path, mesh: str) -> Path:
    return directory / MESHES / mesh


def has_mesh(directory: Path, mesh: str) -> bool:
    path = mesh_directory(directory, mesh)
    return bool(find_mesh(path)) and all((path / "constant/polyMesh" / name).exists() for name in MESH_FILES)


def all_records(directory: Path) -> dict[str, Record]:
    """The records of every point in the folder, those of earlier sweeps too."""
    names = sorted(path.name for path in (directory / POINTS).glob("p*"))
    return {name: record for name in names if (record := read_record(directory, name))}
