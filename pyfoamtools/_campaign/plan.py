"""The points that a campaign's strategies ask for, given its results so far."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from furnacebase.contracts.mesh import find_mesh
from furnacebase.contracts.point import PointResult
from furnacebase.contracts.run import (
    Campaign,
    Entry,
    ModelStudy,
    Record,
    Study,
    case_directory,
    read_campaign,
    read_record,
)
from furnacebase.errors import InputError
from furnacebase.nested import Values, lookup
from pyfoamtools._campaign import starts
from pyfoamtools._campaign.case_file import CaseFile
from pyfoamtools._campaign.identity import Spec, Task, identify
from pyfoamtools._own_case.spec import OwnCase
from pyfoamtools._point.mesh import check_mesh_request

Strategy = Callable[["Plan"], None]
"""Adds points to a plan, as far as `Plan.result` lets it decide, and is called anew when they have ended.

It keeps no state: given the same results it adds the same points, so a killed campaign resumes.
"""


class Plan:
    """What the strategies ask for. Each point is checked as it is added."""

    def __init__(
        self,
        case: CaseFile,
        strategies: Sequence[Strategy],
        *,
        allow_code: bool,
        records: Mapping[str, Record],
    ) -> None:
        self.case, self.allow_code, self._strategies, self._records = case, allow_code, strategies, records
        self.tasks: dict[str, Task] = {}
        """Every point by its id."""
        self.listed: dict[str, Values] = {}
        """The keys that were set for each point that enters the results and the fits."""
        self.studies: list[Study] = []
        self.model_studies: list[ModelStudy] = []
        self.notes: list[str] = []
        self.cautions: dict[str, None] = {}
        """What is known to be amiss before any solve."""
        self._cells: dict[str, int] = {}
        self._gases: set[str] = set()
        self._follows_results = False
        for strategy in strategies:
            strategy(self)

    def add(self, values: Values, *, listed: bool = True) -> Task:
        """Ask for the case file's point with these keys set. Unless `listed`, it serves only a study."""
        task = identify(self.case.spec(values), count_cells=self._check, source=self.case.source)
        self.cautions |= dict.fromkeys(task.spec.cautions())
        if listed:
            self.listed.setdefault(task.id, values)
        return self.tasks.setdefault(task.id, task)

    def result(self, task: Task) -> PointResult | None:
        """None until the point has ended. It may have failed, or not have converged."""
        self._follows_results, record = True, self._records.get(task.id)
        ended = record and (record.state == "failed" or _is_settled(task, record))
        return record.result if record and ended else None

    def advanced(self, records: Mapping[str, Record]) -> "Plan":
        """The plan in the light of these records."""
        if not self._follows_results:
            return self
        return Plan(self.case, self._strategies, allow_code=self.allow_code, records=dict(records))

    @property
    def swept_keys(self) -> list[str]:
        return list(dict.fromkeys(key for values in self.listed.values() for key in values))

    @cached_property
    def campaign(self) -> Campaign:
        """The plan as it is stored."""
        keys, case = self.swept_keys, self.case
        points = [
            Entry(id=p, values={key: lookup(self.tasks[p].inputs, key) for key in keys}) for p in self.listed
        ]
        return Campaign(
            kind=case.point["kind"],
            title=case.keys.title,
            points=points,
            studies=self.studies,
            model_studies=self.model_studies,
            case_file=case.content,
            notes=self.notes,
        )

    def is_stored_in(self, directory: Path) -> bool:
        """Whether the folder lists just these points."""
        stored = read_campaign(directory)
        return stored is not None and stored.model_copy(update={"notes": self.notes}) == self.campaign

    def was_begun_in(self, directory: Path) -> bool:
        """Whether the latest `run` in the folder asked for the same, though it may know fewer points yet."""
        stored = read_campaign(directory)
        return (
            stored is not None and stored.case_file == self.case.content and {*stored.ids()} <= {*self.tasks}
        )

    def unsolved(self, directory: Path, records: Mapping[str, Record]) -> list[Task]:
        """The points that `run` has to start or continue, in their order."""
        return starts.order(t for t in self.tasks.values() if needs_solving(directory, t, records.get(t.id)))

    def _check(self, mesh: str, spec: Spec) -> int:
        """The mesh's cells. Each mesh and each gas is checked once, however many points share it."""
        limit = self.case.keys.campaign.max_cells
        try:
            if isinstance(spec, OwnCase):
                return spec.check(allow_code=self.allow_code, max_cells=limit)
            if mesh not in self._cells:
                self._cells[mesh] = check_mesh_request(spec, allow_code=self.allow_code, max_cells=limit)
            if (gas := spec.gas.model_dump_json()) not in self._gases:
                spec.gas.properties()
                self._gases.add(gas)
        except InputError as error:
            raise InputError(f"{self.case.source}: {error}") from None
        return self._cells[mesh]


def needs_solving(directory: Path, task: Task, record: Record | None = None) -> bool:
    """A point that cannot be read may well be solved, and so is left alone."""
    try:
        record = record or read_record(directory, task.id)
        return not (_is_settled(task, record) and find_mesh(case_directory(directory, task.id)))
    except OSError:
        return False


def _is_settled(task: Task, record: Record | None) -> bool:
    if record is None or record.result is None or record.hash != task.hash:
        return False
    if record.state == "unconverged":
        return task.spec.solver.max_iterations <= record.inputs["solver"]["max_iterations"]
    return record.state == "converged"
