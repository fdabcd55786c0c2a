"""A module for each way of choosing points. `plan.Strategy` says what one must do."""

from pyfoamtools._campaign.case_file import CaseFile
from pyfoamtools._campaign.plan import Plan, Strategy
from pyfoamtools._campaign.strategies import accuracy, grid_study, model_study, search, sweep

STRATEGIES: list[Strategy] = [
    search.propose,
    sweep.propose,
    grid_study.propose,
    model_study.propose,
    accuracy.propose,
]
"""Each sees the points of those before it, and does nothing unless the case file asks for it."""


def make_plan(case: CaseFile, *, allow_code: bool, width: int = 1) -> Plan:
    """The points that need no result, with all the input checked."""
    plan = Plan(case, STRATEGIES, allow_code=allow_code, records={}, width=width)
    if case.keys.heating is not None:
        from heatcore.internal import check_heating

        check_heating(case.keys.heating, source=case.source, base=case.base)
    return plan
