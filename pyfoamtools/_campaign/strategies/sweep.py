"""The points of `[sweep]`, or the file's one point."""

from pyfoamtools._campaign.plan import Plan


def propose(plan: Plan) -> None:
    points = [plan.add(values).id for values in plan.case.swept_values()]
    if repeats := len(points) - len(set(points)):
        plan.notes.append(f"{repeats} of the sweep's points repeat others, and are solved once.")
