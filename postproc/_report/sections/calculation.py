"""A saved calculation: the heating that ends a campaign, or what `calc` or `post` wrote."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from furnacebase.contracts.run import HEATING
from furnacebase.errors import InputError
from furnacebase.output.cells import rounded
from furnacebase.output.charts import chart
from furnacebase.output.result import Plot, Result
from furnacebase.output.saving import SUMMARY, load
from furnacebase.reading.stored import DamagedError
from postproc._report.blocks import Block, Facts, Figure, Heading, Notes, Table, Text
from postproc._report.sources import Sources
from postproc._report.words import heading, readable, sentence

_MOST_COLUMNS = 9
_APART = ("kind", "title", "warnings", "assumptions")


def heating(sources: Sources) -> Iterator[Block]:
    folder = sources.run.directory / HEATING
    if sources.correlations and (folder / SUMMARY).exists():
        yield Text(
            "The load is heated along the furnace's schedule by radiation, and by convection from this fit."
        )
        yield from saved(read_saved(folder), "heating-")


def read_saved(folder: Path) -> Result:
    try:
        return load(folder)
    except (DamagedError, KeyError, TypeError, FileNotFoundError):
        raise InputError(f"{folder}: not a whole result of `furnacefoam calc` or `post`") from None


def saved(result: Result, prefix: str) -> Iterator[Block]:
    """The figures, charts, tables and assumptions. `prefix` goes before the names of their files."""
    yield Notes([sentence(warning) for warning in result.warnings], caution=True)
    blocks = _blocks({key: value for key, value in result.summary.items() if key not in _APART}, prefix)
    yield next(blocks)
    yield from (_figure(plot, prefix) for plot in result.plots)
    yield from blocks
    if result.assumptions:
        yield Heading("Assumptions")
        yield Notes([sentence(note) for note in result.assumptions])


def _figure(plot: Plot, prefix: str) -> Figure:
    """Several bands would crowd the legend, so the caption names them."""
    caption = sentence(plot.title)
    bands = [series.label.rpartition(": ")[2] for series in plot.series if series.style == "band"]
    if len(bands) > 1:
        caption += f" Shaded: {'; '.join(dict.fromkeys(bands))}."
        plot = replace(plot, series=[replace(s, label="") if s.style == "band" else s for s in plot.series])
    return Figure(f"{prefix}{plot.name}", caption, chart(plot))


def _blocks(data: Mapping[str, Any], prefix: str) -> Iterator[Block]:
    """The plain figures, then a table for each list of rows, and the same for each inner mapping."""
    rows = {key: v for key, v in data.items() if isinstance(v, list) and v and isinstance(v[0], Mapping)}
    inner = {key: value for key, value in data.items() if isinstance(value, Mapping)}
    plain = readable(_frame([{key: v for key, v in data.items() if key not in rows and key not in inner}]))
    yield Facts({str(name): rounded(column.iloc[0]) for name, column in plain.items()})
    for key, value in rows.items():
        frame = _frame(value)
        yield Table(f"{prefix}{key}", f"{heading(key)}.", frame, _on_its_side(frame))
    for key, mapping in inner.items():
        yield Heading(heading(key))
        yield from _blocks(mapping, f"{prefix}{key}-")


def _on_its_side(frame: pd.DataFrame) -> pd.DataFrame | None:
    """A few rows of many columns fit the page as a few columns. None for any other table."""
    if not len(frame) <= _MOST_COLUMNS < len(frame.columns):
        return None
    header, *rows = readable(frame).map(rounded).T.reset_index().to_numpy().tolist()
    return pd.DataFrame(rows, columns=header)


def _frame(rows: list[Mapping[str, Any]]) -> pd.DataFrame:
    def cell(key: str, value: Any) -> Any:
        joint = " to " if any(word in key for word in ("band", "range", "ci95")) else ", "
        return joint.join(rounded(item) or "–" for item in value) if isinstance(value, list) else value

    return pd.DataFrame([{key: cell(key, value) for key, value in row.items()} for row in rows])
