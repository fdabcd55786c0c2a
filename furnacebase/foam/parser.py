"""OpenFOAM's file syntax, read without touching the long lists.

foamlib decodes every list of a file; a patch's values are a thousandth of that.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np

from furnacebase.foam.lists import Buffer, DamagedFileError, Numbers

BRACES = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
"""Text in braces, nested up to three deep."""

_SPACE = re.compile(rb"(?:\s+|//[^\n]*|/\*.*?\*/|\xef\xbb\xbf)*+", re.DOTALL)
_TOKEN = re.compile(
    rb'"(?:[^"\\]|\\.)*+"|#\{.*?#\}|(?:\$|#eval\s*)%b|[;{}()\[\]]'
    rb'|[A-Za-z_][\w.:]*\([\w.,:()*|+^-]*\)(?=[\s{])|(?:[^\s;{}()\[\]"/]|/(?![/*]))++' % BRACES.encode(),
    re.DOTALL,
)
_CALL = re.compile(rb'\s*("[^"]*"|[^\s(;}]+(?:\s*\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\))?)')
_ARGUMENTS = {"#ifeq": 2} | dict.fromkeys(
    ("#else", "#endif", "#merge", "#overwrite", "#default", "#warn", "#error"), 0
)
_LIST_TYPE = re.compile(r"List<(\w+)>")
_LIST_END = re.compile(rb"\)(?:[\s;)\d]|$)")
_WIDTHS = {"scalar": 1, "label": 1, "vector": 3, "sphericalTensor": 1, "symmTensor": 6, "tensor": 9}
_MAX_DEPTH = 100


class Block(list[tuple[str, Any]]):
    """A dictionary as it is written: each key or directive, with another block or a list of tokens."""

    def __init__(self) -> None:
        super().__init__()
        self.spans: list[tuple[int, int]] = []
        """Where in the file each key ends, and where its statement does."""


class Units(list[Any]):
    """Tokens in square brackets."""


class Parser:
    """A cursor in one file, or in one processor's block of a collated file."""

    def __init__(self, path: Path, data: Buffer, start: int = 0, stop: int | None = None) -> None:
        self.path, self.data, self.position = path, data, start
        self.stop = len(data) if stop is None else stop
        self.header: dict[str, str] = {}

    def read_header(self, inherited: dict[str, str] | None = None) -> None:
        """Pass the `FoamFile` dictionary, which says how numbers are stored."""
        self.header = dict(inherited or {})
        if self.peek() == "FoamFile":
            self.token()
            self.expect("{")
            self.header |= {key: str(value[0]).strip('"') for key, value in self.statements(1) if value}

    def token(self) -> str:
        """The next word, string or punctuation mark; empty at the end of the file."""
        space = _SPACE.match(self.data, self.position, self.stop)
        self.position = space.end() if space else self.position
        match = _TOKEN.match(self.data, self.position, self.stop)
        if not match:
            return ""
        self.position = match.end()
        return match[0].decode(errors="replace")

    def peek(self) -> str:
        position = self.position
        token = self.token()
        self.position = position
        return token

    def expect(self, wanted: str) -> None:
        if (found := self.token()) != wanted:
            raise DamagedFileError(self.path, f"expected '{wanted}', found {found[:20] or 'the end'!r}")

    def count(self) -> int:
        """The length that stands before a list."""
        if not (token := self.token()).isdecimal():
            raise DamagedFileError(self.path, f"expected a list's length, found {token[:20] or 'the end'!r}")
        return int(token)

    def statements(self, depth: int = 0, closing: str = "}") -> Block:
        """Those up to the closing mark, or at depth 0 up to the end of the file."""
        found = Block()
        while (key := self.token()) != (closing if depth else ""):
            if not key or depth > _MAX_DEPTH:
                raise DamagedFileError(self.path, "a dictionary is not closed")
            if key == ";":
                continue
            start = self.position
            if key.startswith("#"):
                found.append((key, self._arguments(key, depth)))
            elif self.peek() == "{":
                found.append((key, self._value(self.token(), depth)))
            else:
                found.append((key, [] if key[0] == "$" else self._values(";", depth)))
            found.spans.append((start, self.position))
        return found

    def numbers(self, kind: str, end: bytes | None = None) -> Numbers | np.ndarray:
        """A list of `kind`. In ASCII it ends with the last bracket before `end` or the end of the file."""
        count, width, dtype = self.count(), _WIDTHS[kind], self._dtype(kind)
        if not count and self.peek() != "(":
            return np.empty((0, width) if width > 1 else 0, dtype)
        if self.peek() == "{":
            self.token()
            item = np.array(self._values("}", 1)[0], dtype)
            return np.broadcast_to(item, (count, *item.shape))
        self.expect("(")
        start, binary = self.position, self.header.get("format") == "binary"
        dtype = self._dtype(kind, start, count) if binary else dtype
        stop = start + count * width * dtype.itemsize if binary else self._ascii_end(end)
        if not start <= stop < self.stop or self.data[stop : stop + 1] != b")":
            raise DamagedFileError(self.path, f"a list of {count} items is not closed")
        self.position = stop + 1
        return Numbers(self.path, self.data, start, stop, count, width, dtype, binary)

    def list_size(self, kind: str, start: int, count: int) -> int:
        """The bytes that a binary list takes."""
        return count * (_WIDTHS[kind] * self._dtype(kind, start, count).itemsize if kind in _WIDTHS else 1)

    def _arguments(self, directive: str, depth: int) -> list[Any]:
        """`#if` takes its line, `#includeFunc` a call as it is written, and most others one value."""
        if directive in ("#if", "#elif", "#ifEq"):
            start, end = self.position, self.data.find(b"\n", self.position, self.stop)
            self.position = self.stop if end < 0 else end
            return Parser(self.path, self.data[start : self.position] + b"\n;")._values(";", depth)
        if directive.startswith("#includeF") and (call := _CALL.match(self.data, self.position, self.stop)):
            self.position = call.end()
            return [call[1].decode(errors="replace").strip('"')]
        values = [self._value(self.token(), depth) for _ in range(_ARGUMENTS.get(directive, 1))]
        if "" in values:
            raise DamagedFileError(self.path, f"it ends within {directive}")
        return [*values, self._value(self.token(), depth)] if values and self.peek() == "(" else values

    def _ascii_end(self, end: bytes | None) -> int:
        limit = self.data.find(end, self.position, self.stop) if end else self.stop
        return self.data.rfind(b")", self.position, min(limit + 1, self.stop)) if limit >= 0 else -1

    def _dtype(self, kind: str, start: int = 0, count: int = 0) -> np.dtype:
        """As the header says. openfoam.org's does not, so there it shows in where a binary list closes."""
        arch = self.header.get("arch", "")
        name, code, default = ("label", "i", 32) if kind == "label" else ("scalar", "f", 64)
        bits = re.search(rf"{name}=(32|64)", arch)
        if count and not bits:
            default = next((size for size in (64, 32) if self._closes(kind, start, count, size)), default)
        return np.dtype(f"{'>' if 'MSB' in arch else '<'}{code}{int(bits[1] if bits else default) // 8}")

    def _closes(self, kind: str, start: int, count: int, bits: int) -> bool:
        stop = start + count * _WIDTHS[kind] * bits // 8
        if stop >= self.stop or not _LIST_END.match(self.data, stop, self.stop):
            return False
        if (kind, bits) != ("label", 64):
            return True
        # Two narrow labels, read as one, would make a number larger than any mesh.
        last = np.frombuffer(self.data[max(start, stop - 800) : stop], "<i8")
        return bool((np.abs(last) < 1 << 32).all())

    def _values(self, closing: str, depth: int) -> list[Any]:
        values: list[Any] = []
        while (token := self.token()) != closing:
            if not token or depth > _MAX_DEPTH:
                raise DamagedFileError(self.path, "an entry is not closed")
            repeated = token == "{" and values and str(values[-1]).isdecimal()  # as in 3{0}
            values.append(self._values("}", depth + 1) if repeated else self._value(token, depth))
            if closing == ";" and isinstance(values[-1], Block) and self.peek() != ";":
                break
        return values

    def _value(self, token: str, depth: int) -> Any:
        if token == "{":
            return self.statements(depth + 1)
        if token == "(":
            return self._values(")", depth + 1)
        if token == "[":
            return Units(self._values("]", depth + 1))
        typed = _LIST_TYPE.fullmatch(token)
        if typed and typed[1] in _WIDTHS and self.peek().isdecimal():
            return self.numbers(typed[1], b";")
        return token
