"""The designs that a search may try: within its ranges, new, and accepted by the geometry."""

import itertools
from collections.abc import Iterable, Iterator

from furnacebase.contracts.search import Search, Trial
from furnacebase.errors import InputError
from furnacebase.nested import Values, lookup
from pyfoamtools._campaign.identity import Task
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.strategies.study_points import search_point
from pyfoamtools._campaign.sweep_table import Hypercube, sample

MOST_REFUSED = 60
"""So many impossible designs in one round end the search."""


class Designs:
    """A search's space. Each design is checked as a point, with the sweep's keys at one of their values."""

    def __init__(self, plan: Plan, asked: Search) -> None:
        self.plan, self.asked = plan, asked
        self.refusals: list[str] = []
        self.fixed = search_point(plan)
        if both := self.fixed.keys() & asked.vary.keys():
            raise InputError(
                f"{plan.case.source}: {min(both)} is both swept and varied; keep it in [sweep] or in "
                "search.vary, or take the sweep away with --set sweep={}"
            )
        self.whole = self._whole_keys()

    def task(self, design: Values) -> Task | None:
        """None for a design that is refused, such as a load that touches the lining."""
        try:
            return self.plan.task(self.fixed | design)
        except InputError as error:
            self.refusals.append(str(error).replace("(with [sweep])", "(with [search])"))
            return None

    def first(self, count: int) -> dict[str, Values]:
        """A Latin hypercube by the points' ids. Further ones make up for refused designs."""
        self._check_ends()
        return self._accepted(self._spread(count), count, ())

    def following(self, trials: list[Trial], count: int) -> dict[str, Values]:
        """The most promising; none if the surrogate expects no gain."""
        from postproc.internal import Prospects

        tried = [trial.id for trial in trials]
        if sum(trial.figures is not None for trial in trials) <= len(self.asked.vary):
            return self._accepted(self._spread(count, skip=len(trials)), count, tried)
        prospects = Prospects(self.asked, trials, self.whole)
        chosen: dict[str, Values] = {}
        if prospects.are_exhausted():
            return {}
        for _ in range(count + MOST_REFUSED):
            if len(chosen) == count or (design := prospects.best()) is None:
                break
            new = self._accepted([design], 1, [*tried, *chosen])
            prospects.settle(taken=bool(new))
            chosen |= new
        return chosen

    def _accepted(self, designs: Iterable[Values], count: int, tried: Iterable[str]) -> dict[str, Values]:
        chosen: dict[str, Values] = {}
        for design in itertools.islice(designs, count + MOST_REFUSED):
            if (task := self.task(design)) and task.id not in tried:
                chosen.setdefault(task.id, design)
            if len(chosen) == count:
                break
        return chosen

    def _spread(self, count: int, skip: int = 0, whole: set[str] | None = None) -> Iterator[Values]:
        whole = self.whole if whole is None else whole
        for seed in itertools.count(self.asked.seed + skip * 2**32, 2**40):
            yield from sample(
                Hypercube.model_validate({"samples": count, "seed": seed}), self.asked.vary, whole=whole
            )

    def _whole_keys(self) -> set[str]:
        """Those that take only whole numbers, as the first accepted design shows."""
        maybe = {key for key, span in self.asked.vary.items() if all(end.is_integer() for end in span)}
        size = len(self.asked.vary) + 1
        for whole in (set(), maybe):
            for design in itertools.islice(self._spread(size, whole=whole), MOST_REFUSED // 2):
                if task := self.task(design):
                    return {key for key in whole if isinstance(lookup(task.inputs, key), int)}
        raise InputError(f"{self.refusals[-1]}. No design within search.vary is accepted")

    def _check_ends(self) -> None:
        """A value that the key never takes is bad input. An impossible shape is only avoided."""
        for inside in self._accepted(self._spread(len(self.asked.vary) + 1), 1, ()).values():
            for key, end in ((key, end) for key, span in self.asked.vary.items() for end in span):
                if self.task(inside | {key: end}) is None:
                    why = self.refusals[-1]
                    if f"{key} = {end!r}: should be" in why:
                        raise InputError(f"{why}. That is an end of search.vary")
                    self.plan.cautions[f"the search will avoid designs that are refused, as in {why}"] = None
