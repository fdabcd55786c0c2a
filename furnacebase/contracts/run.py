"""The run directory: `campaign.json`, and a `record.json` in each point's OpenFOAM case.

Nothing in it needs the folder's own path, so it can be moved or copied.
"""

import json
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from furnacebase.contracts.accuracy import Accuracy
from furnacebase.contracts.point import PointResult
from furnacebase.contracts.search import Searched
from furnacebase.errors import InputError
from furnacebase.output.files import write_atomically
from furnacebase.reading.stored import FORMAT, find_stored

CAMPAIGN = "campaign.json"
RECORD = "record.json"
POINTS = "points"
MESHES = "meshes"
RESULTS = "results.csv"
GRID = "grid.csv"
MODELS = "models.csv"
ACCURACY = "accuracy.csv"
MEASURED = "measured.csv"
CORRELATIONS = "correlations.json"
HEATING = "heating"
REPORT = "report.html"
MAKER = ("openfoam", "recipe")
"""The columns of `results.csv` that say what made a point."""
_STORED = ("campaign", "record", "mesh", "conditions", "correlations", "summary", "plots", "index")

Level = Literal["coarse", "medium", "fine"]
LEVELS: tuple[Level, ...] = ("coarse", "medium", "fine")
State = Literal["running", "interrupted", "converged", "unconverged", "failed"]
Outcome = Literal["converged", "unconverged", "diverged", "failed", "interrupted", "time-limit"]
SAFER = (
    "It diverged at first, and was started again with safer numerics, which can move α by several per cent."
)


class Entry(BaseModel):
    """A point of the sweep."""

    id: str
    values: dict[str, Any] = {}
    """The value of each swept key."""


class Study(BaseModel):
    """One point solved on three meshes or more."""

    levels: dict[str, str]
    """The id of the point at each level, from the coarsest up. They are named by `level_names`."""
    level: str
    """The level at which the sweep itself is solved."""
    resolutions: dict[str, float] = {}


class ModelStudy(BaseModel):
    """A point of the sweep, solved again with other turbulence models."""

    point: str
    others: dict[str, str]
    """The id of each other model's point."""


class Campaign(BaseModel):
    """What the latest `run` asked for. Points of earlier runs stay on disk, but are not listed."""

    format: int = FORMAT
    kind: str
    title: str = ""
    points: list[Entry]
    studies: list[Study] = []
    model_studies: list[ModelStudy] = []
    accuracy: Accuracy | None = None
    search: Searched | None = None
    case_file: dict[str, Any] = {}
    """The case file's content, with its overrides."""
    notes: list[str] = []
    """What the reader of the results must know, such as why there is no fit."""

    def ids(self) -> list[str]:
        """The sweep's points, then those that serve only a study."""
        return list(self.values())

    def values(self) -> dict[str, dict[str, Any]]:
        """Each point's swept values. One that serves only a study also has its resolution or its model."""
        values = {entry.id: entry.values for entry in self.points}
        for study in self.studies:
            for level, point in study.levels.items():
                resolution = {"mesh.resolution": study.resolutions.get(level, level)}
                values.setdefault(point, values[study.levels[study.level]] | resolution)
        for models in self.model_studies:
            for model, point in models.others.items():
                values.setdefault(point, values[models.point] | {"model.turbulence": model})
        for refined in self.accuracy.refined if self.accuracy else ():
            values.setdefault(refined.id, values[refined.point] | {"mesh.resolution": refined.resolution})
        return values


class Attempt(BaseModel):
    """One launch of a point's solver."""

    outcome: Outcome = "interrupted"
    """An attempt that was killed keeps this default."""
    safe: bool = False
    """Whether it used the safer numerics, after a divergence."""
    start_from: str | None = None
    """The id of the solved point that gave the first fields."""
    ranks: int = 1
    openfoam: str = ""
    iteration: int = 0
    """The last one seen."""
    core_seconds: float = 0.0


class Record(BaseModel):
    """One point: what went in, how it was solved, and what came out."""

    format: int = FORMAT
    hash: str
    inputs: dict[str, Any]
    """Every key of the case file, defaults included. A file of the user's stands as its SHA-256."""
    mesh: str
    """The mesh's folder in `meshes/`."""
    tools: dict[str, str] = {}
    """The versions of OpenFOAM and of the packages, at the last attempt."""
    recipe: str = "mesh 1, case 1"
    """The versions of the mesher and of the case's set-up. A record without the key had the first."""
    state: State = "running"
    """`running` also stays behind when a process is killed."""
    expected_iterations: int = 0
    attempts: list[Attempt] = []
    result: PointResult | None = None

    @property
    def iteration(self) -> int:
        """The last one seen."""
        return self.attempts[-1].iteration if self.attempts else 0

    @property
    def made_by(self) -> tuple[str, str]:
        """The OpenFOAM and the recipe."""
        return self.tools.get("OpenFOAM", "unknown"), self.recipe


@dataclass(frozen=True)
class Point:
    """A point as the report sees it. `record` is None until it has started."""

    id: str
    values: dict[str, Any]
    case: Path
    record: Record | None

    @property
    def result(self) -> PointResult | None:
        return self.record.result if self.record else None

    @property
    def label(self) -> str:
        return label(self.values) or self.id


@dataclass(frozen=True)
class Run:
    """A run directory, read."""

    directory: Path
    campaign: Campaign
    records: dict[str, Record]
    unreadable: dict[str, str] = field(default_factory=dict)
    """Why the file system does not give out a point's record."""

    @property
    def states(self) -> dict[str, str]:
        """Of every point, those of the studies among them."""
        known = {p: r.state for p, r in self.records.items()} | dict.fromkeys(self.unreadable, "unreadable")
        return {point: known.get(point, "waiting") for point in self.campaign.ids()}

    @property
    def points(self) -> list[Point]:
        """A search's and the sweep's, in their order, without the points that serve only a study."""
        return [self.point(entry.id, entry.values) for entry in self.campaign.points]

    @property
    def swept(self) -> list[Point]:
        """Those that are fitted: of a search's, only the best."""
        search = self.campaign.search
        others = {trial.id for trial in search.trials} - {search.best} if search else set()
        return [point for point in self.points if point.id not in others]

    def point(self, point: str, values: dict[str, Any]) -> Point:
        return Point(point, values, case_directory(self.directory, point), self.records.get(point))


def level_names(meshes: int) -> list[str]:
    """From the coarsest up. The three finest are `LEVELS`, and below them come `coarse_2` and so on."""
    return [*(f"coarse_{number}" for number in range(meshes - 2, 1, -1)), *LEVELS]


def mixture_note(makers: Iterable[tuple[str, str]]) -> str:
    """What to say of points that are compared, unless one OpenFOAM and one recipe made them all."""
    counts = Counter(makers)
    parts = "; ".join(f"{n} by OpenFOAM {openfoam} ({recipe})" for (openfoam, recipe), n in counts.items())
    return (
        f"Points of different OpenFOAM releases or recipes are mixed: {parts}. "
        "Their differences may come from that; a run in a new folder solves them all alike."
    ) * (len(counts) > 1)


def label(values: dict[str, Any]) -> str:
    """Swept values in a line."""
    return ", ".join(f"{k} = {v:g}" if isinstance(v, float) else f"{k} = {v}" for k, v in values.items())


def case_directory(directory: Path, point: str) -> Path:
    """Where a point's OpenFOAM case lies."""
    return directory / POINTS / point


def read_run(directory: str | Path) -> Run:
    """The campaign in a folder, with the records of its points."""
    directory = Path(directory)
    campaign = read_campaign(directory)
    if campaign is None:
        raise InputError(
            f"{directory}: no readable {CAMPAIGN}; give a folder that `furnacefoam run` wrote. "
            "If it is one, the same `run` repairs it"
        )
    unreadable: dict[str, str] = {}
    return Run(directory, campaign, read_records(directory, campaign.ids(), unreadable), unreadable)


def read_campaign(directory: Path) -> Campaign | None:
    """None if it is missing or damaged."""
    return find_stored(Campaign, directory / CAMPAIGN)


def read_record(directory: Path, point: str) -> Record | None:
    """None if it is missing or damaged: the point then counts as not solved."""
    return find_stored(Record, case_directory(directory, point) / RECORD)


def read_records(
    directory: Path, points: Iterable[str], unreadable: dict[str, str] | None = None
) -> dict[str, Record]:
    """Those that can be read. `unreadable` gets the file system's reason for each that cannot."""
    records = {}
    for point in points:
        try:
            if record := read_record(directory, point):
                records[point] = record
        except OSError as error:
            if unreadable is not None:
                unreadable[point] = f"{case_directory(directory, point) / RECORD}: {error.strerror}"
    return records


def write_campaign(directory: Path, campaign: Campaign) -> None:
    write_atomically(directory / CAMPAIGN, campaign.model_dump_json(indent=1))


def write_record(directory: Path, point: str, record: Record) -> None:
    case = case_directory(directory, point)
    case.mkdir(parents=True, exist_ok=True)
    # The standard library keeps NaN, which pydantic would write as a null that no float field reads back.
    write_atomically(case / RECORD, json.dumps(record.model_dump(), indent=1, ensure_ascii=False))


def check_formats(directory: Path) -> None:
    """Refuse a folder that holds any file of a later format, before anything in it is changed."""
    cases = [*directory.glob(f"{POINTS}/*"), *directory.glob(f"{MESHES}/*")]
    for folder in (directory, directory / HEATING, directory / "report", *cases):
        with suppress(OSError):  # a point that cannot be read is not written either
            for path in folder.glob("*.json"):
                if path.stem in _STORED:
                    find_stored(dict, path)
