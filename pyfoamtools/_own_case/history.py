"""The answers at each written time of a user's case, and whether they have settled."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import BaseModel

from furnacebase.contracts.point import ALPHA, ZoneResult
from postproc.internal import mean_interval, swings, unsettled
from pyfoamtools._case.solver import Solver
from pyfoamtools._own_case.spec import OwnCase
from pyfoamtools._point.monitor import AVERAGE_SLACK, LOCAL_SLACK, SAMPLES_FILE, STRETCH_WINDOWS

USUAL_WINDOW = 150
LEAST_SAMPLES = 6


class Sample(BaseModel):
    """The answers at one written time."""

    time: str
    iteration: int
    zones: list[ZoneResult]
    residuals: dict[str, float] = {}


class History:
    """The samples are stored as they come, so a resumed run judges as an unbroken one."""

    def __init__(self, spec: OwnCase, case: Path, now: float) -> None:
        self._spec, self._steady, self._path = spec, spec.setup.schedule.steady, case / SAMPLES_FILE
        usual = min(max(spec.solver.max_iterations // 3, LEAST_SAMPLES), USUAL_WINDOW)
        self.pace = Solver(window=spec.solver.window or usual)
        self.samples: list[Sample] = []
        lines = self._path.read_text("utf-8").split("\n")[:-1] if self._path.exists() else []
        self._path.parent.mkdir(exist_ok=True)
        for line in lines:
            try:
                sample = Sample.model_validate(json.loads(line))
            except ValueError:
                break
            if float(sample.time) <= now:
                self.samples.append(sample)
        with self._path.open("a", encoding="utf-8") as file:
            file.truncate(sum(len(line.encode()) + 1 for line in lines[: len(self.samples)]))

    def add(self, sample: Sample) -> None:
        self.samples.append(sample)
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(sample.model_dump()) + "\n")  # pydantic would write NaN as null

    @property
    def regular(self) -> list[Sample]:
        """Without those that a stop has written between a steady case's usual ones."""
        kept: list[Sample] = []
        for sample in self.samples:
            if not (self._steady and kept) or sample.iteration - kept[-1].iteration >= self.pace.interval:
                kept.append(sample)
        return kept

    @property
    def window(self) -> list[Sample]:
        """What is judged, in thirds: a steady case's last window, and a transient one's later half."""
        samples = self.regular
        count = self.pace.samples if self._steady else max(3 * (len(samples) // 6), LEAST_SAMPLES)
        return samples[-count:] if len(samples) >= count else []

    @property
    def stretch(self) -> list[Sample]:
        """The later half of the samples, if they swing there and have not settled; else none."""
        samples = self.regular
        later = samples[(len(samples) + 1) // 2 :]
        if len(later) < STRETCH_WINDOWS * self.pace.samples * self._steady or not self._drift():
            return []
        return later if len(later) > LEAST_SAMPLES and swings([s.zones[0].alpha_W_m2K for s in later]) else []

    def objection(self) -> str | None:
        """Why the point does not count as converged yet; None if it does."""
        if not (stretch := self.stretch):
            return self._drift()
        for name, values, local in _answers(stretch):
            share = mean_interval(values) / abs(np.mean(values))
            if not share <= self._spec.solver.tolerance * AVERAGE_SLACK[local]:
                return f"{name} swings, and its average is known only to ±{share:.1%}"
        return None

    def zones(self) -> list[ZoneResult]:
        """Those of the last time, or the stretch's averages, with the scatter of the samples judged."""
        stretch = self.stretch
        zones: list[ZoneResult] = []
        for series in zip(*(sample.zones for sample in stretch or self.window or self.samples), strict=True):
            alphas = [zone.alpha_W_m2K for zone in series]
            zone, figures = self.samples[-1].zones[len(zones)], {"alpha_scatter_W_m2K": np.std(alphas).item()}
            if stretch:
                weights = np.gradient([float(sample.time) for sample in stretch])
                frame = pd.DataFrame(
                    [z.model_dump(include={ALPHA, "Nu", "heat_rate_W"}) | z.extras for z in series]
                )
                means = {key: np.average(frame[key], weights=weights).item() for key in frame}
                zone = zone.model_copy(update={"extras": {key: means.pop(key) for key in zone.extras}})
                figures |= means | {"alpha_ci95_W_m2K": mean_interval(alphas)}
            zones.append(zone.model_copy(update=figures))
        return zones

    def table(self) -> pd.DataFrame:
        """A row per sample."""
        return pd.DataFrame(
            {
                "iteration": sample.iteration,
                **({} if self._steady else {"time_s": float(sample.time)}),
                ALPHA: sample.zones[0].alpha_W_m2K,
                "heat_rate_W": sample.zones[0].heat_rate_W,
                **{f"residual_{name}": value for name, value in sample.residuals.items()},
            }
            for sample in self.samples
        )

    def _unsettled(self, values: list[float], window: list[Sample]) -> float:
        """A window that a short run has cut is held to the usual drift per iteration, lest a peak pass."""
        schedule = self._spec.setup.schedule
        if self._steady:
            return unsettled(values) * (1 if self._spec.solver.window else USUAL_WINDOW / self.pace.window)
        span = float(window[-1].time) - float(window[0].time)
        return unsettled(values, span / (schedule.end - schedule.start))

    def _drift(self) -> str | None:
        if not (window := self.window):
            if self._steady:
                return f"fewer iterations than solver.window = {self.pace.window}"
            return f"it takes {LEAST_SAMPLES} written times to judge it; lower the case's writeInterval"
        for name, values, local in _answers(window):
            if not np.isfinite(values).all():
                return f"{name} is not defined, as the wall is at case.t_ref_C"
            if not any(values) and not local:
                return "no heat has reached the load"
            drift = self._unsettled(values, window)
            if drift > self._spec.solver.tolerance * (LOCAL_SLACK if local else 1):
                is_cut = self._steady and not self._spec.solver.window and self.pace.window < USUAL_WINDOW
                pace = f" in {USUAL_WINDOW} iterations, at its present rate" * is_cut
                return f"{name} still moves by {drift:.1%}{pace}"
        return None


def _answers(samples: list[Sample]) -> list[tuple[str, list[float], bool]]:
    """Each series that is judged: its name, its values, and whether it is of a part of the load.

    A part that takes next to no heat is left out.
    """
    zones = samples[-1].zones
    return [
        (
            f"{name} of zone {zone.zone}",
            [getattr(sample.zones[number], key) for sample in samples],
            number > 0,
        )
        for number, zone in enumerate(zones)
        if not number or abs(zone.heat_rate_W) > 1e-3 * abs(zones[0].heat_rate_W)
        for name, key in (("α", ALPHA), ("the heat", "heat_rate_W"))
    ]
