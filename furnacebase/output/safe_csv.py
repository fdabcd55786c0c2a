"""CSV files in which text stays text when a spreadsheet opens them."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from furnacebase.output.files import write_atomically

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def write_csv(table: Mapping[str, Iterable[Any]] | Any, path: Path) -> None:
    """Write a DataFrame (without its index) or a mapping of columns, atomically, as UTF-8."""
    write_atomically(path, csv_text(table))


def csv_text(table: Mapping[str, Iterable[Any]] | Any) -> str:
    """The table as CSV. None and NaN become empty cells; text that reads as a formula gets an apostrophe."""
    names, columns = [], []
    for name, column in table.items():
        names.append(_cell(str(name)))
        columns.append([_cell(value) for value in (column.tolist() if hasattr(column, "tolist") else column)])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([names, *zip(*columns, strict=True)])
    return text.getvalue()


def restore_text(cell: str) -> str:
    """Undo the apostrophe that `write_csv` put before a text."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if not isinstance(value, str) and hasattr(value, "__float__"):
        return value
    text = str(value).replace("\r", "\n")
    return f"'{text}" if _FORMULA.match(text) else text
