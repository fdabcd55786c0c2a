"""Submitting a whole campaign at once, as arrays that wait for each other."""

import re
import secrets
import shlex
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
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.slurm import jobs
from pyfoamtools._campaign.slurm.queue import FOLDER, Submission, slurm
from pyfoamtools._campaign.slurm.site import Site
from pyfoamtools._campaign.worker import ONE_THREAD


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


def submit(plan: Plan, directory: Path, site: Site, *, report: bool) -> Submission:
    """The meshes, then the points in waves that start from the waves before, then the fit and the report."""
    directory = directory.resolve()
    records = folder.all_records(directory)
    tasks = plan.unsolved(directory, records)
    meshes = {t.mesh: t for t in tasks if not folder.has_mesh(directory, t.mesh)}
    name = f"furnacefoam-{secrets.token_hex(4)}"
    submission = Submission(name=name, directory=str(directory))
    submission.save()
    chain = _Chain(submission, site)
    try:
        chain.add([partial(jobs.build_mesh, directory, task, plan.allow_code) for task in meshes.values()])
        for wave in waves(tasks, records):
            ids = chain.add(
                [partial(jobs.solve_point, directory, task, site) for task in wave], parallel=True
            )
            submission.points |= dict(zip(ids, (task.id for task in wave), strict=True))
        submission.save()
        chain.add([partial(jobs.finish, directory, plan, report)])
    except BaseException:
        with suppress(RunError):
            submission.cancel()
        raise
    return submission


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
