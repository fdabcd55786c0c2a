"""A delimited text or a workbook as numbered rows of cells, before anything is known of its header."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice
from statistics import mode
from typing import Any, NamedTuple

from furnacebase.errors import InputError
from furnacebase.reading.numbers import Cell, is_number

MAX_ROWS = 200_000
MAX_COLUMNS = 1000
MAX_UNPACKED_BYTES = 200_000_000

_SAMPLE_LINES = 300
_INVISIBLE = str.maketrans("", "", "\u200b\u200c\u200d\u200e\u200f\u2060\u00ad")
_QUOTED = re.compile(r'(?<![^\s,;|])"((?:[^"]|"")*+)"(?![^\s,;|])')
_COMMENT = re.compile(r"\s*#(?![A-Z/]{3,}|[,;])")
_WORD = re.compile(r'"[^"]*"|\([^()]*\)|[^ \t\n]+(?: ?\[[^\]]*\])?')


class Row(NamedTuple):
    """A row that is not empty, without its trailing empty cells."""

    line: int
    cells: list[Cell]
    comment: bool = False


def text_rows(text: str, source: str) -> tuple[list[Row], str]:
    """The rows of a text, and the delimiter between their cells."""
    if text.count("\n") > MAX_ROWS + 1:
        raise InputError(f"{source}: more than the limit of {MAX_ROWS:,} rows")
    lines = io.StringIO(text.translate(_INVISIBLE)).readlines()
    declared = re.fullmatch(r'"?sep=(.)"?\n', lines[0], re.IGNORECASE) if lines else None
    if declared:
        lines[0] = "\n"
    try:
        delimiter = declared[1] if declared else _delimiter(lines)
        return _collect(_split(lines, delimiter), source), delimiter
    except csv.Error as error:
        raise InputError(f"{source}: not a readable table ({error}); is a quotation mark open?") from None


def _split(lines: list[str], delimiter: str) -> Iterable[Row]:
    """A quoted cell may run over several lines, of which none is then a comment."""
    position = 0

    def unread() -> Iterable[str]:
        nonlocal position
        while position < len(lines):
            position += 1
            yield lines[position - 1]

    reader = csv.reader(unread(), delimiter=delimiter, skipinitialspace=True)
    while (start := position) < len(lines):
        comment = bool(_COMMENT.match(lines[start]))
        if comment or delimiter == " ":
            position += 1
            cells = _comment_cells(lines[start], delimiter) if comment else _words(lines[start])
        else:
            cells = [cell.strip() for cell in next(reader)]
            if position > start + 1 and '"' in re.sub(r'\w"', "", _masked("".join(lines[start:position]))):
                raise csv.Error(f"a cell runs from line {start + 1} to line {position}")
        yield Row(start + 1, cells, comment)


def _masked(text: str) -> str:
    """Each quoted cell as one character, a digit if it holds a number."""
    return _QUOTED.sub(lambda match: "0" if is_number(match[1].strip()) else "x", text)


def _comment_cells(line: str, delimiter: str) -> list[Cell]:
    """OpenFOAM and gnuplot keep the header in a comment."""
    text = line.lstrip().lstrip("#")
    if delimiter == " " or delimiter not in text:
        return _words(text)
    return [cell.strip().strip('"') for cell in text.lstrip(" ").split(delimiter)]


def _words(line: str) -> list[Cell]:
    return [word.strip('"') for word in _WORD.findall(line)]


def _delimiter(lines: list[str]) -> str:
    """The first delimiter that cuts most rows into cells with a number among them, and a header as well."""
    head = _masked("".join(lines[: 10 * _SAMPLE_LINES])).split("\n")
    sample = list(islice((line for line in head if line.strip()[:1] not in ("", "#")), _SAMPLE_LINES))
    counts, shares, headed = {}, {}, set()
    for delimiter in "\t;|, ":
        rows = [
            _words(line) if delimiter == " " else [cell.strip(' \t"') for cell in line.split(delimiter)]
            for line in sample
        ]
        numbers = [sum(map(is_number, row[:MAX_COLUMNS])) if len(row) > 1 else 0 for row in rows]
        counts[delimiter] = sum(map(bool, numbers))
        shares[delimiter] = sum(numbers) / max(sum(map(len, rows)), 1)
        widths = [
            (count > 0, sum(cell != "" for cell in row)) for count, row in zip(numbers, rows, strict=True)
        ]
        usual = mode([width for data, width in widths if data] or [0])
        if delimiter != " " and any(not data and width >= max(usual, 2) for data, width in widths):
            headed.add(delimiter)
    likely = [delimiter for delimiter, count in counts.items() if count > max(counts.values()) / 2]
    likely = [delimiter for delimiter in likely if delimiter in headed] or likely
    if likely == [",", " "]:
        return max(likely, key=shares.__getitem__)
    return likely[0] if likely else max("\t;,", key="".join(sample).count)


def workbook_rows(content: bytes, source: str) -> dict[str, list[Row]]:
    """The rows of each visible sheet of an .xlsx file. A formula gives the value that was last saved."""
    import openpyxl

    try:
        if (
            sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > MAX_UNPACKED_BYTES
        ):
            raise InputError(f"{source}: unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _collect(_sheet_rows(sheet), source) for sheet in visible}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zipfile and of the XML parser through
        raise InputError(
            f"{source}: not a readable .xlsx workbook ({error}); save it as .xlsx or CSV"
        ) from None


def _sheet_rows(sheet: Any) -> Iterable[Row]:
    sheet.reset_dimensions()  # some programs store a wrong size
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        yield Row(number, [as_cell(value) for value in values])


def as_cell(value: object) -> Cell:
    """A spreadsheet's or a DataFrame's value as a number or a text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).translate(_INVISIBLE).strip()


def _collect(rows: Iterable[Row], source: str) -> list[Row]:
    kept = []
    for row in rows:
        while row.cells and row.cells[-1] == "":
            row.cells.pop()
        if row.cells:
            kept.append(row)
        if len(kept) > MAX_ROWS + 1 or len(row.cells) > MAX_COLUMNS:
            raise InputError(f"{source}: past the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns")
    return kept
