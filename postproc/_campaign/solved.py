"""A point that has results, with its fields and the tables in its `extract` folder."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from furnacebase.contracts.mesh import BuiltMesh, read_mesh
from furnacebase.contracts.point import Firing, PointResult
from furnacebase.contracts.run import Point, Record, Run
from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.output.safe_csv import restore_text
from postproc._extract.point import FOLDER

_NAMES = ("point", "zone", "patch", "thermocouple", "jet", "plane", "quantity", "behaviour", "note")


@dataclass(frozen=True)
class Solved:
    """A converged or an unconverged point."""

    point: Point
    record: Record
    result: PointResult

    @property
    def converged(self) -> bool:
        return self.result.status == "converged"

    @property
    def label(self) -> str:
        """Its swept values, with a mark if it is unconverged."""
        return self.point.label + ("" if self.converged else " (unconverged)")

    @property
    def time(self) -> str:
        return self.result.time or str(self.result.iterations)

    @property
    def firing(self) -> Firing | None:
        return self.result.conditions.firing if self.result.conditions else None

    @cached_property
    def mesh(self) -> BuiltMesh:
        return read_mesh(self.point.case)

    def open(self) -> FoamCase:
        """A new reader, so that a campaign's meshes are not all held at once."""
        return FoamCase(self.point.case, self.result.region, decomposed=False, mesh_time=self.result.time)

    def has(self, table: str) -> bool:
        return (self.point.case / FOLDER / f"{table}.csv").exists()

    def table(self, name: str) -> pd.DataFrame:
        return stored_table(self.point.case / FOLDER / f"{name}.csv")


def solved_points(run: Run) -> list[Solved]:
    """The sweep's points that have results, in order."""
    return [
        Solved(point, point.record, point.result)
        for point in run.points
        if point.record and point.result and point.result.zones and point.record.state == point.result.status
    ]


def calibration(points: list[Point]) -> str:
    """What of these points' geometry was chosen to give a published figure."""
    cases = {point.record.mesh: point.case for point in points if point.record}
    return " ".join(dict.fromkeys(read_mesh(case).calibration for case in cases.values())).strip()


def stored_table(path: Path) -> pd.DataFrame:
    """A CSV file of ours, in which names such as `3` or `NA` stay text."""
    try:
        return pd.read_csv(
            path, converters=dict.fromkeys(_NAMES, restore_text), keep_default_na=False, na_values=[""]
        )
    except ValueError as error:
        raise InputError(f"{path}: damaged: {error}") from None
