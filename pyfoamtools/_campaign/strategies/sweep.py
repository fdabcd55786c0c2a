"""The points of `[sweep]`, or the file's one point; after a search, at its best design."""

from pyfoamtools._campaign.plan import Plan


def propose(plan: Plan) -> None:
    if plan.design is None:
        return
    points = [plan.add(values | plan.design).id for values in plan.case.swept_values()]
    plan.swept = list(dict.fromkeys(points))
    if repeats := len(points) - len(plan.swept):
        plan.notes.append(f"{repeats} of the sweep's points repeat others, and are solved once.")
