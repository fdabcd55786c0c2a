"""The points that a campaign's strategies ask for, given its results so far."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from furnacebase.contracts.accuracy import Accuracy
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
from furnacebase.contracts.search import Searched
from furnacebase.errors import InputError
from furnacebase.nested import Values, lookup
from pyfoamtools._campaign import starts
from pyfoamtools._campaign.case_file import CaseFile
from pyfoamtools._campaign.identity import Spec, Task, identify
from pyfoamtools._own_case.spec import OwnCase
from pyfoamtools._point.mesh import check_mesh_request

Strategy = Callable[["Plan"], None]
"""Adds points to a plan, as far as `Plan.result` lets it decide, and is called anew when they have ended.

It keeps no state but the stored campaign: from that and the same results it adds the same points, so a killed
campaign resumes.
"""


@dataclass(frozen=True)
class Later:
    """Work that waits for results, as `--dry-run` tells of it."""

    text: str
    tasks: list[Task]
    count: int | None = None
    """If given, it is so many points like these, and not these themselves."""
    sure: bool = True
    """Whether it counts in the campaign's cost."""


class Plan:
    """What the strategies ask for. Each point is checked as it is added."""

    def __init__(
        self,
        case: CaseFile,
        strategies: Sequence[Strategy],
        *,
        allow_code: bool,
        records: Mapping[str, Record],
        width: int = 1,
        stored: Campaign | None = None,
        design: Values | None = None,
        cells: dict[str, int] | None = None,
    ) -> None:
        self.case, self.allow_code, self._strategies, self._records = case, allow_code, strategies, records
        self.width = width
        """How many points can be solved at once."""
        self.stored = stored
        """What the folder's last round asked for."""
        self.design = design if case.keys.search else {}
        """The keys that a search has chosen for the sweep; None until it has."""
        self.tasks: dict[str, Task] = {}
        """Every point by its id."""
        self.listed: dict[str, Values] = {}
        """The keys that were set for each point that enters the results."""
        self.swept: list[str] = []
        """Those of them that enter the fits and the studies."""
        self.studies: list[Study] = []
        self.model_studies: list[ModelStudy] = []
        self.accuracy: Accuracy | None = None
        self.search: Searched | None = None
        self.later: list[Later] = []
        self.notes: list[str] = []
        self.cautions: dict[str, None] = {}
        """What is known to be amiss before any solve."""
        self._cells = {} if cells is None else cells
        self._gases: set[str] = set()
        self._follows_results = False
        for strategy in strategies:
            strategy(self)

    def add(self, values: Values, *, listed: bool = True) -> Task:
        """Ask for the case file's point with these keys set. Unless `listed`, it serves only a study."""
        task = self.task(values)
        self.cautions |= dict.fromkeys(task.spec.cautions())
        if listed:
            self.listed.setdefault(task.id, values)
        return self.tasks.setdefault(task.id, task)

    def task(self, values: Values, *, any_size: bool = False) -> Task:
        """The checked point with these keys set, without asking for it."""
        limit = sys.maxsize if any_size else self.case.keys.campaign.max_cells
        return identify(
            self.case.spec(values), count_cells=partial(self._check, limit), source=self.case.source
        )

    def result(self, task: Task) -> PointResult | None:
        """None until the point has ended. It may have failed, or not have converged."""
        self._follows_results, record = True, self._records.get(task.id)
        ended = record and (record.state == "failed" or _is_settled(task, record))
        return record.result if record and ended else None

    def advanced(self, directory: Path, records: Mapping[str, Record]) -> "Plan":
        """The plan in the light of the folder's records."""
        if not self._follows_results:
            return self
        return self._anew(records=dict(records), stored=read_campaign(directory))

    def at(self, design: Values) -> "Plan":
        """What would follow if the search chose this design."""
        return self._anew(records={}, design=design)

    def _anew(self, **known: Any) -> "Plan":
        same: Values = {"allow_code": self.allow_code, "width": self.width, "cells": self._cells}
        return Plan(self.case, self._strategies, **same, **known)

    @property
    def outcomes(self) -> list[str]:
        """Where the search and the refinement stand."""
        return [state.outcome for state in (self.search, self.accuracy) if state and state.outcome]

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
            accuracy=self.accuracy,
            search=self.search,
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

    def _check(self, limit: int, mesh: str, spec: Spec) -> int:
        """The mesh's cells. Each mesh and each gas is checked once, however many points share it."""
        try:
            if isinstance(spec, OwnCase):
                return spec.check(allow_code=self.allow_code, max_cells=limit)
            if self._cells.get(mesh, limit + 1) > limit:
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
