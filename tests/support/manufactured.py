"""Campaigns whose results come from a formula, to test a strategy's decisions against known answers."""

from furnacebase.contracts.point import PointResult, ZoneResult
from furnacebase.contracts.run import Record, write_campaign
from furnacebase.nested import flatten
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.strategies import make_plan

OTHERS = dict.fromkeys((name for name, field in ZoneResult.model_fields.items() if field.is_required()), 1.0)


class Bench:
    """`formula` takes a point's dotted inputs, and gives figures of the whole load, or a bad status."""

    def __init__(self, directory, formula):
        self.directory, self.formula, self.records, self.rounds = directory, formula, {}, []

    def run(self, case, overrides=None, *, width=1, rounds=100):
        """The plan after so many rounds, or at its end. Points of earlier calls stay solved."""
        plan = make_plan(read_case_file(case, overrides or {}), allow_code=False, width=width)
        for _ in range(rounds):
            plan = plan.advanced(self.directory, self.records)
            write_campaign(self.directory, plan.campaign)
            assert plan.is_stored_in(self.directory)
            if not (new := [task for point, task in plan.tasks.items() if point not in self.records]):
                break
            self.rounds.append(len(new))
            self.records |= {task.id: self.solve(task) for task in new}
        return plan

    def solve(self, task):
        """A thousand cells cost a core-minute."""
        found = self.formula(flatten(task.inputs))
        status, figures = (found, {"Nu": 1e6}) if isinstance(found, str) else ("converged", found)
        zones = [ZoneResult(**OTHERS | figures | {"zone": "all"})] * (status != "failed")
        result = PointResult(status=status, cells=task.cells, core_seconds=0.06 * task.cells, zones=zones)
        return Record(hash=task.hash, inputs=task.inputs, mesh=task.mesh, state=status, result=result)
