"""A summary as readable text: figures first, then its tables, assumptions and warnings."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from furnacebase.nested import columns_of
from furnacebase.output.cells import aligned

WIDTH = 110
_APART = ("format", "kind", "title", "assumptions", "warnings")


def format_summary(summary: Mapping[str, Any]) -> str:
    """A mapping within the summary becomes a block of figures, and a list of mappings a table."""
    heading = ": ".join(str(summary[key]) for key in ("kind", "title") if summary.get(key))
    blocks = _blocks(heading, {key: value for key, value in summary.items() if key not in _APART})
    for name in ("assumptions", "warnings"):
        notes = [
            textwrap.fill(note, WIDTH, initial_indent="  - ", subsequent_indent="    ")
            for note in summary.get(name, ())
        ]
        blocks += ["\n".join([name, *notes])] if notes else []
    return "\n\n".join(blocks)


def _blocks(heading: str, data: Mapping[str, Any]) -> list[str]:
    figures, blocks = [], []
    for key, value in data.items():
        if isinstance(value, Mapping):
            blocks += _blocks(key, value)
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            blocks.append("\n".join([key, *_table(value)]))
        else:
            figures.append((key, _cell(value)))
    width = max((len(key) for key, _ in figures), default=0)
    return ["\n".join([heading, *(f"  {key:<{width}}  {text}" for key, text in figures)]), *blocks]


def _table(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """The rows as lines, turned on their side where that fits the page better."""
    columns = [[key, *map(_cell, values)] for key, values in columns_of(rows).items()]
    upright = aligned(list(zip(*columns, strict=True)), "  ")
    if len(upright[0]) <= WIDTH:
        return upright
    return min(upright, aligned(columns, "  "), key=lambda lines: len(lines[0]))


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_cell, value)) + "]"
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.4g}"
    return str(value)
