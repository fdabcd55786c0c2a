"""Numbers as people and spreadsheets write them: decimal commas, digit groups, typographic signs."""

import math
import re
from collections.abc import Iterable

Cell = str | float

_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'", "D": "e", "d": "e", "E": "e", "Е": "e", "е": "e"})
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([\s'.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_SIMPLE = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?")
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_POWER = re.compile(r"\s*[·×x*]\s*10\^")
_OTHER = {".": ",", ",": "."}


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    if isinstance(cell, float):
        return True
    text = _plain(cell)
    return bool(_SIMPLE.fullmatch(text) or _GROUPED.fullmatch(text))


def doubtful_mark(cell: Cell) -> str | None:
    """The mark in a number such as 12,500, which may be twelve and a half or twelve thousand and a half."""
    match = _TWO_WAYS.fullmatch(_plain(cell)) if isinstance(cell, str) else None
    return match[1] if match else None


def decimal_marks(cells: Iterable[Cell], *, grouped_only: bool = False) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for text in {_plain(cell) for cell in cells if isinstance(cell, str)}:
        if _TWO_WAYS.fullmatch(text):
            continue
        grouped = _GROUPED.fullmatch(text)
        if grouped and grouped[1] in _OTHER:
            marks.add(_OTHER[grouped[1]])
        elif not grouped_only and (grouped or _SIMPLE.fullmatch(text)):
            marks.update(mark for mark in _OTHER if mark in text)
    return marks


def parse_number(cell: Cell, decimal: str) -> float:
    """The cell's value, or NaN. `decimal` decides only the numbers that can be read in two ways."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else math.nan
    text = _plain(cell)
    grouped = _GROUPED.fullmatch(text)
    if grouped and doubtful_mark(text) != decimal:
        text = text.replace(grouped[1], "")
    elif not _SIMPLE.fullmatch(text):
        return math.nan
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else math.nan


def _plain(text: str) -> str:
    text = text.removeprefix("'").translate(_PLAIN)
    return _POWER.sub("e", text) if "^" in text else text
