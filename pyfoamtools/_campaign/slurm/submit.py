"""Submitting a round of a campaign at once, as arrays that wait for each other."""

import os
import shlex
import signal
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import submitit
from submitit.core.utils import FailedJobError, FailedSubmissionError

from furnacebase.contracts.run import Record
from furnacebase.errors import RunError
from furnacebase.machine import one_line
from pyfoamtools._campaign import folder, starts
from pyfoamtools._campaign.conclude import conclude, with_report
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.rounds import next_round
from pyfoamtools._campaign.slurm import client, jobs
from pyfoamtools._campaign.slurm.queue import Submission, wait_for
from pyfoamtools._campaign.slurm.script import FAILED_LINE, preamble
from pyfoamtools._campaign.slurm.site import Site

SHOWN_S = 30
"""How long a new job may take to show. Some sites answer `squeue` from a cache."""


def submit(plan: Plan, tasks: list[Task], submission: Submission, site: Site, *, report: bool) -> Submission:
    """The meshes, then the points in waves that start from the waves before, then the round's last job."""
    directory = Path(submission.directory)
    records = folder.all_records(directory)
    meshes = {t.mesh: t for t in tasks if not folder.has_mesh(directory, t.mesh)}
    within_job = submission.round > 0
    submission.partial = not within_job
    submission.save()
    chain, known = _Chain(submission, site), submission.model_copy(update={"points": {}})
    solve = partial(jobs.solve_points, submission=known, site=site, allow_code=plan.allow_code)
    try:
        chain.share(
            [*meshes.values()], partial(jobs.build_meshes, submission=known, allow_code=plan.allow_code)
        )
        for wave in waves(tasks, records):
            groups = chain.share(wave, solve, parallel=True)
            submission.points |= {job: " ".join(task.id for task in group) for job, group in groups.items()}
        submission.round += 1
        submission.save()
        submission.partial = False
        chain.add([partial(end_round, plan, submission, site, report)], site.flags(parallel=False))
    except BaseException as error:
        outcome = "No job is left in the queue"
        try:
            submission.cancel(only_waiting=within_job)
        except RunError as second:
            outcome = f"Some jobs may be left, as {second}. The same `run` replaces them"
        if isinstance(error, RunError):
            raise RunError(f"{error}. {outcome}") from None
        raise
    submission.save()
    return submission


def end_round(plan: Plan, submission: Submission, site: Site, report: bool) -> None:
    """The last job: it submits the points that the results ask for, or else fits and reports."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if not jobs.is_wanted(submission):
        return
    os.environ.pop(FAILED_LINE, None)  # the points have said so, and the tables need no OpenFOAM
    plan, tasks = next_round(plan, directory := Path(submission.directory))
    if tasks:
        submit(plan, tasks, submission, site, report=report)
        return
    result = conclude(plan, directory)
    result = with_report(result) if report else result
    print(*result.warnings, *result.errors, sep="\n")
    submission.end()


def waves(tasks: Sequence[Task], records: Mapping[str, Record]) -> list[list[Task]]:
    """Each point comes one wave after the point that it starts from."""
    leaders = starts.leaders(tasks, records)
    depth: dict[str, int] = {}
    for task in tasks:
        depth[task.id] = depth[leaders[task.id]] + 1 if task.id in leaders else 0
    return [[task for task in tasks if depth[task.id] == wave] for wave in sorted(set(depth.values()))]


class _Chain:
    """Stages that run one after another, so that the limit on jobs of each is that of the whole campaign."""

    def __init__(self, submission: Submission, site: Site) -> None:
        self.submission, self.site, self.preamble = submission, site, preamble(site, submission.logs)
        self.arrays: list[str] = []

    def share(
        self, tasks: Sequence[Task], job: Callable[[Sequence[Task]], None], *, parallel: bool = False
    ) -> dict[str, Sequence[Task]]:
        """Submit a stage of as few jobs as hold the tasks, and return the tasks of each."""
        count = -(-len(tasks) // self.site.points_per_job)
        groups = [tasks[first::count] for first in range(count)]
        flags = self.site.flags(parallel=parallel, count=max(map(len, groups), default=1))
        return dict(zip(self.add([partial(job, group) for group in groups], flags), groups, strict=True))

    def add(self, calls: Sequence[Callable[[], None]], flags: dict[str, Any]) -> list[str]:
        """Submit a stage with a job for each call. If that takes several arrays, they form lanes."""
        size, before, ids = self.site.max_array, len(self.arrays), []
        lanes = max(1, self.site.max_jobs // size)
        for piece, first in enumerate(range(0, len(calls), size)):
            awaited = self.arrays[:before] + self.arrays[before + piece % lanes :: lanes]
            ids += self._submit(calls[first : first + size], flags, awaited)
            self.arrays.append(ids[-1].partition("_")[0])
            if len(self.arrays) == 1:
                self._check_shown()
        return ids

    def _submit(
        self, calls: Sequence[Callable[[], None]], flags: dict[str, Any], awaited: list[str]
    ) -> list[str]:
        # Without exec, SIGTERM would kill the shell, and so end the job before its record is written.
        python = f"exec {shlex.quote(self.site.python or sys.executable)} -P"
        executor = submitit.SlurmExecutor(self.submission.logs, python=python)
        # Jobs watch their own deadline; submitit's warning signal would kill MPI's daemons on other nodes.
        flags = flags | {"requeue": True, "signal": "B:CONT@1"}
        executor.update_parameters(
            job_name=self.submission.name,
            setup=self.preamble,
            array_parallelism=self.site.max_jobs,
            dependency=f"afterany:{':'.join(awaited)}" if awaited else None,
            additional_parameters={flag: value for flag, value in flags.items() if value is not False},
            stderr_to_stdout=True,
            use_srun=False,
            wckey=None,
        )
        try:
            with _environment(client.sbatch_environment(flags)):
                return [job.job_id for job in executor.submit_array(calls)]
        except (FailedJobError, FailedSubmissionError) as error:
            said = f"{getattr(error.__cause__, 'output', '')} {str(error).partition('Job instance')[0]}"
            raise RunError(f"sbatch failed: {one_line(said) or 'it gave no reason'}") from None

    def _check_shown(self) -> None:
        """Jobs that cannot be found by their name could be neither followed nor cancelled."""
        if not wait_for(lambda: self.submission.queue("--states=all"), SHOWN_S):
            with suppress(RunError):
                client.slurm("scancel", *self.arrays, cluster=self.submission.cluster)
            self.submission.end()
            raise RunError(
                f"sbatch took job {self.arrays[0]}, but squeue does not show it as {self.submission.name}; "
                "does the site rename jobs, or send them to another cluster?"
            )


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Hide all other variables: submitit gives sbatch those of this process."""
    hidden = {name: os.environ.pop(name) for name in os.environ.keys() - variables.keys()}
    try:
        yield
    finally:
        os.environ.update(hidden)
