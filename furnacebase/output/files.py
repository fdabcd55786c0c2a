"""Writing so that nothing is lost: into no folder that is in use, and each file in one step."""

import os
from pathlib import Path

from furnacebase.errors import InputError


def check_folder(path: Path, *, empty: bool = False) -> None:
    """Refuse a path that cannot be made a folder; with `empty`, also a folder that holds anything."""
    existing = next(place for place in (path, *path.absolute().parents) if os.path.lexists(place))
    if not existing.is_dir():
        raise InputError(f"{existing}: this is not a folder; give -o a new or empty folder")
    if empty and existing == path and (other := next(path.iterdir(), None)):
        raise InputError(f"{path} holds {other.name!r}, so it is left alone; give -o a new or empty folder")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace `path` with `content` in one step, or leave it as it was."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with scratch.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        scratch.unlink(missing_ok=True)
