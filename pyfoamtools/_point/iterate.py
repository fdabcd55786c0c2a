"""Running the solver until the monitor is content."""

import math
import os
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from furnacebase.errors import RunError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import render
from furnacebase.foam.installation import INSTALL, OpenFoam, plain_path
from furnacebase.output.files import write_atomically
from pyfoamtools._case.releases import adapt, mend
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._case.submodels.base import CONTROL
from pyfoamtools._case.writer import dictionaries
from pyfoamtools._point import mpi
from pyfoamtools._point.errors import Interrupted, SolverFailed
from pyfoamtools._point.launch import SolverRun
from pyfoamtools._point.monitor import SAMPLED_FIELDS, Monitor
from pyfoamtools._point.times import remove_times

POLL_SECONDS = 0.1


class Launch(ABC):
    """One launch of a solver on a case that is ready for it."""

    openfoam: OpenFoam
    case: FoamCase
    should_stop: Callable[[], bool]
    on_progress: Callable[[int, int], None]

    @abstractmethod
    def write_control(self, **changes: object) -> str:
        """Write the `controlDict` with some entries changed, and return the solver's name."""

    @abstractmethod
    def start(self, command: list[str], case: Path, log: Path) -> SolverRun: ...

    @abstractmethod
    def sample(self, run: SolverRun, *, ended: bool) -> bool:
        """Sample each new time in turn, up to the first that settles; whether one did."""

    @abstractmethod
    def is_done(self) -> bool: ...

    @abstractmethod
    def expected_end(self) -> int: ...

    @property
    @abstractmethod
    def patience(self) -> int:
        """The iterations within which a solver that is asked to stop must do so."""

    def run(self, ranks: int) -> None:
        """Return once the answers have settled or the iterations are spent."""
        solver = self.write_control()
        command = [*self.openfoam.prefix, solver]
        if ranks > 1:
            command = [*mpi.mpi_command(self.openfoam, ranks), solver, "-parallel"]
        if self.openfoam.which(solver) is None:
            raise RunError(f"OpenFOAM's solver {solver} is not on PATH; {INSTALL}")
        log = self.case.path / f"log.{solver}"
        with (
            plain_path(self.case.path) as plain,
            self.start(command, plain, log) as run,
        ):
            try:
                self._watch(run, time.monotonic() + (mpi.START_S if ranks > 1 else math.inf))
            except FloatingPointError as error:
                raise SolverFailed(f"{solver} diverged: {error}; see {log}", diverged=True) from None
            if run.wait(0) and (fault := run.fault()) and not self.is_done():
                what = "diverged" if run.diverged() else "failed"
                message = f"{solver} {what} at iteration {run.iteration}: {fault}; see {log}"
                raise SolverFailed(message, diverged=run.diverged())

    def _watch(self, run: SolverRun, start_by: float) -> None:
        while True:
            ended = run.wait(POLL_SECONDS)
            if run.write_error:
                raise run.write_error
            if self.sample(run, ended=ended):
                self._stop(run, "noWriteNow")
                return
            if self.should_stop():
                self._stop(run, "writeNow")
                raise Interrupted
            if ended:
                return
            if not run.is_up and time.monotonic() > start_by:
                program = mpi.launcher(self.openfoam)[0]
                raise RunError(f"{program} had not started the solver after {mpi.START_S} s")
            self.on_progress(run.iteration, max(self.expected_end(), run.iteration))

    def _stop(self, run: SolverRun, how: str) -> None:
        """Let the solver end by itself, so that its log and fields are whole."""
        self.write_control(stopAt=how)
        asked = run.iteration
        while run.is_up and not run.wait(POLL_SECONDS) and run.iteration < asked + self.patience:
            pass


@dataclass
class Iteration(Launch):
    """Of a case that we have written."""

    openfoam: OpenFoam
    spec: PointSpec
    case: FoamCase
    monitor: Monitor
    should_stop: Callable[[], bool]
    on_progress: Callable[[int, int], None]

    def write_control(self, **changes: object) -> str:
        entries = dictionaries(self.monitor.models)[CONTROL] | changes
        entries = adapt({CONTROL: entries}, self.openfoam.version)[CONTROL]
        path = self.case.path / CONTROL
        replace_for_solver(path, render(path.name, entries))
        return str(entries["application"])

    def start(self, command: list[str], case: Path, log: Path) -> SolverRun:
        mend(self.case.path, self.openfoam.version)
        return SolverRun(self.openfoam, command, case, log, self.spec.solver.interval)

    def is_done(self) -> bool:
        return self.monitor.objection() is None

    def expected_end(self) -> int:
        return self.monitor.expected_end()

    @property
    def patience(self) -> int:
        return self.spec.solver.window

    def sample(self, run: SolverRun, *, ended: bool) -> bool:
        solver, monitor = self.spec.solver, self.monitor
        # Function objects write at the start of the next iteration, and other ranks may lag by one.
        written = run.iteration if ended else run.iteration - 2
        first = (monitor.iteration // solver.interval + 1) * solver.interval
        for iteration in range(first, written + 1, solver.interval):
            if self.case.fault(str(iteration), SAMPLED_FIELDS) is None:
                monitor.take(str(iteration), run.residuals.pop(iteration, {}))
                if not solver.keep_times:
                    remove_times(
                        self.case.path,
                        lambda time: time <= monitor.iteration - solver.samples * solver.interval,
                    )
                if monitor.objection() is None:
                    return True
        return False


def replace_for_solver(path: Path, content: bytes) -> None:
    """OpenFOAM rereads a file only if its time stamp has moved on by more than ten seconds."""
    stamp = max(time.time(), path.stat().st_mtime + 11)
    write_atomically(path, content)
    os.utime(path, (stamp, stamp))
