"""Running a user's solver, and sampling each time that it writes."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import Dictionary, appended
from furnacebase.foam.entries import number
from furnacebase.foam.files import read_entries
from furnacebase.foam.installation import OpenFoam
from postproc.internal import OwnLoad
from pyfoamtools._own_case import control
from pyfoamtools._own_case.history import History, Sample
from pyfoamtools._own_case.spec import OwnCase
from pyfoamtools._point.iterate import Launch, replace_for_solver
from pyfoamtools._point.launch import SolverRun
from pyfoamtools._point.times import Layout, remove_times

LEAST_SHARE = 0.1
"""Of its time, a transient case runs this much: over a few steps anything looks settled."""
_KEPT_STEPS = 10_000


class _SteppingRun(SolverRun):
    """Its iterations are counted, as its times need be no whole numbers."""

    steps = 0
    recent: deque[float]

    @property
    def iteration(self) -> int:
        return self.steps

    def lineHandle(self, line: str) -> None:
        if line.startswith("Time = "):
            self.steps += 1
            self.recent.append(float(self.nowTime or 0))
            self.residuals.pop(self.steps - _KEPT_STEPS, None)
        super().lineHandle(line)


@dataclass
class OwnLaunch(Launch):
    """One launch on a prepared case. `case` is in the form that the solver writes."""

    openfoam: OpenFoam
    spec: OwnCase
    case: FoamCase
    layout: Layout
    load: OwnLoad
    history: History
    should_stop: Callable[[], bool]
    on_progress: Callable[[int, int], None]
    entries: Dictionary = field(default_factory=dict)
    """Of `controlDict`, after the user's own."""
    _looked: int = -1

    @property
    def now(self) -> float:
        """The last time that was sampled."""
        samples = self.history.samples
        return float(samples[-1].time) if samples else self.spec.setup.schedule.start

    @property
    def patience(self) -> int:
        return self.history.pace.window

    def is_done(self) -> bool:
        schedule = self.spec.setup.schedule
        begun = schedule.steady or self.now - schedule.start >= LEAST_SHARE * (schedule.end - schedule.start)
        return self.spec.solver.stop_when_settled and begun and self.history.objection() is None

    def expected_end(self) -> int:
        return self.spec.solver.max_iterations

    def write_control(self, **changes: object) -> str:
        path = self.case.path / control.CONTROL
        replace_for_solver(path, appended(path, self.entries | changes))
        return self.spec.setup.schedule.solver

    def start(self, command: list[str], case: Path, log: Path) -> SolverRun:
        run = _SteppingRun(self.openfoam, command, case, log)
        run.recent = deque(maxlen=3)
        run.steps = self.history.samples[-1].iteration if self.history.samples else 0
        return run

    def sample(self, run: SolverRun, *, ended: bool) -> bool:
        assert isinstance(run, _SteppingRun)
        if not ended and (len(run.recent) < 3 or run.steps == self._looked):
            return False
        self._looked = run.steps
        # Function objects write at the start of the next step, and other ranks may lag by one.
        return self.catch_up(float("inf") if ended else run.recent[0], run.residuals)

    def catch_up(self, limit: float, residuals: dict[int, dict[str, float]]) -> bool:
        """Sample each new whole time up to `limit`, or up to the first that settles; whether one did."""
        for time in self.case.all_times():
            if self.now < float(time) <= limit and self.layout.is_whole(
                self.case.path, time, decomposed=self.case.decomposed
            ):
                iteration = self._iteration(time)
                zones, known = self.load.zones(self.case, time), residuals.get(iteration, {})
                self.history.add(Sample(time=time, iteration=iteration, zones=zones, residuals=known))
                if not self.spec.solver.keep_times:
                    remove_times(self.case.path, lambda time: time < self.now)
                if self.is_done():
                    return True
        return False

    def _iteration(self, time: str) -> int:
        schedule, piece = self.spec.setup.schedule, self.case.pieces[0]
        counted = round((float(time) - schedule.start) / schedule.step)
        if schedule.steady or not (piece.root / time / "uniform").is_dir():
            return counted
        stamp = replace(piece, region="").open(time, "uniform/time")
        return round(number(read_entries(stamp), "index", counted))
