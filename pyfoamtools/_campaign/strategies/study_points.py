"""The points of the sweep at which studies are made."""

from furnacebase.contracts.inputs import SPEED_KEYS, level, speed
from furnacebase.errors import InputError, suggest
from furnacebase.nested import Values, grouped, is_number, lookup
from pyfoamtools._campaign import starts
from pyfoamtools._campaign.case_file import CampaignOptions
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.sweep_table import flatten_inputs
from pyfoamtools._case.spec import PointSpec


def study_points(plan: Plan) -> list[Task]:
    """For each shape, model and mesh, the fastest of the points nearest to `grid_point`."""
    by_level = grouped((level(plan.tasks[point].inputs), plan.tasks[point]) for point in plan.swept)
    far = remoteness(plan)
    return [min(tasks, key=lambda task: (far[task.id], -speed(task.inputs))) for tasks in by_level.values()]


def remoteness(plan: Plan) -> dict[str, float]:
    """Of each point of the sweep from `grid_point`."""
    wanted = _grid_point(plan, plan.swept_keys) if plan.swept else {}
    return {
        point: starts.distance(wanted, {key: lookup(plan.tasks[point].inputs, key) for key in wanted})
        for point in plan.swept
    }


def search_point(plan: Plan) -> Values:
    """The swept values at which a search is made, by the same rule."""
    wanted = flatten_inputs(plan.case.keys.campaign.grid_point)
    return min(
        plan.case.swept_values(),
        key=lambda values: (
            starts.distance(wanted, values),
            -max((values[key] for key in SPEED_KEYS if is_number(values.get(key))), default=0),
        ),
    )


def grid_options(plan: Plan, task: Task) -> CampaignOptions:
    """The `[campaign]` table, with the geometry's own defaults for refining its mesh."""
    options, spec = plan.case.keys.campaign, task.spec
    defaults = spec.geometry.grid_defaults(spec.mesh) if isinstance(spec, PointSpec) else {}
    return options.model_copy(update=defaults | options.model_dump(exclude_unset=True))


def _grid_point(plan: Plan, keys: list[str]) -> Values:
    wanted = flatten_inputs(plan.case.keys.campaign.grid_point)
    for key, value in wanted.items():
        where = f"{plan.case.source}: campaign.grid_point.{key} = {value!r}"
        if key not in keys:
            raise InputError(f"{where}: this key is not swept; {suggest(key, keys)}")
        swept = [lookup(task.inputs, key) for task in plan.tasks.values()]
        if value not in swept and not (is_number(value) and any(map(is_number, swept))):
            raise InputError(f"{where}: no point has this value; {suggest(str(value), {*map(str, swept)})}")
    return wanted
