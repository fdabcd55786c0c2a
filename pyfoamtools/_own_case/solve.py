"""One point of a user's case, from its shared mesh to its result."""

import re
from collections.abc import Callable
from pathlib import Path

from furnacebase.contracts.mesh import find_mesh, read_mesh, write_mesh
from furnacebase.contracts.point import AVERAGED, PointResult
from furnacebase.errors import InputError, RunError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.installation import OpenFoam
from furnacebase.foam.times import region_names
from furnacebase.nested import as_names
from furnacebase.output.safe_csv import write_csv
from postproc.internal import FOLDER, OwnLoad
from pyfoamtools._own_case import control, settings
from pyfoamtools._own_case.describe import describe
from pyfoamtools._own_case.history import History
from pyfoamtools._own_case.prepare import guarded_openfoam, prepare_point
from pyfoamtools._own_case.running import OwnLaunch
from pyfoamtools._own_case.spec import OwnCase
from pyfoamtools._point.errors import SolverFailed
from pyfoamtools._point.mesh import check_quality
from pyfoamtools._point.monitor import ENERGY_LIMIT
from pyfoamtools._point.summary import average_note
from pyfoamtools._point.times import Layout, join, remove_times, rewind, split

_KEYS = {
    "--patch": "case.patch",
    "--region": "case.region",
    "--density": "case.density_kg_m3",
    "--heat-capacity": "case.heat_capacity_J_kgK",
    "--conductivity": "case.conductivity_W_mK",
    "--diffusivity in m²/s": "case.conductivity_W_mK",
    "--diffusivity": "case.conductivity_W_mK",
}
"""For the options that `post` names in its messages."""


def solve_own_case(
    spec: OwnCase,
    mesh_dir: Path,
    case: Path,
    *,
    ranks: int,
    allow_code: bool,
    should_stop: Callable[[], bool],
    on_progress: Callable[[int, int], None],
) -> PointResult:
    """Prepare the point, or continue it, and solve it until its answers settle or its time ends."""
    try:
        with guarded_openfoam(allow_code=allow_code) as openfoam:
            if find_mesh(case) is None:
                prepare_point(openfoam, spec, mesh_dir, case, should_stop)
                _describe(openfoam, spec, case, allow_code=allow_code)
            load, layout = _load(spec, case, allow_code=allow_code), _layout(spec, case)
            history = History(spec, case, float(rewind(openfoam, case, keep=True, layout=layout)))
            whole = FoamCase(case, spec.case.region, decomposed=False)
            launch = OwnLaunch(openfoam, spec, whole, layout, load, history, should_stop, on_progress)
            _solve(launch, ranks)
            return _result(launch)
    except (RunError, InputError) as error:
        return PointResult(
            status="failed",
            message=_with_keys(str(error)),
            diverged=isinstance(error, SolverFailed) and error.diverged,
            bad_input=isinstance(error, InputError) and find_mesh(case) is None,
        )


def _load(spec: OwnCase, case: Path, *, allow_code: bool) -> OwnLoad:
    keys, velocity = spec.case, spec.velocity_m_s
    return OwnLoad(
        wanted=as_names(keys.patch),
        t_ref_C=keys.t_ref_C,
        length_m=keys.length_m,
        velocity_m_s=velocity,
        fluid=settings.fluid_of(control.reader(case), keys, spec.setup.start, flows=bool(velocity)),
        stored_flux=control.stored_flux(case, keys.region),
        allow_code=allow_code,
    )


def _describe(openfoam: OpenFoam, spec: OwnCase, path: Path, *, allow_code: bool) -> None:
    """Refuse what the prepared case shows to be wrong. The description goes last, and marks it as whole."""
    region, start = spec.case.region, spec.setup.start
    case, load = FoamCase(path, region, decomposed=False), _load(spec, path, allow_code=allow_code)
    patches = load.check(case, start)
    quality = check_quality(openfoam, path, *(["-region", region] if region else []))
    control.adjust_solution(path, openfoam.version)
    write_mesh(path, describe(spec, case, start, patches, quality))


def _layout(spec: OwnCase, case: Path) -> Layout:
    if regions := settings.regions_of(control.reader(case)):
        return Layout(("T",), tuple(regions), (("-allRegions",),))
    return Layout(("T",), (None,), ((), *(("-region", name) for name in region_names(case))))


def _solve(launch: OwnLaunch, ranks: int) -> None:
    openfoam, spec, path, layout = launch.openfoam, launch.spec, launch.case.path, launch.layout
    schedule, whole = spec.setup.schedule, launch.case

    def goes_on() -> bool:
        return not launch.is_done() and launch.now < schedule.end - schedule.step / 2

    launch.write_control()
    usual = control.run_entries(path, schedule, launch.history.pace.interval)
    launch.catch_up(float("inf"), {})
    if parallel := ranks > 1 and goes_on():
        split(openfoam, path, ranks, layout)
        launch.case = FoamCase(path, spec.case.region, decomposed=True)
    # The second launch writes an end time that falls between the usual writes.
    for last in (control.writes_too_late(path, schedule, launch.now), True):
        if goes_on():
            remove_times(path, lambda time: time > launch.now)
            launch.entries = usual | (control.last_write(path, schedule, launch.now) if last else {})
            launch.run(ranks)
    launch.entries = usual
    launch.write_control()
    if not launch.history.samples:
        raise RunError(f"{schedule.solver} wrote no time with the field T; see its log in {path}")
    remove_times(path, lambda time: time > launch.now or (time < launch.now and not spec.solver.keep_times))
    if parallel:
        join(
            openfoam, path, [time for time in launch.case.all_times() if float(time) > schedule.start], layout
        )
    launch.case = whole


def _result(launch: OwnLaunch) -> PointResult:
    spec, history, path, load = launch.spec, launch.history, launch.case.path, launch.load
    last, schedule, objection = history.samples[-1], spec.setup.schedule, history.objection()
    case = FoamCase(path, spec.case.region, decomposed=False, mesh_time=last.time)
    mesh, zones = read_mesh(path), history.zones()
    write_mesh(path, describe(spec, case, last.time, mesh.names("load"), mesh.quality))
    faces, warnings = load.faces(case, last.time)
    write_csv(faces, path / FOLDER / "surface.csv")
    write_csv(history.table(), path / FOLDER / "history.csv")
    energy, mass = load.imbalances(case, last.time) if schedule.steady else (None, None)
    if energy and energy > ENERGY_LIMIT:
        warnings.append(f"the energy balance is open by {energy:.1%} of the load's heat")
    extras = {} if schedule.steady else {"time_s": float(last.time)}
    if stretch := history.stretch:
        extras[AVERAGED] = last.iteration - history.regular[-len(stretch) - 1].iteration
        warnings = [average_note(zones[0], round(extras[AVERAGED]))] * (not objection) + warnings
    when = f"after {last.iteration} iterations" if schedule.steady else f"at time {last.time}"
    model = spec.setup.described["model"]["turbulence"]
    return PointResult(
        status="unconverged" if objection else "converged",
        message=f"{when}, {objection}" if objection else "",
        cells=mesh.quality.cells,
        iterations=last.iteration,
        time=last.time,
        region=spec.case.region,
        method=f"{schedule.solver}, {'steady' if schedule.steady else 'transient'}, turbulence: {model}",
        energy_imbalance=energy,
        mass_imbalance=mass,
        zones=zones,
        extras=extras,
        warnings=[*map(_with_keys, warnings), *(f"checkMesh: {fault}" for fault in mesh.quality.faults)],
    )


def _with_keys(message: str) -> str:
    return re.sub("|".join(_KEYS), lambda option: _KEYS[option[0]], message)
