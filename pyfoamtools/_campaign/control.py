"""Looking at a campaign, and stopping it, from any process."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from furnacebase.contracts.run import REPORT, Record, Run, label, read_run
from furnacebase.errors import RunError
from pyfoamtools._campaign import folder
from pyfoamtools._campaign.slurm.queue import Job, describe_queue, queued_jobs, read_submission

POLL_S = 0.5
ENDED = ("converged", "unconverged", "failed")


@dataclass(frozen=True)
class Status:
    """A campaign at one moment."""

    directory: Path
    state: str
    """`running`, `stopped` (with points to solve), `finished`, or `unknown` if Slurm does not answer."""
    detail: str
    """Who is working on it."""
    counts: dict[str, int]
    """Points by state: waiting, queued, running, interrupted, converged, unconverged, failed."""
    points: list[dict[str, Any]]
    """Each with `point`, `values`, `state`, `iteration`, `alpha_W_m2K`, `core_seconds` and `message`."""
    core_hours: float
    report: Path | None

    def __str__(self) -> str:
        counts = ", ".join(f"{count} {state}" for state, count in self.counts.items())
        advice = "The same `furnacefoam run` continues it." if self.state == "stopped" else self.detail
        lines = [f"{self.directory}: {self.state}; {counts}; {self.core_hours:.3g} core-hours so far", advice]
        return "\n".join(filter(None, [*lines, f"Report: {self.report}" if self.report else ""]))

    def lines(self) -> list[str]:
        """One for each point."""
        lines = []
        for point in self.points:
            alpha = "" if point["alpha_W_m2K"] is None else f"α = {point['alpha_W_m2K']:.4g} W/m²K"
            facts = "; ".join(filter(None, [label(point["values"]), alpha, point["message"]]))
            lines.append(f"{point['point']}  {point['state']:<11}  iteration {point['iteration']:<6} {facts}")
        return lines


def status(directory: str | Path) -> Status:
    """The state of the campaign in a folder, and of each of its points. Nothing is written."""
    directory = Path(directory).absolute()
    driver = folder.holder(directory)
    try:
        jobs, doubt = queued_jobs(directory), ""
    except RunError as error:
        jobs, doubt = [], str(error)
    points = _points(read_run(directory), jobs, local=bool(doubt or (driver and not jobs)))
    counts = dict(Counter(point["state"] for point in points))
    idle = "finished" if counts.keys() <= {*ENDED} else "stopped"
    return Status(
        directory,
        "unknown" if doubt else "running" if driver or jobs else idle,
        "; ".join(filter(None, [driver, describe_queue(jobs) if jobs else "", doubt])),
        counts,
        points,
        sum(point["core_seconds"] for point in points) / 3600,
        directory / REPORT if (directory / REPORT).exists() else None,
    )


def _points(run: Run, jobs: list[Job], *, local: bool) -> list[dict[str, Any]]:
    queued = {job.point: job.state for job in jobs}
    values = run.campaign.values()
    rows = []
    for point in run.campaign.ids():
        record = run.records.get(point)
        state: str = record.state if record else "waiting"
        if queued.get(point) == "pending":
            state = "queued"
        elif point in queued and state not in ENDED:
            state = "running"
        elif state == "running" and not local:
            state = "interrupted"
        rows.append({"point": point, "values": values[point], "state": state, **_figures(record)})
    return rows


def _figures(record: Record | None) -> dict[str, Any]:
    attempts, result = (record.attempts, record.result) if record else ([], None)
    return {
        "iteration": record.iteration if record else 0,
        "alpha_W_m2K": result.zones[0].alpha_W_m2K if result and result.zones else None,
        "core_seconds": sum(attempt.core_seconds for attempt in attempts),
        "message": result.message if result else "",
    }


def cancel(directory: str | Path) -> Status:
    """Stop a campaign here or on Slurm, and wait while its solvers write their fields. `run` continues it."""
    directory = Path(directory).absolute()
    read_run(directory)
    jobs = queued_jobs(directory)
    if jobs or folder.holder(directory):
        _ask_to_stop(directory)
        _end_jobs(directory)
        if not _wait(lambda: _ask_to_stop(directory), folder.GRACE_S + 30):
            raise RunError(f"{directory}: {folder.holder(directory)} was asked to stop, and has not yet")
    return status(directory)


def _ask_to_stop(directory: Path) -> bool:
    """Whether the folder is free. A `run` that is just starting clears the request, so it is repeated."""
    free = folder.holder(directory) is None
    (directory / folder.STOP).touch()
    return free


def _end_jobs(directory: Path) -> None:
    submission = read_submission(directory)
    if submission is None or submission.ended:
        return
    submission.cancel(only_waiting=True)
    _wait(lambda: not any(job.point and job.state == "running" for job in submission.queue()), folder.GRACE_S)
    submission.cancel()
    if _wait(lambda: not submission.queue(), folder.GRACE_S):
        submission.end()


def _wait(done: Callable[[], bool], seconds: float) -> bool:
    began = time.monotonic()
    while not done():
        waited = time.monotonic() - began
        if waited > seconds:
            return False
        time.sleep(max(POLL_S, waited / 10))
    return True
