"""Which point a ladder should solve next, on which mesh, and at what cost."""

import math
from dataclasses import dataclass

from furnacebase.contracts.accuracy import Stop
from furnacebase.contracts.run import label
from furnacebase.errors import InputError
from furnacebase.nested import Values
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.strategies.ladder import Error, Ladder
from pyfoamtools._campaign.strategies.study_points import grid_options

MOST_MESHES = 8
LEAST_GROWTH = 1.5
"""A step must multiply the cells by its ratio to this power: on coarse meshes some counts stand still."""


@dataclass(frozen=True)
class Step:
    """A point of the sweep on a finer mesh."""

    ladder: Ladder
    point: str
    rung: int
    values: Values
    task: Task
    name: str

    @property
    def resolution(self) -> float:
        return self.ladder.resolutions[self.rung]

    @property
    def core_hours(self) -> float:
        """By the dearest point of the nearest solved mesh. Iterations rise with the resolution."""
        solved = [(rung, r) for by_rung in self.ladder.solved.values() for rung, r in by_rung.items()]
        nearest = max(rung for rung, _ in solved if rung <= self.rung)
        per_cell = max(r.core_seconds / (r.cells or 1) for rung, r in solved if rung == nearest)
        return per_cell * self.task.cells * self.resolution / self.ladder.resolutions[nearest] / 3600

    def __str__(self) -> str:
        return f"{self.name} (about {self.task.cells:,} cells)"


class StoppedError(Exception):
    """A ladder can or need go no further."""

    def __init__(self, by: Stop, detail: str = "") -> None:
        self.by, self.detail = by, detail


def first_steps(plan: Plan, ladder: Ladder) -> list[Step]:
    """The least that gives a band: the anchor on two finer meshes, and the checks on the first of these."""
    wanted = [(ladder.anchor, 1), *((point, 1) for point in ladder.checks), (ladder.anchor, 2)]
    return [step(plan, ladder, point, rung) for point, rung in wanted]


def next_steps(plan: Plan, ladder: Ladder, target: float) -> list[Step]:
    """What narrows the widest zone's band most: a finer mesh, or a checking point on a finer one."""
    if missing := [s for s in first_steps(plan, ladder) if s.rung not in ladder.solved[s.point]]:
        return missing
    worst = widest(ladder)
    if worst is None or worst.total <= target:
        raise StoppedError("target")
    if target < 2 * worst.noise and worst.total <= 2 * worst.noise:
        raise StoppedError("tolerance")
    if worst.misfit > max(target - worst.noise, worst.band.width + worst.spread):
        raise StoppedError("variation")
    top = ladder.rung(ladder.anchor)
    behind = [point for point in ladder.checks if ladder.rung(point) < top]
    if behind and (worst.spread > worst.band.width or worst.total - worst.spread / 2 <= target):
        point = max(behind, key=worst.checks.__getitem__)
        if worst.checks[point] >= worst.spread / 4 / len(ladder.ends):
            return [step(plan, ladder, point, ladder.rung(point) + 1)]
    if top + 1 == MOST_MESHES:
        raise StoppedError("meshes", f"it takes at most {MOST_MESHES} meshes")
    try:
        return [step(plan, ladder, ladder.anchor, top + 1)]
    except InputError as error:
        raise StoppedError("meshes", str(error).removeprefix(f"{plan.case.source}: ")) from None


def widest(ladder: Ladder) -> Error | None:
    return max(ladder.errors().values(), key=lambda error: error.total, default=None)


def step(plan: Plan, ladder: Ladder, point: str, rung: int, *, any_size: bool = False) -> Step:
    """With `any_size` it may pass `campaign.max_cells`, so as to tell its cost."""
    while len(ladder.resolutions) <= rung:
        ladder.resolutions.append(_finer(plan, ladder))
    values = plan.listed[point] | {"mesh.resolution": ladder.resolutions[rung]}
    name = label({key: value for key, value in values.items() if key not in (plan.design or ())})
    return Step(ladder, point, rung, values, plan.task(values, any_size=any_size), name)


def cost_of_target(following: Step, target: float) -> float | None:
    """If the band went on shrinking at its order, and each further mesh grew as the next one does."""
    ladder = following.ladder
    worst = widest(ladder)
    if worst is None or math.isinf(worst.total) or (room := target - worst.noise - worst.misfit) <= 0:
        return None
    ratio = following.resolution / ladder.resolutions[following.rung - 1]
    shrinking = ratio ** max(worst.band.order, 1.0)
    steps = max(1, math.ceil(math.log(max((worst.band.least_width + worst.spread) / room, 1), shrinking)))
    growth = ratio * following.task.cells / ladder.solved[following.point][following.rung - 1].cells
    return following.core_hours * sum(growth**count for count in range(steps))


def _finer(plan: Plan, ladder: Ladder) -> float:
    """The next of `campaign.grid_resolutions`, and past those a step of `campaign.grid_ratio`, or several."""
    options, last = grid_options(plan, ladder.tasks[ladder.anchor]), ladder.resolutions[-1]

    def cells(resolution: float) -> int:
        return plan.task(plan.listed[ladder.anchor] | {"mesh.resolution": resolution}, any_size=True).cells

    if listed := [resolution for resolution in options.grid_resolutions or () if resolution > last]:
        choices, growth = [min(listed)], 1.0
    else:
        choices = [round(last * options.grid_ratio**steps, 6) for steps in (1, 2, 3, 4)]
        growth = options.grid_ratio**LEAST_GROWTH
    for resolution in choices:
        if cells(resolution) > growth * cells(last):
            return resolution
    raise InputError(
        f"{plan.case.source}: the mesh hardly grows from mesh.resolution = {last:g} to {choices[-1]:g}"
    )
