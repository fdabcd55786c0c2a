"""From a case file to the points that must be solved. Every check of the input happens here."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from furnacebase.contracts.mesh import find_mesh
from furnacebase.contracts.run import Campaign, Entry, Level, Record, Study, case_directory, read_campaign
from furnacebase.errors import InputError, suggest
from furnacebase.nested import Values, is_number, lookup
from pyfoamtools._campaign import starts
from pyfoamtools._campaign.case_file import CaseFile
from pyfoamtools._campaign.identity import Task, identify
from pyfoamtools._campaign.sweep import flatten_inputs
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._point.mesh import check_mesh_request

LEVELS: tuple[Level, ...] = ("coarse", "medium", "fine")


@dataclass(frozen=True)
class Plan:
    """What a case file asks for."""

    case: CaseFile
    campaign: Campaign
    tasks: dict[str, Task]
    """Every point by its id, the levels of the grid studies among them."""
    allow_code: bool

    def is_stored_in(self, directory: Path) -> bool:
        """Whether the latest `run` in the folder asked for just this."""
        stored = read_campaign(directory)
        return (
            stored is not None and stored.model_copy(update={"notes": self.campaign.notes}) == self.campaign
        )

    def unsolved(self, directory: Path, records: Mapping[str, Record]) -> list[Task]:
        """The points that `run` has to start or continue, in their order."""
        return starts.order(
            task
            for task in self.tasks.values()
            if not (_is_settled(task, records.get(task.id)) and find_mesh(case_directory(directory, task.id)))
        )


def _is_settled(task: Task, record: Record | None) -> bool:
    if record is None or record.result is None or record.hash != task.hash:
        return False
    if record.state == "unconverged":
        return task.spec.solver.max_iterations <= record.inputs["solver"]["max_iterations"]
    return record.state == "converged"


def make_plan(case: CaseFile, *, allow_code: bool) -> Plan:
    """Check every point of the sweep, and choose those of the grid studies."""
    points = _Points(case, allow_code)
    given = case.swept_values()
    keys = list(dict.fromkeys(key for values in given for key in values))
    entries: dict[str, Entry] = {}
    written: dict[str, Values] = {}
    for values in given:
        task = points.add(case.spec(values))
        written.setdefault(task.id, values)
        entries[task.id] = Entry(id=task.id, values={key: lookup(task.inputs, key) for key in keys})
    repeats = len(given) - len(entries)
    campaign = Campaign(
        kind=case.point["kind"],
        title=case.keys.title,
        points=list(entries.values()),
        studies=_studies(points, written, keys) if case.keys.grid_study else [],
        case_file=case.content,
        notes=[f"{repeats} of the sweep's points repeat others, and are solved once."] if repeats else [],
    )
    if case.keys.heating is not None:
        from heatcore._models.forging.fitted import check_heating

        check_heating(case.keys.heating, source=case.source, base=case.base)
    return Plan(case, campaign, points.tasks, allow_code)


class _Points:
    """The tasks gathered so far. Each mesh and each gas is checked once, however many points share it."""

    def __init__(self, case: CaseFile, allow_code: bool) -> None:
        self.case = case
        self.allow_code = allow_code
        self.tasks: dict[str, Task] = {}
        self.cells: dict[str, int] = {}
        self.gases: set[str] = set()

    def add(self, spec: PointSpec) -> Task:
        task = identify(spec, count_cells=self._count_cells, source=self.case.source)
        if (gas := spec.gas.model_dump_json()) not in self.gases:
            with self._naming_the_file():
                spec.gas.properties()
            self.gases.add(gas)
        return self.tasks.setdefault(task.id, task)

    def _count_cells(self, mesh: str, spec: PointSpec) -> int:
        if mesh not in self.cells:
            with self._naming_the_file():
                check_mesh_request(
                    spec, allow_code=self.allow_code, max_cells=self.case.keys.campaign.max_cells
                )
            self.cells[mesh] = spec.geometry.estimate_cells(spec.mesh)
        return self.cells[mesh]

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.case.source}: {error}") from None


def _studies(points: _Points, written: Mapping[str, Values], keys: list[str]) -> list[Study]:
    """A study for each shape and model, at the fastest of the points nearest to `grid_point`."""
    wanted = _grid_point(points, keys)

    def remoteness(task: Task) -> tuple[float, float]:
        values = {key: lookup(task.inputs, key) for key in wanted}
        return starts.distance(wanted, values), -starts.speed(task.inputs)

    by_level: dict[tuple, list[Task]] = {}
    for task in points.tasks.values():
        by_level.setdefault(starts.level(task.inputs), []).append(task)
    chosen = [min(tasks, key=remoteness) for tasks in by_level.values()]
    return [_study(points, task, written[task.id]) for task in chosen]


def _grid_point(points: _Points, keys: list[str]) -> Values:
    wanted = flatten_inputs(points.case.keys.campaign.grid_point)
    for key, value in wanted.items():
        where = f"{points.case.source}: campaign.grid_point.{key} = {value!r}"
        if key not in keys:
            raise InputError(f"{where}: this key is not swept; {suggest(key, keys)}")
        swept = [lookup(task.inputs, key) for task in points.tasks.values()]
        if value not in swept and not (is_number(value) and any(map(is_number, swept))):
            raise InputError(f"{where}: no point has this value; {suggest(str(value), {*map(str, swept)})}")
    return wanted


def _study(points: _Points, task: Task, values: Values) -> Study:
    options, source = points.case.keys.campaign, points.case.source
    defaults = task.spec.geometry.grid_defaults(task.spec.mesh)
    options = options.model_copy(update=defaults | options.model_dump(exclude_unset=True))
    own = task.spec.mesh.resolution
    levels = {}
    for step, level in enumerate(LEVELS, start=-LEVELS.index(options.grid_level)):
        resolution = round(own * options.grid_ratio**step, 6) if step else own
        try:
            levels[level] = points.add(points.case.spec({**values, "mesh.resolution": resolution}))
        except InputError as error:
            raise InputError(
                f"{error}. That is the grid study's {level} level, for mesh.resolution = {own:g}, "
                f"campaign.grid_level = {options.grid_level!r} and grid_ratio = {options.grid_ratio:g}"
            ) from None
    cells = [level.cells for level in levels.values()]
    if not cells[0] < cells[1] < cells[2]:
        raise InputError(
            f"{source}: grid_study = true needs a mesh that mesh.resolution refines, but its levels would "
            f"have about {cells[0]:,}, {cells[1]:,} and {cells[2]:,} cells"
        )
    return Study(
        levels={name: level.id for name, level in levels.items()},
        level=options.grid_level,
        resolutions={name: level.spec.mesh.resolution for name, level in levels.items()},
    )
