"""A log's time column in seconds: numbers with a unit, dates with times, or clock times."""

import re
from datetime import UTC, datetime

import numpy as np

from furnacebase.errors import InputError
from furnacebase.reading.numbers import is_number
from furnacebase.reading.table import DataTable
from heatcore._models.furnace_test.inputs import Log

NAMES = ("time_h", "time_min", "time_s", "time", "timestamp", "datetime", "Время")
DAY = 86_400.0
_UNITS = {"h|hr|hours?|ч|час": 3600.0, "min|minutes|мин": 60.0, "s|sec|seconds|с|сек": 1.0}
_CLOCK = re.compile(r"(?:(\d+) days?, )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_DATES = [
    day + time
    for day in ("%d.%m.%Y", "%d.%m.%y", "%Y/%m/%d", "%d %b %Y", "%d-%b-%Y")
    for time in (" %H:%M:%S", " %H:%M", "")
]


def read_times(table: DataTable, log: Log) -> np.ndarray:
    """Numbers keep their own zero; dates and clock times count from the earliest."""
    header = table.header(log.time_column) if log.time_column else table.header(*NAMES)
    texts = table.texts(header)
    if log.time_format is None and is_number(texts[0]):
        return np.array(table.numbers(header)) * _unit(table, header)
    if log.time_format is None and _CLOCK.fullmatch(texts[0]):
        seconds = _parsed(table, header, [_clock(text) for text in texts])
        seconds = np.unwrap(seconds, period=DAY) if seconds.max() < DAY else seconds  # past midnight
    else:
        seconds = _parsed(table, header, [_date(text, log.time_format) for text in texts])
    return seconds - seconds.min()


def _unit(table: DataTable, header: str) -> float:
    word = table.unit(header) or re.split(r"[_ ]", header)[-1]
    for names, seconds in _UNITS.items():
        if re.fullmatch(names, word.lower().rstrip(".")):
            return seconds
    raise InputError(
        f"{table.source}: the column '{header}' gives no unit; name it time_h, time_min or time_s"
    )


def _parsed(table: DataTable, header: str, seconds: list[float | None]) -> np.ndarray:
    if None in seconds:
        row = seconds.index(None)
        raise InputError(
            f"{table.source}: line {table.lines[row]}: {header} = {table.texts(header)[row]!r}: should be "
            "like 2024-01-31 14:05, 31.01.2024 14:05 or 14:05, as in the first row; or set log.time_format"
        )
    return np.array(seconds)


def _clock(text: str) -> float | None:
    match = _CLOCK.fullmatch(text)
    return match and sum(
        float(part or 0) * unit for part, unit in zip(match.groups(), (DAY, 3600, 60, 1), strict=True)
    )


def _date(text: str, given: str | None) -> float | None:
    for pattern in [given] if given else [None, *_DATES]:
        try:
            moment = datetime.strptime(text, pattern) if pattern else datetime.fromisoformat(text)
        except (ValueError, re.error):
            continue
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    return None
