"""The rows of a user's table that enter a fit, and an account of those that do not."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from furnacebase.errors import InputError, suggest
from furnacebase.output.safe_csv import restore_text
from furnacebase.reading.rows import Row, as_cell
from furnacebase.reading.table import DataTable, list_faults

NAMES = {
    "Re": ("Re", "Re_D", "Reynolds", "Reynolds number", "число Рейнольдса"),
    "Pr": ("Pr", "Prandtl", "Prandtl number", "число Прандтля"),
    "Nu": ("Nu", "Nu_D", "Nusselt", "Nusselt number", "число Нуссельта"),
}
_UNSOLVED = ("unconverged", "failed")


def frame_table(frame: pd.DataFrame) -> DataTable:
    """A DataFrame as a table whose lines are its rows, counted from 1."""
    rows = [Row(line, list(map(as_cell, row))) for line, row in enumerate(frame.itertuples(index=False), 1)]
    return DataTable("the table", list(map(str, frame.columns)), rows)


def headers_of(table: DataTable, columns: Mapping[str, str], further: Sequence[str]) -> dict[str, str]:
    """The header behind Re, Pr, Nu and each further variable; `columns` holds the user's own choices."""
    known = {name.lower(): name for name in (*NAMES, *further)}
    chosen = {}
    for name, header in columns.items():
        if name.lower() not in known:
            raise InputError(
                f"column {name}={header}: nothing is called {name}; {suggest(name, known.values())}"
            )
        chosen[known[name.lower()]] = header
    headers = {}
    for name in (*NAMES, *further):
        try:
            headers[name] = table.header(*([chosen[name]] if name in chosen else NAMES.get(name, [name])))
        except InputError as error:
            raise InputError(f"{error}. Choose one with --column {name}=HEADER") from None
        if "10" in table.unit(headers[name]) and name not in chosen:
            raise InputError(
                f"{table.source}: '{headers[name]}' is scaled by a power of ten; give plain values"
            )
    return headers


def select_points(
    table: DataTable, headers: Mapping[str, str], groups: Sequence[str], *, skip_invalid: bool
) -> tuple[pd.DataFrame, list[str]]:
    """The usable rows, with their `line`, and a sentence on each kind of row that was left out."""
    frame = pd.DataFrame({"line": table.lines, **{name: table.values(h) for name, h in headers.items()}})
    for group in groups:
        if group not in frame:
            frame[group] = [restore_text(text) for text in table.texts(group)]
    warnings = list(table.skipped)
    if status := table.find("status"):
        unsolved = pd.Series(table.texts(status)).str.lower().isin(_UNSOLVED)
        if unsolved.any():
            lines = list_faults([f"line {line}" for line in frame["line"][unsolved]])
            warnings.append(f"left out as unconverged or failed: {lines}")
        frame = frame[~unsolved]
    texts = {name: table.texts(header) for name, header in headers.items()}
    faults = [
        (index, f"line {table.lines[index]}: {name} = {texts[name][index]!r}")
        for name in headers
        for index in frame.index[~frame[name].between(0, math.inf, inclusive="neither")]
    ]
    listed = [fault for _, fault in sorted(faults)]
    if faults and not skip_invalid:
        raise InputError(
            f"{table.source}: not a positive number: {list_faults(listed)}. "
            "Correct these rows, or leave them out with --skip-invalid"
        )
    warnings += [f"left out, not a positive number: {fault}" for fault in listed]
    return frame.drop(index=list({index for index, _ in faults})), warnings
