"""One point of a sweep on ever finer meshes, and the points that check its correction at the sweep's ends."""

import json
import math
from dataclasses import dataclass

import numpy as np

from furnacebase.contracts.accuracy import Corrected
from furnacebase.contracts.inputs import SPEED_KEYS, speed
from furnacebase.contracts.point import PointResult
from furnacebase.nested import grouped, is_number, lookup
from postproc.internal import METHOD_KEYS, Band, mesh_band
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.strategies.study_points import remoteness
from pyfoamtools._case.spec import PointSpec

Places = dict[str, dict[str, float]]
"""For each key that varies within a ladder's points, each point's place on it."""
CHECK_SAFETY = 1.25


@dataclass(frozen=True)
class Error:
    """What is left of the mesh's error in one zone, in its parts."""

    band: Band
    """Of the anchor."""
    checks: dict[str, float]
    """By checking point: how much further its correction may part from the anchor's on finer meshes."""
    spread: float
    """The same for the sweep's worst corner."""
    misfit: float
    """How far the checking points lie from the correction that is interpolated between them."""
    noise: float
    shifts: dict[str, float]
    """Of ln Nu, by point."""

    @property
    def total(self) -> float:
        return self.band.width + self.spread + self.misfit + self.noise


class Ladder:
    """Points that share a correction, which may vary smoothly with their numeric keys."""

    def __init__(self, plan: Plan, tasks: list[Task]) -> None:
        self.tasks = {task.id: task for task in tasks}
        places = _places(tasks, plan.swept_keys)
        further = [at for key, at in places.items() if key not in SPEED_KEYS]
        middle = {t.id: sum(abs(at[t.id] - 0.5) for at in further) for t in tasks}
        far = remoteness(plan)
        self.anchor = min(tasks, key=lambda t: (far[t.id], middle[t.id], -speed(t.inputs))).id
        self.offsets = {key: {p: x - at[self.anchor] for p, x in at.items()} for key, at in places.items()}
        self.ends = {key: self._ends(key) for key in places}
        """For each key, the points that lie farthest from the anchor on either side."""
        self.checks = list(dict.fromkeys(point for ends in self.ends.values() for point in ends))
        self.resolutions: list[float] = [lookup(self.tasks[self.anchor].inputs, "mesh.resolution")]
        self.noise: float = lookup(self.tasks[self.anchor].inputs, "solver.tolerance")
        self.solved: dict[str, dict[int, PointResult]] = {point: {} for point in self.tasks}
        """The converged results, by point and by the index of their resolution."""

    def _ends(self, key: str) -> list[str]:
        def reach(point: str, side: int) -> tuple[float, float]:
            return round(side * self.offsets[key][point], 9), -sum(
                abs(o[point]) for o in self.offsets.values()
            )

        ends = {side: max(self.tasks, key=lambda point: reach(point, side)) for side in (-1, 1)}
        return [point for side, point in ends.items() if reach(point, side)[0] > 0]

    def rung(self, point: str) -> int:
        """The finest mesh up to which the point has converged, with the anchor beside it."""
        top = 0
        while top + 1 in self.solved[self.anchor]:
            top += 1
        return max((rung for rung in self.solved[point] if rung <= top), default=0)

    def errors(self) -> dict[str, Error]:
        """By zone. One whose Nu is not positive on every mesh has none."""
        results = [result for by_rung in self.solved.values() for result in by_rung.values()]
        zones = [zone.zone for zone in results[0].zones]
        return {zone: self._error(zone) for zone in zones if all(_nusselt(r, zone) > 0 for r in results)}

    def corrections(self) -> dict[str, dict[str, Corrected]]:
        errors = self.errors()
        return {
            point: {
                zone: Corrected(
                    factor=math.exp(error.shifts[point]),
                    uncertainty=error.total if math.isfinite(error.total) else None,
                    behaviour=error.band.behaviour,
                )
                for zone, error in errors.items()
            }
            for point in self.tasks
        }

    def _error(self, zone: str) -> Error:
        def change(point: str, rung: int) -> float:
            return math.log(_nusselt(self.solved[point][rung], zone) / _nusselt(self.solved[point][0], zone))

        top = self.rung(self.anchor)
        values = [_nusselt(self.solved[self.anchor][rung], zone) for rung in range(top + 1)]
        band = mesh_band(self.resolutions[: top + 1], values, self.noise)
        apart, checks = {}, {}
        for point in self.checks:
            # The difference from the anchor is itself an error of the mesh, taken to be of first order.
            rung = self.rung(point)
            apart[point] = change(point, rung) - change(self.anchor, rung)
            refined = self.resolutions[rung] / self.resolutions[0]
            checks[point] = CHECK_SAFETY * abs(apart[point]) / (refined - 1) if rung else math.inf
        spread = sum(max(checks[point] for point in ends) for ends in self.ends.values())
        between = self._interpolated(apart)
        misfit = max((abs(between[point] - apart[point]) for point in apart), default=0.0)
        shift = change(self.anchor, top) + band.shift
        return Error(band, checks, spread, misfit, self.noise, {p: shift + x for p, x in between.items()})

    def _interpolated(self, known: dict[str, float]) -> dict[str, float]:
        """A sum over the keys of straight lines, from the anchor to either end."""
        if not known:
            return dict.fromkeys(self.tasks, 0.0)
        offsets = np.array([[at[point] for at in self.offsets.values()] for point in self.tasks])
        sides = np.hstack([offsets, -offsets]).clip(min=0)
        sides /= np.maximum(sides.max(axis=0), 1e-9)
        rows = [list(self.tasks).index(point) for point in known]
        slopes = np.linalg.lstsq(sides[rows], list(known.values()), rcond=0.2)[0]
        return dict(zip(self.tasks, (sides @ slopes).tolist(), strict=True))


def ladders(plan: Plan, tasks: list[Task]) -> list[Ladder]:
    """One for each value of the swept keys that cannot be interpolated in: words, lists and the method's."""
    apart = [key for key in plan.swept_keys if None in (_number(task, key) for task in tasks)]
    groups = grouped((json.dumps([lookup(task.inputs, key) for key in apart]), task) for task in tasks)
    return [Ladder(plan, group) for group in groups.values()]


def _number(task: Task, key: str) -> float | None:
    value = lookup(task.inputs, key)
    if key == "burners.on" and isinstance(task.spec, PointSpec):
        return len(value or task.spec.geometry.ports())
    return value if is_number(value) and not key.startswith(METHOD_KEYS) else None


def _places(tasks: list[Task], keys: list[str]) -> Places:
    """From 0 to 1, and by the logarithm where all values are positive."""
    places = {}
    for key in keys:
        numbers = [number for task in tasks if (number := _number(task, key)) is not None]
        if len(numbers) == len(tasks) and len(set(numbers)) > 1:
            x = np.log(numbers) if min(numbers) > 0 else np.array(numbers)
            places[key] = dict(zip((task.id for task in tasks), (x - x.min()) / np.ptp(x), strict=True))
    return places


def _nusselt(result: PointResult, zone: str) -> float:
    return next((entry.Nu for entry in result.zones if entry.zone == zone), 0.0)
