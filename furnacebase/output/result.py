"""What `calc` and `post` return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from furnacebase.output.printing import format_summary

if TYPE_CHECKING:
    from pandas import DataFrame

Values = Sequence[Any] | np.ndarray
Columns = Mapping[str, Values]


@dataclass(frozen=True)
class Series:
    """One curve. `bars` takes names as `x`; `band` fills from `y` to `y_high`."""

    label: str
    x: Values
    y: Values
    style: Literal["line", "dashed", "points", "bars", "band"] = "line"
    y_high: Values | None = None
    colour: int | None = None
    """Series with the same number share a colour. By default each takes the next."""


@dataclass(frozen=True)
class Plot:
    """A chart as data, which `-o` saves as `name`.png and a report can draw in its own way."""

    name: str
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False


@dataclass(frozen=True, repr=False)
class Result:
    """A calculation's outcome. Printing it gives the readable form."""

    summary: dict[str, Any]
    """The `--json` object. `calc` adds `kind`, `title`, `warnings` and `assumptions` to it."""
    columns: Mapping[str, Columns] = field(default_factory=dict)
    """The tables by name, as plain columns."""
    plots: Sequence[Plot] = ()
    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    documents: Mapping[str, str | bytes] = field(default_factory=dict)
    """Further files that `-o` writes: their content by file name."""

    @cached_property
    def tables(self) -> dict[str, "DataFrame"]:
        """The tables by name."""
        from pandas import DataFrame

        return {name: DataFrame(dict(columns)) for name, columns in self.columns.items()}

    def __repr__(self) -> str:
        return format_summary(self.summary)
