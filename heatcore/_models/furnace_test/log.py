"""A thermocouple log as each section's gas, surface and centre temperatures. SI units and kelvin."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from furnacebase.contracts.zones import numeral
from furnacebase.errors import InputError, warn
from furnacebase.reading.table import DataTable, read_table
from furnacebase.units import KELVIN
from heatcore._calculation.context import Context
from heatcore._models.furnace_test import clock
from heatcore._models.furnace_test.inputs import Log, LoggedSection
from heatcore._physics.resolution import along

STEPS = (600, 4000)
"""A shorter log is interpolated, and a longer one is averaged in blocks."""
COLDEST_C, HOTTEST_C = -70.0, 2000.0
SPIKE = 50.0  # K
_MISSING = ("", "-", "–", "—", "nan", "na", "n/a", "#n/a")


@dataclass(frozen=True)
class Readings:
    """Temperatures by [section, time]. A centre that was not logged is NaN."""

    rows: int
    times: np.ndarray
    gas: np.ndarray
    surfaces: np.ndarray
    centres: np.ndarray


def read_log(log: Log, sections: Sequence[LoggedSection], context: Context) -> Readings:
    """The log may run from the newest row to the oldest. Empty cells are bridged, with a warning."""
    expect = [*clock.NAMES, "furnace_C", "gas_C", "surface_C", "surface_I_C"]
    expect += [*filter(None, [log.time_column]), *sections[0].surface_columns, *sections[0].gas_columns]
    path = context.base / log.file
    table = read_table(path, expect=expect, sheet=log.sheet, decimal=log.decimal, encoding=log.encoding)
    for note in table.skipped:
        warn(f"{table.source}: {note}")
    times = clock.read_times(table, log)
    order = slice(None, None, 1 if times[-1] > times[0] else -1)
    _check_times(table, times[order], table.lines[order])
    headers = [_headers(table, i, section, len(sections)) for i, section in enumerate(sections)]
    used = dict.fromkeys(header for places in headers for place in places for header in place)
    columns = {header: _resampled(_temperatures(table, header, times[order], order)) for header in used}
    steps = _resampled(times[order])
    means = [
        [
            np.mean([columns[header] for header in place], axis=0) if place else steps * np.nan
            for place in places
        ]
        for places in zip(*headers, strict=True)
    ]
    return Readings(len(times), steps, *np.array(means))


def _headers(table: DataTable, index: int, section: LoggedSection, count: int) -> list[list[str]]:
    """Of a section's gas, surface and centre."""
    name = numeral(index)
    gas = [table.header(column) for column in section.gas_columns]
    gas = gas or [table.find(f"gas_{name}_C", f"furnace_{name}_C") or table.header("furnace_C", "gas_C")]
    surface = [table.header(column) for column in section.surface_columns]
    surface = surface or [table.header(f"surface_{name}_C", *["surface_C"] * (count == 1))]
    centre = [table.header(column) for column in section.centre_columns]
    found = table.find(f"centre_{name}_C", f"center_{name}_C", *["centre_C", "center_C"] * (count == 1))
    return [gas, surface, centre or ([found] if found else [])]


def _check_times(table: DataTable, times: np.ndarray, lines: list[int]) -> None:
    for row in np.flatnonzero(np.diff(times) < 0):
        raise InputError(
            f"{table.source}: the time runs backwards between lines {lines[row]} and {lines[row + 1]}; sort "
            "the rows"
        )
    if len(np.unique(times)) < 4:
        raise InputError(f"{table.source}: a log needs readings at four different times or more")


def _temperatures(table: DataTable, header: str, times: np.ndarray, order: slice) -> np.ndarray:
    if re.fullmatch(r"(°|deg ?)?[KКF]", table.unit(header) or header.rpartition("_")[2]):
        raise InputError(f"{table.source}: the column '{header}' should be in °C")
    values, lines = np.array(table.values(header))[order], table.lines[order]
    texts = table.texts(header)[order]
    for row in np.flatnonzero(~((values >= COLDEST_C) & (values <= HOTTEST_C))):
        if texts[row].lower() not in _MISSING:
            raise InputError(
                f"{table.source}: line {lines[row]}: {header} = {texts[row]!r}: should be a number from "
                f"{COLDEST_C:g} to {HOTTEST_C:g}; leave a failed reading's cell empty"
            )
    return _bridged(table, header, times, values, lines) + KELVIN


def _bridged(
    table: DataTable, header: str, times: np.ndarray, values: np.ndarray, lines: list[int]
) -> np.ndarray:
    """The values without gaps. Gaps and spikes are warned of."""
    empty = np.isnan(values)
    for row in (row for row in (0, -1) if empty[row]):
        raise InputError(
            f"{table.source}: line {lines[row]}: {header} is empty; the first and the last row need every "
            "reading"
        )
    if empty.any():
        values[empty] = np.interp(times[empty], times[~empty], values[~empty])
        gaps = f"{empty.sum()} empty cells, from line {lines[empty.argmax()]}"
        warn(f"{table.source}: {header} has {gaps}; they are interpolated")
    before, after = values[1:-1] - values[:-2], values[1:-1] - values[2:]
    for row in np.flatnonzero((np.minimum(before, after) > SPIKE) | (np.maximum(before, after) < -SPIKE))[:1]:
        reading = f"line {lines[row + 1]}: {header} = {values[row + 1]:g}"
        warn(f"{table.source}: {reading} is a lone spike, and is used as it is")
    return values


def _resampled(values: np.ndarray) -> np.ndarray:
    gaps, (least, most) = len(values) - 1, STEPS
    if gaps <= most:
        parts = math.ceil(least / gaps)
        return along(np.arange(gaps * parts + 1) / parts, values)
    starts = np.array([0, *range(1, gaps, math.ceil(gaps / most)), gaps])
    return np.add.reduceat(values, starts) / np.diff(starts, append=gaps + 1)
