"""A campaign goes in rounds: its plan's points are solved, and their results may ask for more."""

from pathlib import Path

from furnacebase.contracts.run import write_campaign
from postproc.internal import write_results
from pyfoamtools._campaign import folder
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan


def next_round(plan: Plan, directory: Path) -> tuple[Plan, list[Task]]:
    """The plan after a round, stored; and its new points. One that has just failed is not tried again."""
    records = folder.all_records(directory)
    following = plan.advanced(directory, records)
    if following is plan:
        return plan, []
    write_campaign(directory, following.campaign)
    write_results(directory)
    return following, [task for task in following.unsolved(directory, records) if task.id not in plan.tasks]
