"""The main job: mesh, solve each point, fit, calculate and report."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from furnacebase.contracts.run import REPORT, write_campaign, write_record
from furnacebase.errors import InputError
from furnacebase.foam.installation import find_openfoam
from furnacebase.machine import available_cores
from postproc.internal import remove_fits
from pyfoamtools._campaign import folder
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.conclude import conclude, tabulate, with_report
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.local import run_locally
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.progress import Progress
from pyfoamtools._campaign.result import RunResult
from pyfoamtools._campaign.rounds import next_round
from pyfoamtools._campaign.slurm.check import check_cluster, target_cluster
from pyfoamtools._campaign.slurm.follow import follow
from pyfoamtools._campaign.slurm.queue import FOLDER, Submission, describe_queue, queued_jobs, read_submission
from pyfoamtools._campaign.slurm.site import Site, default_site_file, read_site
from pyfoamtools._campaign.slurm.submit import submit
from pyfoamtools._campaign.strategies import make_plan
from pyfoamtools._campaign.worker import Workers

STOPPED = "the campaign was stopped; the same `run` continues it"
UNFINISHED = {"waiting", "running", "interrupted"}
DETACHED = "submitted jobs go on by themselves: use `furnacefoam status`, `cancel`, or the same `run`"


def run(
    file: str | Path | Mapping[str, Any],
    output: str | Path,
    *,
    overrides: Mapping[str, Any] | None = None,
    cores: int | None = None,
    on: Literal["local", "slurm"] = "local",
    site: str | Path | None = None,
    wait: bool = True,
    allow_code: bool = False,
    report: bool = True,
    progress: bool = True,
) -> RunResult:
    """Mesh, solve, fit, calculate and report. Called again, it solves only what is missing.

    Args:
        file: A case file, or a mapping with the same keys.
        output: A new folder, or an earlier run's.
        overrides: Values by dotted key, which replace the file's.
        cores: How many to use at once; by default all.
        on, site, wait: "local" or "slurm"; the cluster's site file; whether to follow its jobs to their end.
        allow_code: Run code that the input holds, such as a .geo script.
        report, progress: Whether to write the report, and to show progress.

    Returns:
        A `RunResult`: `directory`, `results`, `grid`, `correlations`, `heating`, `measured`, `accuracy`,
        `search`, `states`, `report`, `summary`, `warnings` and `errors`. A failed point raises nothing:
        `errors` names it.

    Example:
        >>> case = {"kind": "straight-pipe", "sweep": {"Re": [2e4, 5e4]}}
        >>> coarse = {"mesh.resolution": 0.5, "mesh.wall": "functions"}
        >>> result = furnacefoam.run(case, "pipe", overrides=coarse, cores=1, report=False)
        >>> round(result.correlations["developed"].n, 1)
        0.8
    """
    if on == "local" and not wait:
        raise InputError("--no-wait needs --on slurm")
    directory = Path(output).absolute()
    case, (width, cluster) = read_case_file(file, overrides or {}), capacity(cores, on, site)
    plan = make_plan(case, allow_code=allow_code, width=width)
    folder.check_ours(directory)
    plan = plan.advanced(directory, folder.all_records(directory))
    if cluster is None:
        return _run_here(plan, directory, report=report, show=progress)
    notes: list[str] = []
    if not _is_under_way(directory):
        cluster, notes = check_cluster(cluster, directory, str(site or default_site_file()))
        notes += plan.cautions
    result = _run_on_slurm(plan, directory, cluster, notes, report=report, wait=wait, show=progress)
    return replace(result, warnings=[*notes, *result.warnings])


def capacity(cores: int | None, on: str, site: str | Path | None) -> tuple[int, Site | None]:
    """How many points can be solved at once, and on which cluster, if not here."""
    if cores is not None and cores < 1:
        raise InputError(f"--cores {cores}: should be at least 1")
    if on not in ("local", "slurm"):
        raise InputError(f"--on {on}: should be local or slurm")
    if on == "slurm":
        cluster = read_site(site).within(cores) if cores else read_site(site)
        return cluster.max_jobs * cluster.points_per_job, cluster
    if site is not None:
        raise InputError("--site needs --on slurm")
    return min(cores or sys.maxsize, available_cores()), None


def _run_here(plan: Plan, directory: Path, *, report: bool, show: bool) -> RunResult:
    if plan.unsolved(directory, folder.all_records(directory)):
        find_openfoam()
    with folder.held(directory):
        _begin(plan, directory)
        try:
            tasks = plan.unsolved(directory, folder.all_records(directory))
            notes = [f"warning: {caution}" for caution in plan.cautions]
            with Workers(directory) as workers:
                while True:
                    _solve_here(plan, tasks, workers, notes, show=show)
                    notes = []
                    plan, tasks = next_round(plan, directory)
                    if not tasks or folder.stop_requested(directory):
                        break
        except BaseException:
            with suppress(OSError):
                tabulate(directory)
            raise
        if folder.stop_requested(directory):
            return replace(tabulate(directory), errors=[STOPPED])
        result = conclude(plan, directory)
        return with_report(result) if report else result


def _solve_here(plan: Plan, tasks: list[Task], workers: Workers, notes: list[str], *, show: bool) -> None:
    records = folder.all_records(directory := workers.directory)
    with Progress(tasks, records, plan.campaign.values(), show=show) as progress:
        progress.say(f"{len(tasks)} of {len(plan.tasks)} points to solve, in {directory}")
        for note in [*plan.outcomes[-1:], *notes] if tasks else ():
            progress.say(note)
        refusals = run_locally(
            workers, tasks, records, cores=plan.width, allow_code=plan.allow_code, progress=progress
        )
    if refusals and all(records[point].state == "failed" for point in records.keys() & plan.tasks.keys()):
        raise InputError(f"{plan.case.source}: {refusals[0]}")


def _is_under_way(directory: Path) -> bool:
    """Whether jobs of a whole submission are queued."""
    return bool(queued_jobs(directory) and (stored := read_submission(directory)) and not stored.partial)


def _run_on_slurm(
    plan: Plan, directory: Path, site: Site, notes: list[str], *, report: bool, wait: bool, show: bool
) -> RunResult:
    with folder.held(directory):
        if (submission := read_submission(directory)) and submission.partial and submission.queue():
            (directory / folder.STOP).touch()
            submission.wind_up()
        records = folder.all_records(directory)
        tasks = plan.unsolved(directory, records)
        if not (plan.was_begun_in(directory) and queued_jobs(directory)):
            _begin(plan, directory)
            submission = None
            if tasks or (report and not (directory / REPORT).exists()):
                new = Submission.new(directory, target_cluster(site))
                submission = submit(plan, tasks, new, site, report=report)
        if submission and not wait:
            return replace(tabulate(directory), warnings=[DETACHED])
        while submission and not submission.ended:
            with Progress(tasks, records, plan.campaign.values(), show=show) as progress:
                progress.say(
                    f"{len(tasks)} of {len(plan.tasks)} points to solve, in jobs named {submission.name}"
                )
                for note in [*plan.outcomes[-1:], *notes]:
                    progress.say(note)
                notes = []
                submission = follow(submission, progress)
            plan = plan.advanced(directory, records := folder.all_records(directory))
            tasks = plan.unsolved(directory, records)
        return _collect(plan, directory, report=report)


def _collect(plan: Plan, directory: Path, *, report: bool) -> RunResult:
    """What the jobs have left. Fitting again takes a moment; the report is the last job's."""
    if folder.stop_requested(directory):
        return replace(tabulate(directory), errors=[STOPPED])
    result = conclude(next_round(plan, directory)[0], directory)
    if (directory / REPORT).exists():
        result = replace(result, report=directory / REPORT)
    if UNFINISHED & {*result.states.values()} or (report and not result.report):
        result.warnings.append(f"not every job finished; their logs are in {directory / FOLDER}")
    if submission := read_submission(directory):
        errors = [
            f"the log of job {job} ends: {said}"
            for job, points in submission.points.items()
            if UNFINISHED & {result.states.get(point) for point in points.split()}
            and (said := submission.last_words(job))
        ]
        result.errors.extend(errors[:3])
    return result


def _begin(plan: Plan, directory: Path) -> None:
    """Bring the folder into line with the plan, unless jobs are working in it."""
    if jobs := queued_jobs(directory):
        raise InputError(
            f"{directory}: an earlier `run --on slurm` is still working here ({describe_queue(jobs)}). "
            "The same command follows it; for any other, wait or use `furnacefoam cancel`"
        )
    (directory / folder.STOP).unlink(missing_ok=True)
    if (submission := read_submission(directory)) and not submission.ended:
        submission.end()
    records = folder.all_records(directory)
    for point, record in records.items():
        if record.state == "running":
            write_record(directory, point, record.model_copy(update={"state": "interrupted"}))
    if plan.unsolved(directory, records) or not plan.is_stored_in(directory):
        write_campaign(directory, plan.campaign)
        remove_fits(directory)
        (directory / REPORT).unlink(missing_ok=True)
        tabulate(directory)
