"""A delimited text or a workbook as numbered rows of cells, before anything is known of its header."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from furnacebase.errors import InputError
from furnacebase.reading.numbers import Cell, is_number

MAX_ROWS = 200_000
MAX_COLUMNS = 1000
MAX_UNPACKED_BYTES = 200_000_000

_SAMPLE_LINES = 300
_INVISIBLE = str.maketrans("", "", "\u200b\u200c\u200d\u200e\u200f\u2060\u00ad")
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
    comments = {number for number, line in enumerate(lines, 1) if re.match(r"\s*#(?![A-Z/]{3,}|[,;])", line)}
    for number in sorted(comments):
        yield Row(number, _comment_cells(lines[number - 1], delimiter), comment=True)
    body = ["\n" if number in comments else line for number, line in enumerate(lines, 1)]
    if delimiter == " ":
        yield from (Row(number, _words(line)) for number, line in enumerate(body, 1))
        return
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    start = 1
    for cells in reader:
        if reader.line_num > max(start + 20, len(lines) - 1):
            raise csv.Error(f"a cell runs from line {start} to the end")
        yield Row(start, [cell.strip() for cell in cells])
        start = reader.line_num + 1


def _comment_cells(line: str, delimiter: str) -> list[Cell]:
    """OpenFOAM and gnuplot keep the header in a comment."""
    text = line.lstrip().lstrip("#")
    if delimiter == " " or delimiter not in text:
        return _words(text)
    return [cell.strip().strip('"') for cell in text.lstrip(" ").split(delimiter)]


def _words(line: str) -> list[Cell]:
    return [word.strip('"') for word in _WORD.findall(line)]


def _delimiter(lines: list[str]) -> str:
    """The first delimiter that cuts most rows into cells with a number among them."""
    sample = list(islice((line for line in lines if line.strip()[:1] not in ("", "#")), _SAMPLE_LINES))
    counts, shares = {}, {}
    for delimiter in "\t;|, ":
        rows = [
            _words(line) if delimiter == " " else [cell.strip(' \t\n"') for cell in line.split(delimiter)]
            for line in sample
        ]
        numbers = [sum(map(is_number, row[:MAX_COLUMNS])) if len(row) > 1 else 0 for row in rows]
        counts[delimiter] = sum(map(bool, numbers))
        shares[delimiter] = sum(numbers) / max(sum(map(len, rows)), 1)
    likely = [delimiter for delimiter, count in counts.items() if count > max(counts.values()) / 2]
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
    return sorted(kept, key=lambda row: row.line)
