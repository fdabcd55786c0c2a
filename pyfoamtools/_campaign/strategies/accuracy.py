"""`accuracy = 0.05`: refine at a few points of the sweep, until the mesh's error is known that well."""

import math
from contextlib import suppress

from furnacebase.contracts.accuracy import Accuracy, Refined
from furnacebase.errors import InputError
from furnacebase.output.cells import core_hours, percent
from pyfoamtools._campaign.plan import Later, Plan
from pyfoamtools._campaign.strategies.ladder import Ladder, ladders
from pyfoamtools._campaign.strategies.refinement import (
    Step,
    StoppedError,
    cost_of_target,
    first_steps,
    next_steps,
    step,
    widest,
)

REASONS = {
    "budget": "the next step would pass campaign.max_core_hours",
    "meshes": "no finer mesh is allowed",
    "unconverged": "a point has not converged",
    "tolerance": "the points are not solved closely enough; lower solver.tolerance",
    "variation": "the correction varies too unevenly over the sweep; raise mesh.resolution",
}


def propose(plan: Plan) -> None:
    target = plan.case.keys.accuracy
    if target is None or not plan.swept:
        return
    plan.accuracy = state = Accuracy(target=target)
    _check(plan, target)
    results = {point: plan.result(task) for point, task in plan.tasks.items()}
    if None in results.values():
        _foresee(plan, state)
        return
    converged = {p: result for p in plan.swept if (result := results[p]) and result.status == "converged"}
    groups = ladders(plan, [plan.tasks[point] for point in converged])
    for ladder in groups:
        ladder.solved = {point: {0: converged[point]} for point in ladder.tasks}
    state.anchors = [ladder.anchor for ladder in groups]
    stops: dict[Ladder, StoppedError] = {}
    while steps := _affordable(plan, _wanted(plan, groups, stops, target), stops):
        if not _take(plan, state, steps, stops):
            state.outcome = f"Refining for an accuracy of {percent(target)}: {'; '.join(map(str, steps))}."
            return
    _conclude(plan, state, stops)


def _check(plan: Plan, target: float) -> None:
    if "mesh.resolution" in plan.swept_keys:
        raise InputError(
            f"{plan.case.source}: accuracy = {target:g} chooses the finer meshes itself, so mesh.resolution "
            "cannot be swept or varied"
        )


def _foresee(plan: Plan, state: Accuracy) -> None:
    """While the sweep is unsolved: check the meshes that are sure to follow, and tell of them."""
    groups = ladders(plan, [plan.tasks[point] for point in plan.swept])
    try:
        first = [each for ladder in groups for each in first_steps(plan, ladder)]
    except InputError as error:
        raise InputError(f"{error}. That is one of the two finer meshes that `accuracy` needs") from None
    plan.later += [Later(str(each), [each.task]) for each in first]
    with suppress(InputError):
        further = [step(plan, ladder, ladder.anchor, 3) for ladder in groups]
        plan.later += [
            Later(f"only if needed, and so on: {each}", [each.task], sure=False) for each in further
        ]
    if (noise := max(ladder.noise for ladder in groups)) > state.target / 4:
        caution = (
            f"solver.tolerance = {noise:g} takes up much of accuracy = {state.target:g}, and blurs the steps "
            f"between meshes; set it to {state.target / 10:.2g}"
        )
        plan.cautions[caution] = None


def _wanted(plan: Plan, groups: list[Ladder], stops: dict[Ladder, StoppedError], target: float) -> list[Step]:
    steps = []
    for ladder in (ladder for ladder in groups if ladder not in stops):
        try:
            steps += next_steps(plan, ladder, target)
        except StoppedError as stop:
            stops[ladder] = stop
    return steps


def _affordable(plan: Plan, steps: list[Step], stops: dict[Ladder, StoppedError]) -> list[Step]:
    """Those that the budget should cover. The rest are weighed again when these have shown their cost."""
    left = (plan.case.keys.campaign.max_core_hours or math.inf) - _spent(plan)
    taken, held = [], set()
    for each in steps:
        if each.ladder in held or each.core_hours > left:
            held.add(each.ladder)
        else:
            taken.append(each)
            left -= each.core_hours
    if not taken:
        stops |= dict.fromkeys(held, StoppedError("budget"))
    return taken


def _spent(plan: Plan) -> float:
    return sum(result.core_seconds for task in plan.tasks.values() if (result := plan.result(task))) / 3600


def _take(plan: Plan, state: Accuracy, steps: list[Step], stops: dict[Ladder, StoppedError]) -> bool:
    """Ask for these points. Whether they have all ended."""
    results = [plan.result(plan.add(each.values, listed=False)) for each in steps]
    for each, result in zip(steps, results, strict=True):
        state.refined.append(Refined(id=each.task.id, point=each.point, resolution=each.resolution))
        if result and result.status == "converged":
            each.ladder.solved[each.point][each.rung] = result
        elif result:
            stops[each.ladder] = StoppedError("unconverged", f"{each}, {result.status}")
    return None not in results


def _conclude(plan: Plan, state: Accuracy, stops: dict[Ladder, StoppedError]) -> None:
    for ladder in stops:
        state.corrections |= ladder.corrections()
    reached = max((worst.total if (worst := widest(each)) else math.inf for each in stops), default=math.inf)
    state.reached, state.core_hours = reached if math.isfinite(reached) else None, _spent(plan)
    spent, asked = f"after {core_hours(state.core_hours)}", f"accuracy = {state.target:g}"
    if reached <= state.target:
        state.stopped_by = "target"
        state.outcome = (
            f"The mesh's error is within ±{percent(reached)} in every zone, {spent}: {asked} is met."
        )
        return
    short = {ladder: stop for ladder, stop in stops.items() if stop.by != "target"}
    stop = next(iter(short.values()), StoppedError("unconverged"))
    state.stopped_by = stop.by
    left = f"up to ±{percent(reached)}" if state.reached else "unknown"
    why = REASONS[stop.by] + f": {stop.detail}" * bool(stop.detail)
    state.outcome = f"The mesh's error is {left} {spent}, so {asked} is not met; {why}."
    with suppress(InputError):
        state.outcome += _price(
            plan, state, [each for each in short if short[each].by in ("budget", "meshes")]
        )


def _price(plan: Plan, state: Accuracy, groups: list[Ladder]) -> str:
    """What going on would cost."""
    following = []
    for ladder in groups:
        try:
            following += next_steps(plan, ladder, state.target)
        except StoppedError:
            following.append(step(plan, ladder, ladder.anchor, ladder.rung(ladder.anchor) + 1, any_size=True))
    if not following:
        return ""
    state.next_core_hours = sum(each.core_hours for each in following)
    text = f" Next would be {'; '.join(map(str, following))}, for about {core_hours(state.next_core_hours)}."
    if None not in (costs := [cost_of_target(each, state.target) for each in following]):
        state.more_core_hours = sum(filter(None, costs))
        text += f" The target may take {core_hours(state.more_core_hours)} more, or several times that."
    return text
