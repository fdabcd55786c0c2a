"""Submitting a round of a campaign at once, as arrays that wait for each other."""

import os
import re
import shlex
import signal
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import submitit
from submitit.core.utils import FailedJobError

from furnacebase.contracts.run import Record
from furnacebase.errors import InputError, RunError
from pyfoamtools._campaign import folder, starts
from pyfoamtools._campaign.conclude import conclude, with_report
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.rounds import next_round
from pyfoamtools._campaign.slurm import jobs
from pyfoamtools._campaign.slurm.queue import FOLDER, Submission, slurm
from pyfoamtools._campaign.slurm.site import Site
from pyfoamtools._campaign.worker import ONE_THREAD

CLIENT_VARIABLES = ("SBATCH_", "SLURM_CONF", "SLURM_JWT", "SLURM_CLUSTERS", "SLURM_MPI_TYPE")
"""Those of Slurm's variables that a user sets, and not a job."""


def check_cluster(site: Site, directory: Path, source: str) -> None:
    """Ask Slurm whether it would take the jobs, before anything is written."""
    if found := re.search(r"""[%\\'"\x00-\x1f]""", str(directory.resolve())):
        raise InputError(f"{directory}: Slurm misreads {found[0]!r} in a log's path; choose another folder")
    for parallel in {False, site.ranks > 1}:
        flags = site.flags(parallel=parallel).items()
        words = [f"--{flag}" if value is True else f"--{flag}={value}" for flag, value in flags]
        try:
            slurm("sbatch", "--test-only", *words, "--wrap=true")
        except RunError as error:
            if re.search(
                r"not on PATH|no answer|Unable to contact|timed out|configuration source", str(error)
            ):
                raise
            raise InputError(f"{source}: Slurm refuses {' '.join(words)}: {error}") from None


def submit(plan: Plan, tasks: list[Task], submission: Submission, site: Site, *, report: bool) -> Submission:
    """The meshes, then the points in waves that start from the waves before, then the round's last job."""
    directory = Path(submission.directory)
    records = folder.all_records(directory)
    meshes = {t.mesh: t for t in tasks if not folder.has_mesh(directory, t.mesh)}
    submission.save()
    chain, within_job = _Chain(submission, site), submission.round > 0
    try:
        chain.add([partial(jobs.build_mesh, directory, task, plan.allow_code) for task in meshes.values()])
        for wave in waves(tasks, records):
            ids = chain.add(
                [partial(jobs.solve_point, directory, task, site) for task in wave], parallel=True
            )
            submission.points |= dict(zip(ids, (task.id for task in wave), strict=True))
        submission.round += 1
        submission.save()
        chain.add([partial(end_round, plan, submission, site, report)])
    except BaseException:
        with suppress(RunError):
            submission.cancel(only_waiting=within_job)
        raise
    return submission


def end_round(plan: Plan, submission: Submission, site: Site, report: bool) -> None:
    """The last job: it submits the points that the results ask for, or else fits and reports."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if folder.stop_requested(directory := Path(submission.directory)):
        return
    plan, tasks = next_round(plan, directory)
    if tasks:
        kept = {name: value for name, value in os.environ.items() if name.startswith(CLIENT_VARIABLES)}
        with submitit.helpers.clean_env():  # or the new jobs would take this one's id and memory for theirs
            os.environ.update(kept)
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
    """Arrays that run one after another, so that the limit of each is that of the whole campaign."""

    def __init__(self, submission: Submission, site: Site) -> None:
        self.submission, self.site = submission, site
        self.arrays: list[str] = []

    def add(self, calls: Sequence[Callable[[], None]], *, parallel: bool = False) -> list[str]:
        """Submit a job for each call, and return their ids."""
        size, ids = self.site.max_array, []
        for first in range(0, len(calls), size):
            ids += self._submit(calls[first : first + size], parallel)
            self.arrays.append(ids[-1].partition("_")[0])
        return ids

    def _submit(self, calls: Sequence[Callable[[], None]], parallel: bool) -> list[str]:
        logs = Path(self.submission.directory) / FOLDER / self.submission.name
        # Without exec, SIGTERM would kill the shell, and so end the job before its record is written.
        executor = submitit.SlurmExecutor(logs, python=f"exec {shlex.quote(sys.executable)} -P")
        exports = [f"export {jobs.STARTED}=$(date +%s)", *(f"export {k}={v}" for k, v in ONE_THREAD.items())]
        # Jobs watch their own deadline; submitit's warning signal would kill MPI's daemons on other nodes.
        flags = self.site.flags(parallel=parallel) | {"requeue": True, "signal": "B:CONT@1"}
        executor.update_parameters(
            job_name=self.submission.name,
            setup=[*exports, *self.site.setup],
            array_parallelism=self.site.max_jobs,
            dependency=f"afterany:{':'.join(self.arrays)}" if self.arrays else None,
            additional_parameters=flags,
            stderr_to_stdout=True,
            use_srun=False,
            wckey=None,
        )
        try:
            return [job.job_id for job in executor.submit_array(calls)]
        except FailedJobError as error:
            raise RunError(
                f"sbatch failed, so no job is left in the queue: {' '.join(str(error).split())}"
            ) from None
