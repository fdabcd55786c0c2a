"""One point, from its inputs and its mesh to its result."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path

from furnacebase.contracts.mesh import MeshDescription, read_mesh
from furnacebase.contracts.point import CONDITIONS_FILE, Conditions, PointResult, read_conditions
from furnacebase.errors import RunError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.installation import OpenFoam, find_openfoam
from furnacebase.foam.times import time_names
from furnacebase.output.safe_csv import write_csv
from postproc.internal import FOLDER, extract_point
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._case.writer import write_alpha, write_case
from pyfoamtools._point.errors import SolverFailed
from pyfoamtools._point.iterate import Iteration
from pyfoamtools._point.monitor import Monitor
from pyfoamtools._point.summary import history, summarise
from pyfoamtools._point.times import join, remove_times, rewind, split

SAFE_MARK = "system/safer-numerics"


def solve_point(
    spec: PointSpec,
    mesh_dir: Path,
    case_dir: Path,
    *,
    ranks: int = 1,
    start_from: Path | None = None,
    safe: bool = False,
    should_stop: Callable[[], bool] = lambda: False,
    on_progress: Callable[[int, int], None] = lambda *_: None,
) -> PointResult:
    """Write the case, or continue the one in `case_dir`, and solve it until its answers settle.

    `start_from` is a solved case of the same geometry, on any mesh. `safe` starts again with safer numerics,
    unless the case has them. Once `should_stop` returns true the fields are written and `Interrupted` is
    raised. `on_progress` gets the iteration and a guess at the last one. The result's `core_seconds` is the
    CPU time of this call, Python's included.
    """
    started = cpu_seconds()
    try:
        openfoam = find_openfoam()
        spec = _prepare(openfoam, spec, mesh_dir, case_dir, start_from, safe=safe)
        result = _solve(openfoam, spec, case_dir, ranks, should_stop, on_progress)
    except RunError as error:
        diverged = isinstance(error, SolverFailed) and error.diverged
        cells = read_mesh(mesh_dir).quality.cells
        result = PointResult(status="failed", message=str(error), diverged=diverged, cells=cells)
    result.core_seconds = cpu_seconds() - started
    return result


def _prepare(
    openfoam: OpenFoam, spec: PointSpec, mesh: Path, case: Path, start_from: Path | None, *, safe: bool
) -> PointSpec:
    """Write the case unless it is there, and return the inputs that it is solved with."""
    was_safe = (case / SAFE_MARK).exists()
    if safe and not was_safe:
        (case / CONDITIONS_FILE).unlink(missing_ok=True)
    if safe or was_safe:
        spec = spec.model_copy(update={"solver": spec.solver.safer(read_mesh(mesh))})
    if not (case / CONDITIONS_FILE).exists():
        (case / "system").mkdir(parents=True, exist_ok=True)
        processors = [path.name for path in case.glob("processor*")]
        for folder in [*time_names(case), FOLDER, "postProcessing", *processors]:
            shutil.rmtree(case / folder, ignore_errors=True)
        if safe:
            (case / SAFE_MARK).write_text("This point diverged and was started again with more relaxation.\n")
        write_case(spec, mesh, case, version=openfoam.version, start_from=start_from)
    return spec


def _solve(
    openfoam: OpenFoam,
    spec: PointSpec,
    path: Path,
    ranks: int,
    should_stop: Callable[[], bool],
    on_progress: Callable[[int, int], None],
) -> PointResult:
    mesh, conditions, solver = read_mesh(path), read_conditions(path), spec.solver
    start = int(rewind(openfoam, path, keep=solver.keep_times))
    if ranks > 1:
        split(openfoam, path, ranks)
    case = FoamCase(path, decomposed=ranks > 1)
    monitor = Monitor(spec, mesh, conditions, case, start)
    iteration = Iteration(openfoam, spec, case, monitor, should_stop, on_progress)
    if monitor.objection() and start < solver.max_iterations:
        iteration.run(ranks)
    if not monitor.samples:
        raise RunError(f"the solver wrote no fields in {path}; see its log there")
    result = summarise(monitor, mesh, conditions)
    last = monitor.iteration
    remove_times(path, lambda time: time > last or (time < last and not solver.keep_times))
    if ranks > 1:
        join(openfoam, path, [time for time in case.all_times() if float(time) > 0])
        case = FoamCase(path, decomposed=False)
    # Run by hand, the case goes on for another window.
    iteration.write_control(endTime=last + solver.window, purgeWrite=2)
    write_csv(history(monitor.samples), path / FOLDER / "history.csv")
    _extract(case, str(last), spec, mesh, conditions, result)
    for model in monitor.models:
        for name, table in model.tables(case, str(last)).items():
            write_csv(table, path / FOLDER / f"{name}.csv")
    return result


def _extract(
    case: FoamCase,
    time: str,
    spec: PointSpec,
    mesh: MeshDescription,
    conditions: Conditions,
    result: PointResult,
) -> None:
    options = spec.circulation
    extracts = extract_point(
        case, time, mesh, conditions, threshold=options.threshold, length_m=options.length_m
    )
    for zone in result.zones:
        zone.extras = zone.extras | extracts.extras[zone.zone]
    by_patch = extracts.surface.groupby("patch")["alpha_W_m2K"]
    write_alpha(case.path, time, mesh, {name: values.to_numpy() for name, values in by_patch})


def cpu_seconds() -> float:
    return sum(os.times()[:4])
