"""Telling the user how far a campaign is, and how long it will still take."""

import sys
import time
from collections.abc import Mapping, Sequence
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from furnacebase.contracts.run import Record, label
from furnacebase.nested import Values
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.starts import expected_iterations

LINE_EVERY_S = 30
"""Without a terminal, as in a log file."""


class Progress:
    """A bar on a terminal, else a line now and then, on stderr. Work is counted in cell-iterations."""

    def __init__(
        self,
        tasks: Sequence[Task],
        records: Mapping[str, Record],
        values: Mapping[str, Values],
        *,
        show: bool,
    ) -> None:
        self.show, self.values = show, values
        self.cells = {task.id: task.cells for task in tasks}
        self.expected = expected_iterations(tasks, records)
        self.reached = {point: records[point].iteration for point in self.cells if point in records}
        self.ended: set[str] = set()
        self.guessed: dict[str, float] = {}
        """The last iteration of each point that has started, as its own convergence suggests."""
        self.gained = 0.0
        self.began: float | None = None
        self.last_line = time.monotonic()
        self.live = Live(
            console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
        )
        self.on_terminal = show and sys.stderr.isatty()

    def __enter__(self) -> Self:
        if self.on_terminal:
            self.live.start()
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self.live.stop()

    @property
    def unfinished(self) -> list[str]:
        return [point for point in self.cells if point not in self.ended]

    def say(self, message: str) -> None:
        if self.on_terminal:
            self.live.console.print(Text(message), soft_wrap=True)
        elif self.show:
            print(message, file=sys.stderr, flush=True)

    def update(self, records: Mapping[str, Record], detail: str = "") -> None:
        """Take in the latest records of points that are running or have just ended."""
        for point, record in records.items():
            if point not in self.ended:
                self._note(point, record)
        line = "; ".join(filter(None, [self._overall(), detail, *self._running(records)[:4]]))
        if self.on_terminal:
            row = Table.grid(padding=(0, 1))
            row.add_row(ProgressBar(self.gained + self._remaining() or 1, self.gained, width=20), Text(line))
            self.live.update(row, refresh=True)
        elif time.monotonic() - self.last_line > LINE_EVERY_S:
            self.last_line = time.monotonic()
            self.say(line)

    def _note(self, point: str, record: Record) -> None:
        if self.began is None and record.state == "running":
            self.began = time.monotonic()
        self.gained += self.cells[point] * max(0, record.iteration - self.reached.get(point, 0))
        self.reached[point] = record.iteration
        if guess := record.iteration if record.result else record.expected_iterations:
            self.guessed[point] = guess
        if record.result:
            self.ended.add(point)
            self.say(f"{label(self.values[point]) or point}: {describe(record)} ({self._overall()})")

    def _remaining(self) -> float:
        """Points are expected to miss their estimate as the ended ones have, until they are past that."""
        known = self.ended or self.guessed.keys()
        scale = (
            sum(self.guessed.get(p, 0) for p in known) / (sum(self.expected[p] for p in known) or 1) or 1.0
        )
        work = 0.0
        for point in self.unfinished:
            end, reached = scale * self.expected[point], self.reached.get(point, 0)
            end = end if reached < end else self.guessed.get(point, end)
            work += self.cells[point] * max(end - reached, 0.05 * end)
        return work

    def _overall(self) -> str:
        done = f"{len(self.ended)} of {len(self.cells)} points done"
        if not (self.began and self.gained and self._remaining()):
            return done
        left = (time.monotonic() - self.began) * self._remaining() / self.gained
        return f"{done}, about {duration(left)} left"

    def _running(self, records: Mapping[str, Record]) -> list[str]:
        running = [point for point, record in records.items() if record.state == "running"]
        return [
            f"{label(self.values[point]) or point} at iteration {self.reached[point]}" for point in running
        ]


def describe(record: Record) -> str:
    """A finished point's outcome, in a line."""
    result = record.result
    if result is None:
        return record.state
    if result.status == "failed" or not result.zones:
        return f"failed: {result.message}"
    text = (
        f"{result.status} after {result.iterations} iterations, α = {result.zones[0].alpha_W_m2K:.4g} W/m²K"
    )
    return text if result.status == "converged" else f"{text}; {result.message}"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
