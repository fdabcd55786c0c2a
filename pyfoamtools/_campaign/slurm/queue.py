"""Which of a campaign's jobs are in the queue. Only `squeue` is asked, so a cluster needs no accounting.

Jobs are found by a random name that is stored before they are submitted. So none is lost in a crash,
and a job number that Slurm has given out again is never taken for ours.
"""

import os
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from furnacebase.errors import RunError
from furnacebase.machine import output_of
from furnacebase.output.files import write_atomically
from furnacebase.reading.stored import FORMAT, find_stored

FOLDER = "slurm"
FILE = "submission.json"


class Submission(BaseModel):
    """The jobs that the latest `run --on slurm` submitted."""

    format: int = FORMAT
    name: str
    directory: str
    """Where the campaign lay. A copy of the folder owns none of its jobs."""
    points: dict[str, str] = {}
    """The point that each job solves."""
    round: int = 0
    """How many rounds have been submitted. The last job of each submits the next, if there is one."""
    ended: bool = False

    @classmethod
    def new(cls, directory: Path) -> "Submission":
        return cls(name=f"furnacefoam-{secrets.token_hex(4)}", directory=str(directory.resolve()))

    def save(self) -> None:
        folder = Path(self.directory) / FOLDER
        folder.mkdir(exist_ok=True)
        write_atomically(folder / FILE, self.model_dump_json(indent=1))

    def end(self) -> None:
        """Note that Slurm need not be asked again."""
        self.ended = True
        self.save()

    def queue(self) -> list["Job"]:
        """The jobs that wait, run or are still clearing up."""
        if self.ended:
            return []
        listing = slurm("squeue", "--noheader", "--array", "--all", "--format=%i|%T|%r", *self._filter)
        rows = [line.split("|", 2) for line in listing.splitlines() if line.count("|") >= 2]
        return [Job(job, state.lower(), reason, self.points.get(job)) for job, state, reason in rows]

    def cancel(self, *, only_waiting: bool = False) -> None:
        slurm("scancel", *self._filter, *(["--state=PENDING"] if only_waiting else []))

    @property
    def _filter(self) -> list[str]:
        return [f"--name={self.name}", f"--user={(Path(self.directory) / FOLDER / FILE).stat().st_uid}"]


@dataclass(frozen=True)
class Job:
    """A line of `squeue`."""

    id: str
    state: str
    reason: str
    point: str | None
    """None for a job that builds a mesh or the report."""


def read_submission(directory: Path) -> Submission | None:
    submission = find_stored(Submission, directory / FOLDER / FILE)
    return submission if submission and submission.directory == str(directory.resolve()) else None


def queued_jobs(directory: Path) -> list[Job]:
    """The campaign's jobs. Slurm is not asked about a campaign that has never been there, or has ended."""
    submission = read_submission(directory)
    try:
        return submission.queue() if submission else []
    except RunError as error:
        raise RunError(
            f"{directory} may still have jobs, but {error}. If it has none, delete {FOLDER}/{FILE} there"
        ) from None


def describe_queue(jobs: list[Job]) -> str:
    """`2 jobs running, 5 waiting (Priority)`."""
    waiting = [job for job in jobs if job.state == "pending"]
    reasons = sorted({job.reason for job in waiting} - {"None", "Dependency", "JobArrayTaskLimit"})
    text = f"Slurm jobs: {len(jobs) - len(waiting)} running, {len(waiting)} waiting"
    return f"{text} ({', '.join(reasons)})" if reasons else text


def slurm(*command: str) -> str:
    """Run one of Slurm's commands, without the filters that a user may have set in the environment."""
    if shutil.which(command[0]) is None:
        raise RunError(f"Slurm's {command[0]} is not on PATH; use a login node of the cluster")
    env = {name: value for name, value in os.environ.items() if not name.startswith(("SQUEUE_", "SCANCEL_"))}
    return output_of(*command, env=env)
