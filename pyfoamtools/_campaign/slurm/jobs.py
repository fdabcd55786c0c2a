"""The jobs that mesh and solve on the compute nodes."""

import os
import signal
import threading
import time
from pathlib import Path

import submitit

from furnacebase.contracts.run import Outcome, Record
from pyfoamtools._campaign import folder, starts, work
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.slurm.queue import FOLDER, slurm
from pyfoamtools._campaign.slurm.site import Site

STARTED = "FURNACEFOAM_JOB_STARTED"
"""The job script sets this first, so that the time of the site's set-up lines counts."""
MESH_FAILURE = "log.failure"


def build_mesh(directory: Path, task: Task, allow_code: bool) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # submitit ignores it
    if folder.stop_requested(directory):
        return
    if failure := work.make_mesh(directory, task, allow_code=allow_code):
        (folder.mesh_directory(directory, task.mesh) / MESH_FAILURE).write_text(failure.message, "utf-8")


def solve_point(directory: Path, task: Task, site: Site) -> None:
    """Solve until the time limit is near. Then the job writes its fields, and goes back into the queue."""
    terminated = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: terminated.set())
    deadline = float(os.environ[STARTED]) + site.working_s

    def stop_reason(gained: bool) -> Outcome | None:
        if terminated.is_set() or folder.stop_requested(directory):
            return "interrupted"
        return "time-limit" if gained and time.time() > deadline else None

    if stop_reason(False) or not _has_mesh(directory, task):
        return
    start = starts.choose_start(task, folder.all_records(directory))
    # The CPU time of ranks on other nodes cannot be seen from this one.
    clock = work.cpu_seconds if site.nodes == 1 else lambda: site.ranks * time.monotonic()
    record = work.solve(directory, task, ranks=site.ranks, start=start, stop_reason=stop_reason, clock=clock)
    if _continues(record) and not stop_reason(False):
        # SLURM_JOB_ID would not do: that of an array's last job stands for the whole array.
        slurm("scontrol", "requeue", submitit.JobEnvironment().job_id)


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
