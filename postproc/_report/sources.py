"""What a campaign's report is written from, and which of its points are shown in detail."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from furnacebase.contracts.correlation import Correlation
from furnacebase.contracts.correlation_file import load_correlations
from furnacebase.contracts.run import CORRELATIONS, GRID, Run
from furnacebase.errors import InputError, suggest
from furnacebase.foam.case import FoamCase
from furnacebase.nested import grouped
from postproc._campaign.solved import Solved, solved_points, stored_table
from postproc._campaign.tables import models_table
from postproc._report.words import point_name, spread_over

FEATURED = 3
MOST_FEATURED = 6


@dataclass(frozen=True)
class Sources:
    """A run directory. `chosen` holds the ids of the points that the user wants in detail."""

    run: Run
    chosen: Sequence[str] = ()
    _opened: dict[str, FoamCase] = field(default_factory=dict)

    def __post_init__(self) -> None:
        known = [solved.point.id for solved in self.solved]
        for point in set(self.chosen) - set(known):
            raise InputError(f"{self.run.directory}: no solved point {point!r}; {suggest(point, known)}")
        if len(self.chosen) > MOST_FEATURED:
            raise InputError(
                f"{len(self.chosen)} points were chosen; a report shows {MOST_FEATURED} in detail"
            )

    @cached_property
    def solved(self) -> list[Solved]:
        return solved_points(self.run)

    @cached_property
    def featured(self) -> list[Solved]:
        """Those chosen, or a search's best, or else one point for each of a few geometries."""
        if self.chosen:
            return [solved for solved in self.solved if solved.point.id in self.chosen]
        if (search := self.run.campaign.search) and search.best:
            return [solved for solved in self.solved if solved.point.id == search.best]
        return spread_over(self.representatives, FEATURED)

    @cached_property
    def representatives(self) -> list[Solved]:
        """For each mesh the converged point nearest to a published velocity, or else the fastest."""
        meshes = grouped((solved.record.mesh, solved) for solved in self.solved)
        return [min(points, key=_preference) for points in meshes.values()]

    @cached_property
    def correlations(self) -> list[Correlation]:
        path = self.run.directory / CORRELATIONS
        return list(load_correlations(path).values()) if path.exists() else []

    @cached_property
    def grid(self) -> pd.DataFrame | None:
        path = self.run.directory / GRID
        return stored_table(path) if self.run.campaign.studies and path.exists() else None

    @cached_property
    def models(self) -> pd.DataFrame:
        return models_table(self.run)

    def open(self, solved: Solved) -> FoamCase:
        """The point's case. The last one is kept, as several sections draw its mesh."""
        if solved.point.id not in self._opened:
            self._opened.clear()
            self._opened[solved.point.id] = solved.open()
        return self._opened[solved.point.id]

    def suffix(self, solved: Solved) -> str:
        """What sets the files of one featured point apart from another's."""
        return f"-{solved.point.id}" if len(self.featured) > 1 else ""

    def at(self, solved: Solved) -> str:
        """The end of a caption that names the point."""
        return f", at {point_name(solved)}" if solved.point.values or not solved.converged else ""


def _preference(solved: Solved) -> tuple[bool, float]:
    velocity = solved.result.zones[0].velocity_m_s
    try:
        published = [figure.velocity_m_s for figure in solved.mesh.published if figure.velocity_m_s]
    except (InputError, OSError):
        published = []
    return not solved.converged, abs(math.log(velocity / published[0])) if published else -velocity
