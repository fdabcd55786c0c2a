"""Building one mesh and solving one point, with the record kept true at every moment.

The same code runs in a local worker and in a Slurm job.
"""

import shutil
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path

import psutil

from furnacebase.contracts.point import CONDITIONS_FILE, PointResult
from furnacebase.contracts.run import (
    SAFER,
    Attempt,
    Outcome,
    Record,
    case_directory,
    read_record,
    write_record,
)
from furnacebase.errors import InputError, RunError
from furnacebase.foam.installation import find_openfoam
from pyfoamtools._campaign import lock
from pyfoamtools._campaign.folder import mesh_directory
from pyfoamtools._campaign.identity import Task, mesh_id, resolved_inputs
from pyfoamtools._campaign.plan import needs_solving
from pyfoamtools._case.writer import recipe_of
from pyfoamtools._own_case.prepare import share_mesh
from pyfoamtools._own_case.spec import RECIPE, OwnCase
from pyfoamtools._point import mpi
from pyfoamtools._point.errors import Interrupted
from pyfoamtools._point.mesh import build_mesh

POINT_LOCK = ".lock"
EXPECTED = (RunError, InputError, OSError)

StopReason = Callable[[bool], Outcome | None]
"""Why the solver should stop now, if it should. It is told whether this attempt has gained any iterations."""


@dataclass(frozen=True)
class Failure:
    """Why there is no mesh, or no word from a point."""

    message: str
    bad_input: bool = False


def make_mesh(directory: Path, task: Task, *, allow_code: bool) -> Failure | None:
    """Build the task's mesh from nothing. Returns why that failed, if it did."""
    target = mesh_directory(directory, task.mesh)
    try:
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir(parents=True)
        if isinstance(task.spec, OwnCase):
            share_mesh(task.spec, target, allow_code=allow_code)
        elif mesh_id(resolved_inputs(task.spec, source="the case")) == task.mesh:
            build_mesh(task.spec, target, allow_code=allow_code)
        else:
            raise RunError("the geometry's file has changed since this run began; run again")
    except InputError as error:
        return Failure(str(error), bad_input=True)
    except Exception as error:
        return Failure(f"meshing failed: {explain(error, target)}")
    return None


def refusal(directory: Path, task: Task) -> Failure | None:
    """Why the point's inputs do not fit its mesh, if they do not."""
    from pyfoamtools._case.physics import check_on_mesh

    try:
        if not isinstance(task.spec, OwnCase):
            check_on_mesh(task.spec, mesh_directory(directory, task.mesh))
    except InputError as error:
        return Failure(str(error), bad_input=True)
    except OSError:  # solving will meet it too, and keep a record of it
        pass
    return None


def current_record(directory: Path, task: Task) -> Record:
    """A record for the task as it is now, with the attempts made before."""
    earlier = read_record(directory, task.id)
    record = Record(hash=task.hash, inputs=task.inputs, mesh=task.mesh, recipe="")
    if earlier and earlier.hash == task.hash:
        for attempt in earlier.attempts:
            record.attempts.append(
                attempt.model_copy(update={"openfoam": attempt.openfoam or earlier.made_by[0]})
            )
    return record


def record_failure(directory: Path, task: Task, message: str) -> Record:
    """Note a failure that the point's own process could not: of its mesh, or of that process."""
    result = PointResult(status="failed", message=message)
    record = Record(
        hash=task.hash, inputs=task.inputs, mesh=task.mesh, recipe="", state="failed", result=result
    )
    with suppress(OSError):  # nor is a record that cannot be read replaced
        record.attempts = current_record(directory, task).attempts
        write_record(directory, task.id, record)
    return record


def cpu_seconds() -> float:
    """Of this process and its descendants on this host, living or ended."""
    own = psutil.Process()
    total = 0.0
    for process in (own, *own.children(recursive=True)):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def solve(
    directory: Path,
    task: Task,
    *,
    ranks: int,
    start: str | None,
    stop_reason: StopReason,
    record_every_s: float = 2.0,
    allow_code: bool = False,
) -> Record:
    """Solve or continue a point, once no other process does: a job may have dropped out of Slurm's sight."""
    case = case_directory(directory, task.id)
    try:
        case.mkdir(parents=True, exist_ok=True)
        while True:
            with suppress(lock.HeldError), lock.locked(case / POINT_LOCK):
                if (found := read_record(directory, task.id)) and not needs_solving(directory, task, found):
                    return found
                return _solve(_Launch(directory, task, stop_reason, record_every_s, allow_code), ranks, start)
            if stop_reason(False):
                return current_record(directory, task).model_copy(update={"state": "interrupted"})
            time.sleep(1)
    except EXPECTED as error:
        return record_failure(directory, task, str(error))


def _solve(launch: "_Launch", ranks: int, start: str | None) -> Record:
    """If it fails, try another way."""
    record = launch.record
    safe = launch.is_ours and any(a.safe or a.outcome == "diverged" for a in record.attempts)
    if safe or (launch.case / CONDITIONS_FILE).exists():
        start = None  # it has fields of its own, or must not meet again those that it diverged from
    record.tools = _tools()
    attempt, notes = Attempt(safe=safe, ranks=ranks, start_from=start), []
    while (result := launch.run(attempt)) and (retry := _retry(attempt, result, launch)):
        if retry.ranks < attempt.ranks:
            notes.append(
                f"It failed on {ranks} ranks, and went on with one ({result.message}). Cure: {mpi.CURE}"
            )
        attempt = retry
    _conclude(launch, result, notes)
    write_record(launch.directory, launch.task.id, record)
    return record


def _retry(attempt: Attempt, result: PointResult, launch: "_Launch") -> Attempt | None:
    """With safer numerics; from rest, if the neighbour's fields could not be read; or without MPI."""
    if (
        result.status != "failed"
        or result.bad_input
        or (result.diverged and (attempt.safe or not launch.is_ours))
    ):
        return None
    if result.diverged or (attempt.start_from and not (launch.case / CONDITIONS_FILE).exists()):
        return Attempt(safe=result.diverged, ranks=attempt.ranks)
    return Attempt(safe=attempt.safe, start_from=attempt.start_from) if attempt.ranks > 1 else None


def _conclude(launch: "_Launch", result: PointResult | None, notes: list[str]) -> None:
    record = launch.record
    if result is None:
        record.state = "interrupted"
        return
    warnings = list(result.warnings)
    if record.attempts[-1].safe:
        warnings.append(SAFER)
    if result.status != "failed":
        record.recipe, warnings = recipe_of(launch.case) if launch.is_ours else RECIPE, warnings + notes
    releases = dict.fromkeys(attempt.openfoam for attempt in record.attempts if attempt.iteration)
    if len(releases) > 1:
        warnings.append(f"It was solved in turn by OpenFOAM {' and '.join(releases)}.")
    cost = sum(attempt.core_seconds for attempt in record.attempts)
    record.state = result.status
    record.result = result.model_copy(update={"core_seconds": cost, "warnings": warnings})


class _Launch:
    """Runs attempts at one point, and writes their progress into its record."""

    def __init__(
        self, directory: Path, task: Task, stop_reason: StopReason, record_every_s: float, allow_code: bool
    ) -> None:
        self.directory, self.task, self.stop_reason = directory, task, stop_reason
        self.case, self.record = case_directory(directory, task.id), current_record(directory, task)
        self.record_every_s, self.allow_code = record_every_s, allow_code
        self.is_ours = not isinstance(task.spec, OwnCase)
        """Whether we write the case, and so know how to make its numerics safer."""

    def clock(self) -> float:
        """Core-seconds. Ranks whose CPU time cannot be seen from here count as always busy."""
        if self.attempt.ranks == 1 or mpi.ranks_are_children(find_openfoam()):
            return cpu_seconds()
        return self.attempt.ranks * time.monotonic()

    def run(self, attempt: Attempt) -> PointResult | None:
        """The result, or None if it was asked to stop."""
        self.attempt, self.first_iteration = attempt, -1
        self.cpu_before, self.written = self.clock(), time.monotonic()
        attempt.openfoam = self.record.made_by[0]
        self.record.attempts.append(attempt)
        write_record(self.directory, self.task.id, self.record)
        result = self._solve()
        attempt.core_seconds = self.clock() - self.cpu_before
        # A signal that ends a job ends its solver too, which is no failure of the point.
        if result is None or (result.status == "failed" and not result.diverged and self._reason()):
            attempt.outcome = self._reason() or "interrupted"
            return None
        attempt.outcome = "diverged" if result.diverged else result.status
        attempt.iteration = max(attempt.iteration, result.iterations)
        return result

    def _solve(self) -> PointResult | None:
        from pyfoamtools._own_case.solve import solve_own_case
        from pyfoamtools._point.solve import solve_point

        spec, start = self.task.spec, self.attempt.start_from
        try:
            if isinstance(spec, OwnCase):
                solve = partial(solve_own_case, spec, allow_code=self.allow_code)
            else:
                start_from = case_directory(self.directory, start) if start else None
                solve = partial(solve_point, spec, start_from=start_from, safe=self.attempt.safe)
            return solve(
                mesh_directory(self.directory, self.task.mesh),
                self.case,
                ranks=self.attempt.ranks,
                should_stop=lambda: self._reason() is not None,
                on_progress=self._progress,
            )
        except Interrupted:
            return None
        except Exception as error:
            return PointResult(status="failed", message=explain(error, self.case))

    def _reason(self) -> Outcome | None:
        return self.stop_reason(0 <= self.first_iteration < self.attempt.iteration)

    def _progress(self, iteration: int, expected: int) -> None:
        first = self.first_iteration < 0
        if first:
            self.first_iteration = iteration
        self.attempt.iteration, self.record.expected_iterations = int(iteration), int(expected)
        if first or time.monotonic() - self.written >= self.record_every_s:
            self.attempt.core_seconds, self.written = self.clock() - self.cpu_before, time.monotonic()
            with suppress(OSError):  # the disk may have room again by the time that it matters
                write_record(self.directory, self.task.id, self.record)


def explain(error: Exception, folder: Path) -> str:
    """A message for the user. One surprise must not end a campaign: a log gets its traceback."""
    if isinstance(error, EXPECTED):
        return str(error)
    log = folder / "log.furnacefoam"
    with suppress(OSError):
        log.write_text("".join(traceback.format_exception(error)))
    return f"{type(error).__name__}: {error}; see {log}"


def _tools() -> dict[str, str]:
    packages = {name: version(name) for name in ("furnacefoam", "gmsh", "PyFoam", "cantera")}
    return {"OpenFOAM": find_openfoam().version, **packages}
