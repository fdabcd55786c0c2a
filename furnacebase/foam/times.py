"""The folders of a case: its pieces, its regions, and which of its times are whole."""

import math
import os
import re
from collections.abc import Collection
from pathlib import Path

from furnacebase.errors import InputError
from furnacebase.foam.files import is_whole, locate
from furnacebase.foam.piece import Piece

_TIME = re.compile(r"-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
_COLLATED = re.compile(r"processors(\d+)(?:_(\d+)-(\d+))?")
_ALWAYS_WRITTEN = {"U", "p", "T"}


def time_names(root: Path) -> list[str]:
    """Every folder of `root` that is named like a time, rising."""
    return sorted((name for name in _listing(root, folders=True) if _TIME.fullmatch(name)), key=float)


def file_names(folder: Path) -> dict[str, str]:
    """The files in a time's folder: the stored name of each, by its name without `.gz`."""
    names = _listing(folder, folders=False)
    return {name.removesuffix(".gz"): name for name in sorted(names, reverse=True) if name[0] != "."}


def processor_folders(case: Path) -> list[tuple[Path, int | None]]:
    """The folder of each processor in order, with its block where the case is collated."""
    names = _listing(case, folders=True)
    ranks = sorted(int(name[9:]) for name in names if re.fullmatch(r"processor\d+", name))
    choices: dict[int, dict[int, tuple[Path, int | None]]] = {}
    for match in filter(None, map(_COLLATED.fullmatch, names)):
        total, first = int(match[1]), int(match[2] or 0)
        for rank in range(first, int(match[3] or total - 1) + 1):
            choices.setdefault(total, {})[rank] = (case / match[0], rank - first)
    plain: dict[int, tuple[Path, int | None]] = {rank: (case / f"processor{rank}", None) for rank in ranks}
    candidates = [*choices.items(), *([(ranks[-1] + 1, plain)] if ranks else [])]
    if not candidates:
        return []
    total, folders = max(candidates, key=lambda item: latest(item[1][min(item[1])][0]))
    if missing := [rank for rank in range(total) if rank not in folders]:
        raise InputError(f"{case}: the folder of processor {missing[0]} is missing")
    return [folders[rank] for rank in range(total)]


def latest(root: Path) -> float:
    """The last time in a folder, whole or not."""
    return max(map(float, time_names(root)), default=-math.inf)


def region_names(root: Path) -> list[str]:
    """The regions that have a mesh of their own."""
    folders = (root / "constant" / name for name in _listing(root / "constant", folders=True))
    return sorted(folder.name for folder in folders if locate(folder / "polyMesh" / "boundary"))


def fault(pieces: list[Piece], time: str, fields: Collection[str] = ()) -> str | None:
    """Why a time is not whole, or None. Gzipped files are unzipped only if in `fields`, or if it is empty."""
    stored = [file_names(piece.root / time / piece.region) for piece in pieces]
    expected = set(fields).union(_solved_fields(pieces[0], time), *stored)
    for piece, names in zip(pieces, stored, strict=True):
        folder = piece.root / time / piece.region
        if missing := sorted(expected - names.keys()):
            return f"{folder} lacks {', '.join(missing)}"
        if not names:
            return f"{folder} holds no field"
        for name, file in names.items():
            skip = fields and name not in fields and file != name and (folder / file).stat().st_size > 0
            if not skip and not is_whole(folder / file, piece.block):
                return f"{folder / file} is cut short"
    return None


def _solved_fields(piece: Piece, time: str) -> set[str]:
    """The fields that the solver writes every time: those of both the first time and the previous one."""
    earlier = [name for name in time_names(piece.root) if float(name) < float(time)]
    if not earlier:
        return set()
    first, previous = (
        set(file_names(piece.root / name / piece.region)) for name in (earlier[0], earlier[-1])
    )
    if float(earlier[0]) != 0 or len(earlier) == 1:
        return first & ({"T"} if piece.region else _ALWAYS_WRITTEN)  # a solid often has an idle U at time 0
    return first & previous


def _listing(folder: Path, *, folders: bool) -> list[str]:
    try:
        with os.scandir(folder) as entries:
            return [entry.name for entry in entries if (entry.is_dir() if folders else entry.is_file())]
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
