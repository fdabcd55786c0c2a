"""Opening a case's files: plain, gzipped or collated."""

import gzip
import mmap
import re
import zlib
from functools import lru_cache
from pathlib import Path

from furnacebase.errors import InputError
from furnacebase.foam.entries import Entries
from furnacebase.foam.expansion import Expansion
from furnacebase.foam.lists import Buffer, DamagedFileError
from furnacebase.foam.parser import Parser

MAX_UNZIPPED_BYTES = 1 << 33
_MAP_FROM_BYTES = 1 << 22
_FOOTER = re.compile(rb"\n// \*{20,} //\s*$")
_COLLATED = "decomposedBlockData"


def locate(path: Path) -> Path | None:
    """The file as it is stored: under its name, or gzipped."""
    return next((p for p in (path, path.with_name(path.name + ".gz")) if p.is_file()), None)


def open_file(path: Path, block: int | None = None) -> Parser:
    """A parser placed after the header of a file, or of one processor's block of a collated file."""
    stored = locate(path)
    if stored is None:
        raise InputError(f"{path}: no such file")
    parser = Parser(stored, content(stored))
    parser.read_header()
    if parser.header.get("class") != _COLLATED:
        return parser
    inherited = {key.removeprefix("data."): value for key, value in sorted(parser.header.items(), key=_inner)}
    inherited.pop("note", None)
    blocks = _blocks(parser)
    if (block or 0) >= len(blocks):
        raise DamagedFileError(stored, f"it holds only {len(blocks)} processors")
    for start, stop in (blocks[0], blocks[block or 0]):
        parser = Parser(stored, parser.data, start, stop)
        parser.read_header(inherited)
        inherited = {key: value for key, value in parser.header.items() if key != "note"}  # its own sizes
    return parser


def read_entries(parser: Parser, closing: str | None = None) -> Entries:
    """The entries up to a closing mark or the file's end, with includes, macros and `#eval` worked out."""
    block = parser.statements(1, closing) if closing else parser.statements()
    return Expansion(parser.path, open_file).entries(block)


def read_dictionary(path: Path) -> Entries:
    """A dictionary file's entries; none where there is no such file."""
    return read_entries(open_file(path)) if locate(path) else {}


def is_whole(path: Path, block: int | None = None) -> bool:
    """Whether a stored file was written to its end."""
    try:
        if path.suffix != ".gz":
            with path.open("rb") as file:
                file.seek(max(path.stat().st_size - 200, 0))
                if block is None and _FOOTER.search(file.read()):
                    return True
        parser = open_file(path, block)
        if re.match("vol|surface|point", kind := parser.header.get("class", "")) and "::" not in kind:
            return any(key in ("boundaryField", "#include") for key, _ in parser.statements())
        # Other tools' files have no header. One that was cut short begins like a header, or is empty.
        return bool(kind) or not any(
            start.startswith(parser.data[:8]) for start in (b"/*------", b"FoamFile")
        )
    except (InputError, OSError):
        return False


def _inner(item: tuple[str, str]) -> bool:
    return item[0].startswith("data.")


def _blocks(parser: Parser) -> list[tuple[int, int]]:
    """The extent of each processor's block."""
    blocks: list[tuple[int, int]] = []
    while token := parser.token():
        if token.isdecimal():
            parser.expect("(")
            start, stop = parser.position, parser.position + int(token)
            if parser.data[stop : stop + 1] != b")":
                raise DamagedFileError(parser.path, f"the block of processor {len(blocks)} is not closed")
            blocks.append((start, stop))
            parser.position = stop + 1
    return blocks


def content(path: Path) -> Buffer:
    """A stored file's bytes, unzipped."""
    try:
        status = path.stat()
        if path.suffix == ".gz":
            return _unzipped(path, status.st_mtime_ns, status.st_size)
        with path.open("rb") as file:
            if status.st_size < _MAP_FROM_BYTES:
                return file.read()
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise DamagedFileError(path, "the gzip stream is broken") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


@lru_cache(maxsize=2)
def _unzipped(path: Path, *_version: int) -> bytes:
    parts, size = [], 0
    with gzip.open(path) as file:
        while part := file.read(1 << 24):
            parts.append(part)
            if (size := size + len(part)) > MAX_UNZIPPED_BYTES:
                raise InputError(f"{path}: unzips to more than the limit of {MAX_UNZIPPED_BYTES:,} bytes")
    return b"".join(parts)
