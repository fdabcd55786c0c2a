"""`model_study = true`: one point of each geometry with the other turbulence models."""

from furnacebase.contracts.run import ModelStudy
from furnacebase.errors import InputError
from furnacebase.nested import Values
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.strategies.study_points import study_points
from pyfoamtools._case.submodels.turbulence import WALL_FUNCTION_MODELS


def propose(plan: Plan) -> None:
    if plan.case.keys.model_study:
        plan.model_studies += [_study(plan, task) for task in study_points(plan)]


def _study(plan: Plan, task: Task) -> ModelStudy:
    own, models = task.inputs["model"]["turbulence"], plan.case.keys.campaign.models
    if "laminar" in (own, *models) or not set(models) - {own}:
        raise InputError(
            f"{plan.case.source}: model_study = true compares turbulence models, but model.turbulence = "
            f"{own!r} and campaign.models = {models}; give two or more in all, and not 'laminar'"
        )
    others = {
        model: plan.add(plan.listed[task.id] | _keys(task, model), listed=False).id
        for model in models
        if model != own
    }
    return ModelStudy(point=task.id, others=others)


def _keys(task: Task, model: str) -> Values:
    """Each model gets the treatment of the wall that suits it, and a first cell to match."""
    wall = "functions" if model in WALL_FUNCTION_MODELS else "resolved"
    mesh = {} if wall == task.inputs["mesh"]["wall"] else {"mesh.wall": wall, "mesh.first_cell_m": None}
    return {"model.turbulence": model, **mesh}
