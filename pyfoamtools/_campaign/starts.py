"""What makes a campaign cheap: the order of points, where each starts from, and its number of ranks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import Any

from furnacebase.contracts.inputs import family, level, speed
from furnacebase.contracts.run import Record
from furnacebase.nested import Values, grouped, is_number
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.sweep_table import flatten_inputs
from pyfoamtools._own_case.spec import OwnCase

MIN_CELLS_PER_RANK = 8000
"""Below this, decomposing and exchanging cost more than a further rank gains."""
OTHER_MESH = 2.0
"""How much further away a start counts when it must be mapped: as far as a velocity e² times another."""
UNCONVERGED = 1.0
COLD_ITERATIONS = 700
WARM_ITERATIONS = 250
CONTROLS = ("solver.", "circulation.")
"""Keys that hardly change the fields."""


def order(tasks: Iterable[Task]) -> list[Task]:
    """Coarse meshes first. On each mesh the middle velocity, then outwards from it."""
    levels = grouped((level(task.inputs), task) for task in sorted(tasks, key=lambda task: task.cells))
    ordered = []
    for group in levels.values():
        middle = sorted(speed(task.inputs) for task in group)[len(group) // 2]
        ordered += sorted(group, key=lambda task: abs(math.log(speed(task.inputs) / middle)))
    return ordered


def leaders(ordered: Sequence[Task], records: Mapping[str, Record]) -> dict[str, str]:
    """For each point that is better started after another of `ordered`, that other point.

    The first point on a mesh waits for the first on the next coarser one, and the rest wait for it.
    """
    solved = {level(r.inputs) for r in records.values() if r.state == "converged"}
    first: dict[tuple, str] = {}
    coarser: dict[str, str] = {}
    waits = {}
    for task in ordered:
        kin, own = family(task.inputs), level(task.inputs)
        if own in solved or _starts_alone(task):
            continue
        if own in first:
            waits[task.id] = first[own]
            continue
        if kin in coarser:
            waits[task.id] = coarser[kin]
        first[own] = coarser[kin] = task.id
    return waits


def choose_start(task: Task, records: Mapping[str, Record]) -> str | None:
    """The solved point that is most like this one, if any is of its family."""
    if _starts_alone(task):
        return None
    inputs = {
        key: value for key, value in flatten_inputs(task.inputs).items() if not key.startswith(CONTROLS)
    }
    kin = family(task.inputs)

    def remoteness(point: str) -> float:
        record = records[point]
        penalty = OTHER_MESH * (record.mesh != task.mesh) + UNCONVERGED * (record.state != "converged")
        return penalty + distance(inputs, flatten_inputs(record.inputs))

    candidates = [
        point
        for point, record in records.items()
        if point != task.id
        and record.state in ("converged", "unconverged")
        and record.inputs["geometry"] == task.inputs["geometry"]
        and family(record.inputs) == kin
    ]
    return min(candidates, key=remoteness, default=None)


def _starts_alone(task: Task) -> bool:
    """A user's case starts from its own fields: how another's would be rescaled is not known."""
    return isinstance(task.spec, OwnCase)


def distance(wanted: Values, other: Values) -> float:
    """How unlike two sets of dotted keys are: the sum of |ln ratio|, and 1 for each other difference."""
    return sum(_difference(value, other.get(key)) for key, value in wanted.items())


def _difference(a: Any, b: Any) -> float:
    if a == b:
        return 0.0
    if not (is_number(a) and is_number(b)):
        return 1.0
    return abs(math.log(a / b)) if a * b > 0 else 1 + abs(a - b) / (1 + abs(a - b))


def useful_ranks(cells: int) -> int:
    """How many ranks a mesh of this size gains from."""
    return max(1, cells // MIN_CELLS_PER_RANK)


def expected_iterations(tasks: Sequence[Task], records: Mapping[str, Record]) -> dict[str, float]:
    """For each task: as many as the solved points took that started as it will, cold or warm."""
    solved = [record for record in records.values() if record.state == "converged"]
    taken = grouped((any(a.start_from for a in r.attempts), r.result.iterations) for r in solved if r.result)
    cold, warm = median(taken.get(False, [COLD_ITERATIONS])), median(taken.get(True, [WARM_ITERATIONS]))
    families = {family(record.inputs) for record in solved}
    expected = {}
    for task in tasks:
        kin = family(task.inputs)
        usual = warm if kin in families and not _starts_alone(task) else cold
        in_time = isinstance(task.spec, OwnCase) and not task.spec.setup.schedule.steady
        expected[task.id] = min(math.inf if in_time else usual, task.spec.solver.max_iterations)
        families.add(kin)
    return expected
