"""`[search]`: rounds of designs, each chosen by a surrogate of the results so far."""

import math

from furnacebase.contracts.run import label
from furnacebase.contracts.search import Search, Searched, Trial
from furnacebase.errors import InputError, suggest
from furnacebase.nested import Values, is_number
from furnacebase.output.cells import percent
from postproc.internal import FIGURES, is_figure, whole_load
from pyfoamtools._campaign.plan import Later, Plan
from pyfoamtools._campaign.strategies.designs import Designs


def propose(plan: Plan) -> None:
    asked = plan.case.keys.search
    if asked is None or plan.design is not None:
        return
    designs = Designs(plan, asked)
    for column in asked.columns:
        if not (is_figure(column) or column in designs.fixed | asked.vary):
            known = suggest(column, [*FIGURES, *asked.vary])
            raise InputError(f"{plan.case.source}: [search]: results.csv has no column {column!r}; {known}")
    plan.search = state = Searched(asked=asked)
    batch = _stored_trials(plan, designs) or _new_round(state, designs.first(_first_size(plan, asked)))
    while batch:
        state.trials += batch
        if not _take(plan, state, designs):
            _foresee(plan, state)
            return
        batch = [] if _has_ended(state) else _new_round(state, _next(plan, state, designs))
    state.ended, state.outcome = True, state.outcome or _outcome(state)
    plan.design = state.winner.design if state.winner else None


def _stored_trials(plan: Plan, designs: Designs) -> list[Trial]:
    """Those of the folder, if they were made for the same question and the same furnace.

    They are not found anew, since other cores, or a failed point that is solved after all, would change them.
    """
    stored, ignored = plan.stored and plan.stored.search, {"max_points", "tolerance"}
    if not stored or stored.asked.model_dump(exclude=ignored) != designs.asked.model_dump(exclude=ignored):
        return []
    trials = [
        trial.model_copy(update={"figures": None}) for trial in stored.trials[: designs.asked.max_points]
    ]
    same = all((task := designs.task(trial.design)) and task.id == trial.id for trial in trials)
    return trials if same else []


def _new_round(state: Searched, chosen: dict[str, Values]) -> list[Trial]:
    number = 1 + (state.trials[-1].round if state.trials else 0)
    return [Trial(id=point, design=design, round=number) for point, design in chosen.items()]


def _first_size(plan: Plan, asked: Search) -> int:
    """Enough for a plane through the results, and then as many as keep the cores busy."""
    least = len(asked.vary) + 1
    busy = min(plan.width * math.ceil(least / plan.width), asked.max_points // 2)
    return min(max(least, busy), asked.max_points)


def _next(plan: Plan, state: Searched, designs: Designs) -> dict[str, Values]:
    """At most half of the points that are left, so that the last ones can learn from the others."""
    left = state.asked.max_points - len(state.trials)
    return designs.following(state.trials, min(plan.width, math.ceil(left / 2)))


def _take(plan: Plan, state: Searched, designs: Designs) -> bool:
    """Ask for the trials, and read their results. Whether they have all ended."""
    asked, ended, lacking = state.asked, True, set(state.asked.columns)
    found: Values = {}
    for trial in state.trials:
        values = designs.fixed | trial.design
        result = plan.result(plan.add(values))
        ended &= result is not None
        if result and result.status == "converged":
            found = {
                k: v for k, v in (values | whole_load(result)).items() if is_number(v) and math.isfinite(v)
            }
            lacking -= found.keys()
            if found.keys() >= {*asked.columns}:
                trial.figures = {column: found[column] for column in asked.columns}
    allowed = [trial for trial in state.trials if trial.figures and not asked.excess(trial.figures)]
    if best := min(allowed, key=lambda trial: asked.loss(trial.figures or {}), default=None):
        state.best = best.id
        state.reached = not asked.target or bool(asked.loss(best.figures or {}) <= asked.tolerance)
    if ended and found and lacking:
        column = min(lacking)
        state.outcome = f"The search has ended, as its points have no {column}; {suggest(column, found)}."
    return ended


def _has_ended(state: Searched) -> bool:
    on_target = bool(state.asked.target) and state.reached
    return on_target or bool(state.outcome) or len(state.trials) >= state.asked.max_points


def _foresee(plan: Plan, state: Searched) -> None:
    """Tell what is to come. That also checks the sweep and the studies, before any long work."""
    asked, last = state.asked, state.trials[-1]
    best = f" The best so far is {_described(state.winner)}." if state.winner else ""
    state.outcome = (
        f"Round {last.round} of the search, up to point {len(state.trials)} of {asked.max_points}.{best}"
    )
    if left := asked.max_points - len(state.trials):
        tried = [plan.tasks[trial.id] for trial in state.trials]
        plan.later.append(Later(f"up to {left} more designs, at most {plan.width} at a time", tried, left))
    after = plan.at(state.trials[0].design)
    if tasks := [task for point, task in after.tasks.items() if point not in plan.tasks]:
        plan.later.append(Later(f"the sweep and the studies at the best design: {len(tasks)} more", tasks))
    plan.later += after.later
    plan.cautions |= after.cautions


def _outcome(state: Searched) -> str:
    asked, best, count = state.asked, state.winner, len(state.trials)
    more = "; a higher search.max_points goes on from them" * (count >= asked.max_points)
    if best is None:
        lack = "is within the limits" if any(trial.figures for trial in state.trials) else "has converged"
        return f"The search has no best design, as none of its {count} points {lack}{more}."
    text = f"The best of {count} designs is {_described(best)}"
    if asked.target:
        miss = percent(float(asked.loss(best.figures or {})))
        if state.reached:
            return f"{text}: within {miss} of the target."
        hope = more or ", and no design within search.vary is likely to meet it"
        return f"{text}. It misses the target by {miss}{hope}."
    return f"{text}. " + (
        f"The search has used all its points{more}."
        if more
        else f"By the surrogate, none is likely to be {percent(asked.tolerance)} better."
    )


def _described(trial: Trial) -> str:
    figures = {column: float(f"{value:.4g}") for column, value in (trial.figures or {}).items()}
    return f"{label(trial.design)}, with {label(figures)}"
