"""The jobs that mesh and solve on the compute nodes."""

import math
import mmap
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import submitit

from furnacebase.contracts.run import Outcome, Record, read_records
from furnacebase.errors import RunError
from pyfoamtools._campaign import folder, starts, work
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import needs_solving
from pyfoamtools._campaign.slurm.client import seconds, slurm
from pyfoamtools._campaign.slurm.queue import FOLDER, Submission, read_submission
from pyfoamtools._campaign.slurm.script import FAILED_LINE, STARTED
from pyfoamtools._campaign.slurm.site import Site
from pyfoamtools._point.mpi import SIDE_BY_SIDE

MESH_FAILURE = "log.failure"
LOOK_EVERY_S = 3.0
RECORD_EVERY_S = 30.0
"""Both spare the file system that all jobs share."""


def is_wanted(submission: Submission) -> bool:
    """Not once the campaign is asked to stop, nor after a `run` that did not see this job has taken over."""
    directory = Path(submission.directory)
    try:
        stored = read_submission(directory)
        superseded = stored and (stored.ended or stored.name != submission.name)
        return not (superseded or folder.stop_requested(directory))
    except OSError:
        return True


def build_meshes(tasks: Sequence[Task], submission: Submission, allow_code: bool) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # submitit ignores it
    directory = Path(submission.directory)

    def fail(task: Task, message: str) -> None:
        (mesh := folder.mesh_directory(directory, task.mesh)).mkdir(parents=True, exist_ok=True)
        (mesh / MESH_FAILURE).write_text(message, "utf-8")

    def build(task: Task) -> None:
        if failure := work.make_mesh(directory, task, allow_code=allow_code):
            fail(task, failure.message)

    if is_wanted(submission):
        _side_by_side([t for t in tasks if not folder.has_mesh(directory, t.mesh)], submission, build, fail)


def solve_points(tasks: Sequence[Task], submission: Submission, site: Site, allow_code: bool = False) -> None:
    """Solve until the time limit is near. Then the job writes its fields, and goes back into the queue."""
    directory, stop = Path(submission.directory), _Stop(submission, _deadline(site))

    def fail(task: Task, message: str) -> None:
        if not stop(False):
            work.record_failure(directory, task, message)

    def solve(task: Task) -> None:
        if _has_mesh(directory, task):
            start = starts.choose_start(task, folder.all_records(directory))
            work.solve(
                directory,
                task,
                ranks=site.ranks,
                start=start,
                allow_code=allow_code,
                stop_reason=stop,
                record_every_s=RECORD_EVERY_S,
            )

    if stop(False):
        return
    if len(tasks) > 1:
        os.environ.update(SIDE_BY_SIDE)
    _side_by_side([task for task in tasks if needs_solving(directory, task)], submission, solve, fail)
    records = read_records(directory, [task.id for task in tasks])
    if any(map(_continues, records.values())) and not stop(False):
        slurm("scontrol", "requeue", _job_id())


class _Stop:
    """A job's `StopReason`."""

    def __init__(self, submission: Submission, deadline: float) -> None:
        self.submission, self.deadline = submission, deadline
        self.looked = -math.inf
        self.asked = mmap.mmap(-1, 1)  # the job's processes share it, whichever of them gets a signal
        signal.signal(signal.SIGTERM, self._ask)

    def _ask(self, *_: object) -> None:
        self.asked[0] = 1

    def __call__(self, gained: bool) -> Outcome | None:
        if time.monotonic() - self.looked > LOOK_EVERY_S:
            self.looked = time.monotonic()
            if not is_wanted(self.submission):
                self._ask()
        if self.asked[0]:
            return "interrupted"
        return "time-limit" if gained and time.time() > self.deadline else None


def _side_by_side(
    tasks: Sequence[Task],
    submission: Submission,
    do: Callable[[Task], None],
    fail: Callable[[Task, str], None],
) -> None:
    """Each in a process of its own, so that none is lost with another."""
    if line := os.environ.get(FAILED_LINE):
        said = submission.last_words(_job_id()) or "it printed nothing"
        message = f"the site file's setup line `{line}` failed: {said}"
        for task in tasks:
            fail(task, message)
        sys.exit(message)
    processes = [multiprocessing.get_context("fork").Process(target=do, args=(task,)) for task in tasks]
    for process in processes:
        process.start()
    for task, process in zip(tasks, processes, strict=True):
        process.join()
        if process.exitcode:
            fail(
                task,
                f"its process died with status {process.exitcode}; see job {_job_id()} in {submission.logs}",
            )


def _job_id() -> str:
    """SLURM_JOB_ID would not do: that of an array's last job stands for the whole array."""
    return submitit.JobEnvironment().job_id


def _deadline(site: Site) -> float:
    """When to stop solving, by the limit that Slurm has granted. From 23.02 on, a variable tells it."""
    started, end = float(os.environ[STARTED]), float(os.environ.get("SLURM_JOB_END_TIME") or 0)
    with suppress(RunError):
        left = None if end else seconds(slurm("squeue", "--noheader", f"--jobs={_job_id()}", "--format=%L"))
        end = end if left is None else time.time() + left
    end = end or started + 60 * site.time_min
    return end - site.margin_within(end - started)


def _has_mesh(directory: Path, task: Task) -> bool:
    """If it has none, its record says why."""
    if folder.has_mesh(directory, task.mesh):
        return True
    failure = folder.mesh_directory(directory, task.mesh) / MESH_FAILURE
    unknown = f"the job that builds its mesh did not finish; see the logs in {directory / FOLDER}"
    work.record_failure(directory, task, failure.read_text("utf-8") if failure.exists() else unknown)
    return False


def _continues(record: Record) -> bool:
    """Whether it met its time limit, and is further than at the last one: else it would go round for ever."""
    if record.state != "interrupted" or record.attempts[-1].outcome != "time-limit":
        return False
    last = record.attempts[-1]
    before = [a.iteration for a in record.attempts[:-1] if (a.outcome, a.safe) == (last.outcome, last.safe)]
    return len(before) < 3 or last.iteration > before[-3]
