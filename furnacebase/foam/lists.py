"""Long lists of numbers in a file, decoded only as far as they are asked for."""

import mmap
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from furnacebase.errors import InputError

Buffer = bytes | mmap.mmap
COMMENT = re.compile(rb"//[^\n]*|/\*.*?\*/", re.DOTALL)
_NO_BRACKETS = bytes.maketrans(b"()", b"  ")
_CHUNK = 1 << 22


class DamagedFileError(InputError):
    """A file that ends early or does not hold what it declares."""

    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(f"{path}: {fault}; the file is half-written or damaged")


@dataclass(frozen=True)
class Numbers:
    """`count` items of `width` numbers each, between `start` and `stop` of a file's bytes."""

    path: Path
    data: Buffer
    start: int
    stop: int
    count: int
    width: int
    dtype: np.dtype
    binary: bool

    def read(self, rows: np.ndarray | slice | None = None) -> np.ndarray:
        """All items, a range of them, or those at the rising indices `rows`; as float64 or int64."""
        rows = slice(None) if rows is None else rows
        wide = np.float64 if self.dtype.kind == "f" else np.int64
        if self.binary:
            values = np.frombuffer(self.data, self.dtype, self.count * self.width, self.start)
            return self._shaped(values)[rows].astype(wide)
        wanted = np.arange(*rows.indices(self.count)) if isinstance(rows, slice) else rows
        text = self.text_of(wanted) if len(wanted) < self.count // 2 else None
        values = self.decode(self.data[self.start : self.stop] if text is None else text, wide)
        expected = self.count if text is None else len(wanted)
        if len(values) != expected * self.width:
            raise DamagedFileError(self.path, f"a list does not hold the {self.count} items that it declares")
        return self._shaped(values)[rows] if text is None else self._shaped(values)

    def decode(self, text: bytes, dtype: type) -> np.ndarray:
        """Every number in a stretch of ASCII."""
        text = (COMMENT.sub(b" ", text) if b"/" in text else text).translate(_NO_BRACKETS)
        try:
            return np.fromstring(text, dtype, sep=" ") if text.strip() else np.empty(0, dtype)
        except ValueError:
            raise DamagedFileError(self.path, "a list holds something other than numbers") from None

    def text_of(self, rows: np.ndarray) -> bytes | None:
        """The text of some items of an ASCII list. None where its layout does not tell items apart."""
        if not len(rows):
            return b""
        raw = np.frombuffer(self.data, np.uint8, self.stop - self.start, self.start)
        bracketed = self.data.find(b")", self.start, self.stop) >= 0
        # Each item ends with its bracket. Bare numbers stand one a line, after the list's first line break.
        mark, skip = (ord(")"), 0) if bracketed else (ord("\n"), 1)
        wanted, where = np.unique(np.concatenate([rows - 1, rows]) + skip, return_inverse=True)
        ends, total = _occurrences(raw, mark, wanted)
        if total != self.count + skip or self.data.find(b"/", self.start, self.stop) >= 0:
            return None
        first, last = ends[where].reshape(2, -1) + 1
        if rows[-1] - rows[0] + 1 == len(rows):
            return raw[first[0] : last[-1]].tobytes()
        return raw[ranges(first, last - first)].tobytes()

    def _shaped(self, values: np.ndarray) -> np.ndarray:
        return values if self.width == 1 else values.reshape(-1, self.width)


def ranges(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The integers of many ranges, one after another."""
    ends = np.cumsum(lengths)
    return np.repeat(starts - (ends - lengths), lengths) + np.arange(ends[-1] if len(ends) else 0)


def _occurrences(raw: np.ndarray, mark: int, wanted: np.ndarray) -> tuple[np.ndarray, int]:
    """Where the byte `mark` stands for the `wanted`-th times (-1 for the -1st), and how often in all."""
    places, seen = np.full(len(wanted), -1), 0
    for offset in range(0, len(raw), _CHUNK):
        hits = raw[offset : offset + _CHUNK] == mark
        count = int(np.count_nonzero(hits))
        low, high = np.searchsorted(wanted, [seen, seen + count])
        if high > low:
            places[low:high] = np.flatnonzero(hits)[wanted[low:high] - seen] + offset
        seen += count
    return places, seen
