"""The files of a user's case that make a point: which they are, their hash, and reading and copying them."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from furnacebase.contracts.mesh import MESH_FILE
from furnacebase.contracts.point import CONDITIONS_FILE
from furnacebase.contracts.run import CAMPAIGN, RECORD
from furnacebase.errors import InputError
from furnacebase.foam.entries import Entries
from furnacebase.foam.expansion import Expansion
from furnacebase.foam.files import content, locate, open_file
from furnacebase.foam.parser import Parser
from furnacebase.foam.times import time_names
from furnacebase.nested import digest

MOST_FILES = 20_000
MOST_BYTES = 20 * 10**9
ORIGINAL = "0.orig"
ELF = b"\x7fELF"
"""Begins a compiled program."""
_BOM = b"\xef\xbb\xbf"
_OUTPUT = re.compile(
    r"processors?\d.*|postProcessing|dynamicCode|VTK|EnSight|extract|logs?(\..*)?|PyFoam.*|0\.org"
    r"|.*\.(foam|OpenFOAM|toml|log)"
)
_LITTER = re.compile(r"\..*|.*~|Thumbs\.db|desktop\.ini")

Splice = tuple[int, int, bytes]
"""The bytes that take the place of a span of a file."""
Edits = Mapping[str, Sequence[Splice]]


@dataclass(frozen=True)
class Template:
    """A case as it is at one moment. Names are those in a point, where `0.orig/T.orig` is `0/T`."""

    folder: Path
    start: str
    """The time whose fields a point starts from."""
    stamps: tuple[tuple[str, Path, int, int], ...]
    """Each file's name, place, size and time of change."""

    @cached_property
    def files(self) -> dict[str, Path]:
        return {name: path for name, path, *_ in self.stamps}

    @cached_property
    def digest(self) -> str:
        return f"sha256:{digest({name: _sha256(path) for name, path in self.files.items()})}"

    def name_of(self, text: str) -> str:
        """What a file is called in a point."""
        name = re.sub(rf"^{ORIGINAL}/", "0/", os.path.normpath(text)).removesuffix(".gz")
        return name if name in self.files else name.removesuffix(".orig")

    def parser(self, name: str, edits: Edits) -> Parser:
        if name not in edits:
            return open_file(self.files[name])
        parser = Parser(self.files[name], spliced(self.files[name], edits[name]))
        parser.read_header()
        return parser

    def read(self, name: str, edits: Edits, opened: list[str] | None = None) -> Entries:
        """A dictionary as a point will have it; empty if there is none. `opened` gets what it includes."""
        if name not in self.files:
            return {}

        def opener(path: Path) -> Parser:
            if (included := self.name_of(os.path.relpath(path, self.folder))) not in self.files:
                return open_file(path)
            if opened is not None:
                opened.append(included)
            return self.parser(included, edits)

        return Expansion(self.files[name], opener).entries(self.parser(name, edits).statements())

    def copy(self, target: Path, start: Path) -> None:
        """Copy the first time's files into `start`, and all others into `target`."""
        for name, source in self.files.items():
            head, _, rest = name.partition("/")
            path = start / rest if head == self.start else target / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if head == "system":  # unzipped, as entries are appended to some
                path.write_bytes(content(source))
            else:
                shutil.copyfile(source, f"{path}.gz" if source.suffix == ".gz" else path)


def read_template(folder: Path, named: Sequence[str]) -> Template:
    """`named` are the top folders of the files that are edited: a time among them is the start."""
    if not locate(folder / "system/controlDict"):
        what = "it has no system/controlDict" if folder.is_dir() else "no such folder"
        raise InputError(f"case.folder = {str(folder)!r}: {what}; give the folder of an OpenFOAM case")
    times = time_names(folder)
    source = _start(folder, times, named)
    start, size = "0" if source == ORIGINAL else source, 0
    stamps: dict[str, tuple[Path, int, int]] = {}
    unwanted = {*times, ORIGINAL, RECORD, MESH_FILE, CONDITIONS_FILE} - {source}
    for top in sorted(folder.iterdir()):
        if top.name in unwanted or _OUTPUT.fullmatch(top.name):
            continue
        for path in _walk(top, (folder.resolve(),)):
            name = path.relative_to(folder).as_posix().removesuffix(".gz")
            if top.name == source:
                name = start + name.removeprefix(source)
            status = path.stat()
            stamps.setdefault(name, (path, status.st_size, status.st_mtime_ns))
            if (size := size + status.st_size) > MOST_BYTES or len(stamps) > MOST_FILES:
                raise InputError(
                    f"case.folder = {str(folder)!r} passes the limit of {MOST_FILES:,} files or "
                    f"{MOST_BYTES / 1e9:g} GB, at {top.name}; move out what the solver does not need"
                )
    for name in [name for name in stamps if name.endswith(".orig") and name[:-5] not in stamps]:
        stamps[name[:-5]] = stamps.pop(name)
    return _known(Template(folder, start, tuple((name, *stamp) for name, stamp in stamps.items())))


def spliced(path: Path, splices: Sequence[Splice]) -> bytes:
    data = bytes(content(path))
    for start, stop, text in sorted(splices, reverse=True):
        data = data[:start] + text + data[stop:]
    return data


def apply(folder: Path, edits: Edits) -> None:
    """Edit the files of a copy, and mend what Windows has left in them that OpenFOAM or a shell refuses."""
    for name, splices in edits.items():
        stored = locate(folder / name) or folder / name
        data = spliced(stored, splices)
        stored.unlink()
        (folder / name).write_bytes(data)
    for path in filter(Path.is_file, [*folder.glob("[!.]*"), *folder.glob("[!.]*/**/*")]):
        with path.open("rb") as file:
            head = file.read(5)
        if head.removeprefix(_BOM).startswith(b"#!"):
            path.write_bytes(path.read_bytes().removeprefix(_BOM).replace(b"\r\n", b"\n"))
            path.chmod(0o755)
        elif head.startswith(ELF):  # the copy has lost its mode
            path.chmod(0o755)
        elif head.startswith(_BOM):
            path.write_bytes(path.read_bytes().removeprefix(_BOM))


def _start(folder: Path, times: list[str], named: Sequence[str]) -> str:
    has_original = (folder / ORIGINAL).is_dir()
    edited = sorted({name for name in named if name in times or (name == ORIGINAL and has_original)})
    if len(edited) > 1:
        raise InputError(f"case.set names files of {' and '.join(edited)}, but a point starts from one time")
    if edited:
        return edited[0]
    if has_original and not (times and float(times[0]) <= 0):
        return ORIGINAL
    if not times:
        raise InputError(f"case.folder = {str(folder)!r}: it has no fields to start from, in 0 or {ORIGINAL}")
    return times[0]


def _walk(path: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    """Links are followed, but not in a circle. A campaign's folder is no part of the case that holds it."""
    if _LITTER.fullmatch(path.name):
        return
    if path.is_file():
        yield path
    elif path.is_dir() and not (path / CAMPAIGN).exists():
        if any(folder.is_relative_to(path.resolve()) for folder in above):
            raise InputError(f"{path}: this link leads to a folder that holds it; remove it")
        for inner in sorted(path.iterdir()):
            yield from _walk(inner, (*above, path.resolve()))


@lru_cache(maxsize=8)
def _known(template: Template) -> Template:
    """The same object while no file changes, so that it is hashed and searched once."""
    return template


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
