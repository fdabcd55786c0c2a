"""`grid_study = true`: one point of each geometry on three meshes or more."""

from itertools import pairwise

from furnacebase.contracts.run import LEVELS, Study, level_names
from furnacebase.errors import InputError
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.strategies.study_points import grid_options, study_points


def propose(plan: Plan) -> None:
    if plan.case.keys.grid_study:
        plan.studies += [_study(plan, task) for task in study_points(plan)]


def _study(plan: Plan, task: Task) -> Study:
    resolutions, chosen_by = _resolutions(plan, task)
    own, levels = task.spec.mesh.resolution, {}
    for name, resolution in zip(level_names(len(resolutions)), resolutions, strict=True):
        try:
            levels[name] = plan.add({**plan.listed[task.id], "mesh.resolution": resolution}, listed=False)
        except InputError as error:
            raise InputError(
                f"{error}. That is the grid study's {name} level, for mesh.resolution = {own:g}, {chosen_by}"
            ) from None
    cells = [each.cells for each in levels.values()]
    if any(coarser >= finer for coarser, finer in pairwise(cells)):
        counts = f"{', '.join(f'{count:,}' for count in cells[:-1])} and {cells[-1]:,}"
        raise InputError(
            f"{plan.case.source}: grid_study = true needs a mesh that mesh.resolution refines, but its "
            f"levels would have about {counts} cells"
        )
    return Study(
        levels={name: each.id for name, each in levels.items()},
        level=list(levels)[resolutions.index(own)],
        resolutions=dict(zip(levels, resolutions, strict=True)),
    )


def _resolutions(plan: Plan, task: Task) -> tuple[list[float], str]:
    """From the coarsest up, with the keys that chose them."""
    options, own = grid_options(plan, task), task.spec.mesh.resolution
    if options.grid_resolutions is not None:
        keys = f"campaign.grid_resolutions = {options.grid_resolutions}"
        if len(resolutions := sorted({own, *options.grid_resolutions})) < len(LEVELS):
            raise InputError(
                f"{plan.case.source}: {keys}: a grid study needs two or more beside mesh.resolution = {own:g}"
            )
        return resolutions, keys
    steps = [step - LEVELS.index(options.grid_level) for step in range(len(LEVELS))]
    keys = f"campaign.grid_level = {options.grid_level!r} and grid_ratio = {options.grid_ratio:g}"
    return [round(own * options.grid_ratio**step, 6) if step else own for step in steps], keys
