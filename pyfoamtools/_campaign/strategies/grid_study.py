"""`grid_study = true`: one point of each geometry on three meshes."""

from furnacebase.contracts.inputs import level, speed
from furnacebase.contracts.run import LEVELS, Study
from furnacebase.errors import InputError, suggest
from furnacebase.nested import Values, grouped, is_number, lookup
from pyfoamtools._campaign import starts
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.sweep_table import flatten_inputs


def propose(plan: Plan) -> None:
    """A study for each shape and model, at the fastest of the points nearest to `grid_point`."""
    if not plan.case.keys.grid_study:
        return
    wanted = _grid_point(plan, plan.swept_keys)

    def remoteness(task: Task) -> tuple[float, float]:
        values = {key: lookup(task.inputs, key) for key in wanted}
        return starts.distance(wanted, values), -speed(task.inputs)

    by_level = grouped((level(plan.tasks[point].inputs), plan.tasks[point]) for point in plan.listed)
    chosen = [min(tasks, key=remoteness) for tasks in by_level.values()]
    plan.studies += [_study(plan, task, plan.listed[task.id]) for task in chosen]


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


def _study(plan: Plan, task: Task, values: Values) -> Study:
    options, source = plan.case.keys.campaign, plan.case.source
    defaults = task.spec.geometry.grid_defaults(task.spec.mesh)
    options = options.model_copy(update=defaults | options.model_dump(exclude_unset=True))
    own = task.spec.mesh.resolution
    levels = {}
    for step, name in enumerate(LEVELS, start=-LEVELS.index(options.grid_level)):
        resolution = round(own * options.grid_ratio**step, 6) if step else own
        try:
            levels[name] = plan.add({**values, "mesh.resolution": resolution}, listed=False)
        except InputError as error:
            raise InputError(
                f"{error}. That is the grid study's {name} level, for mesh.resolution = {own:g}, "
                f"campaign.grid_level = {options.grid_level!r} and grid_ratio = {options.grid_ratio:g}"
            ) from None
    cells = [each.cells for each in levels.values()]
    if not cells[0] < cells[1] < cells[2]:
        raise InputError(
            f"{source}: grid_study = true needs a mesh that mesh.resolution refines, but its levels would "
            f"have about {cells[0]:,}, {cells[1]:,} and {cells[2]:,} cells"
        )
    return Study(
        levels={name: each.id for name, each in levels.items()},
        level=options.grid_level,
        resolutions={name: each.spec.mesh.resolution for name, each in levels.items()},
    )
