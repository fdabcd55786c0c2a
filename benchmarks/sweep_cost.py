"""A six-velocity correlation of the plant with a three-mesh grid study: `accuracy` beside a careful script.

The script starts every velocity cold on the finest mesh, and the highest on each coarser one. It has our
meshes, boundaries and schemes, and the linear solvers, relaxation and first guess of commit 70c9523. On each
mesh it runs the least multiple of 100 iterations that settles its points, by our own test. It is charged for
those iterations alone, and `run` for everything but the report. A settled α depends on the relaxation of
velocity, so `run` is measured twice: with its own, and with the script's.
"""

import argparse
import math
import re
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from plant import Measured, execution_times, furnace, main, measure

import furnacefoam
from furnacebase.contracts.mesh import read_mesh
from furnacebase.contracts.point import read_conditions
from furnacebase.contracts.run import read_run
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import uniform, write_files
from furnacebase.foam.installation import find_openfoam
from furnacebase.units import PRESSURE
from pyfoamtools._case.releases import adapt, mend
from pyfoamtools._case.spec import PointSpec, point_spec
from pyfoamtools._case.writer import write_case
from pyfoamtools._point.monitor import Monitor
from pyfoamtools._point.times import remove_times

ROUND = 100
RELAX_U = 0.55
_STOP = {"tolerance": 1e-12, "relTol": 0.1}
SOLUTION = {
    "solvers": {
        "p": {"solver": "GAMG", "smoother": "DICGaussSeidel", "maxIter": 30, **_STOP},
        '"(U|k|omega)"': {"solver": "smoothSolver", "smoother": "symGaussSeidel", **_STOP},
        "h": {"solver": "PBiCGStab", "preconditioner": "DILU", **_STOP},
    },
    "SIMPLE": {"consistent": True, "nNonOrthogonalCorrectors": 0},
    "relaxationFactors": {"fields": {"p": 1}, "equations": {"U": RELAX_U, "h": 1, '"(k|omega)"': 0.8}},
}


@dataclass
class Cold:
    """One point of the script."""

    spec: PointSpec
    mesh: Path
    case: Path
    iterations: int = 0
    start_up: float = 0.0
    steps: list[float] = field(default_factory=list)
    """The CPU time of each iteration, but for those that begin a launch or write fields."""
    nusselt: dict[str, float] = field(default_factory=dict)

    @property
    def core_seconds(self) -> float:
        return self.start_up + (self.iterations - 1) * float(np.mean(self.steps))


def write_cold(point: Cold) -> None:
    """Gas at rest, with a turbulence of 5 % and a mixing length of 7 % of the load's diameter."""
    version = find_openfoam().version
    write_case(point.spec, point.mesh, point.case, version=version, start_from=None)
    write_files(point.case, adapt({"system/fvSolution": SOLUTION}, version))
    mend(point.case, version)
    conditions, length = read_conditions(point.case), read_mesh(point.case).reference_length_m
    k = 1.5 * (0.05 * conditions.velocity) ** 2
    omega = math.sqrt(k) / (0.09**0.25 * 0.07 * length)
    start = {"U": (0.0, 0.0, 0.0), "p": PRESSURE, "T": conditions.inlet_temperature, "alphat": 0.0}
    for name, value in (start | {"k": k, "omega": omega, "nut": k / omega}).items():
        path, entry = point.case / "0" / name, f"\ninternalField {uniform(value)};\n".encode()
        path.write_bytes(re.sub(rb"(?s)\ninternalField.*?\n(?=boundaryField)", entry, path.read_bytes()))


def settle(least: int, point: Cold) -> Cold:
    """Go on in rounds, for at least so many iterations and until the answers have settled."""
    if not point.iterations:
        write_cold(point)
    case, solver, control = point.case, point.spec.solver, point.case / "system/controlDict"
    monitor = Monitor(point.spec, read_mesh(case), read_conditions(case), FoamCase(case), point.iterations)
    while point.iterations < least or monitor.objection():
        if point.iterations >= solver.max_iterations:
            raise SystemExit(f"the script's {case.name} does not settle: {monitor.objection()}")
        begun, point.iterations = point.iterations, point.iterations + ROUND
        text = re.sub(r"\nendTime\s+\d+;", f"\nendTime {point.iterations};", control.read_text())
        control.write_text(re.sub(r"\npurgeWrite\s+\d+;", "\npurgeWrite 0;", text))
        times = execution_times(find_openfoam().run(["rhoSimpleFoam"], case))
        point.start_up = point.start_up or times[0]
        point.steps += [step for count, step in enumerate(np.diff(times), 2) if count % solver.interval]
        for time in range(begun + solver.interval, point.iterations + 1, solver.interval):
            monitor.take(str(time), {})
        remove_times(case, lambda time: time < point.iterations - solver.window)
    zones = zip(*(sample.zones for sample in monitor.window), strict=True)
    point.nusselt = {series[0].zone: float(np.mean([zone.Nu for zone in series])) for series in zones}
    return point


def script(case: dict, meshes: dict[float, Path], folder: Path, options: argparse.Namespace) -> list[Cold]:
    """Its points, with the finest mesh's first."""

    def cold(resolution: float, velocity: float) -> Cold:
        data = case | {"mesh": {"resolution": resolution}, "velocity_m_s": velocity}
        spec = point_spec(data, source="the script", base=folder)
        return Cold(spec, meshes[resolution], folder / f"cold-{resolution}-{velocity}")

    (*coarser, finest), speeds = sorted(meshes), options.velocities
    points = [cold(finest, each) for each in speeds] + [cold(each, max(speeds)) for each in coarser]
    with ProcessPoolExecutor(options.cores) as pool:
        points = list(pool.map(partial(settle, ROUND), points))
        fine = points[: len(speeds)]
        while len(counts := {point.iterations for point in fine}) > 1:
            fine = list(pool.map(partial(settle, max(counts)), fine))
    return fine + points[len(speeds) :]


def differences(directory: Path, ours: pd.DataFrame, fine: list[Cold]) -> dict[str, list[float]]:
    """Our correlation over the script's points, which get our correction from the finest mesh onwards."""
    anchor = pd.read_csv(directory / "accuracy.csv").query("role == 'anchor'").groupby("zone").last()
    found = {}
    for zone, fit in furnacefoam.load_correlations(directory / "correlations.json").items():
        rows = ours[ours.zone == zone].set_index("point")
        onwards = rows.Nu_corrected[anchor.point[zone]] / anchor.Nu[zone]
        found[zone] = [
            round(fit.nusselt(row.Re, row.Pr) / (point.nusselt[zone] * onwards) - 1, 4)
            for row, point in zip(rows.itertuples(), fine, strict=True)
        ]
    return found


def described(ours: Measured, directory: Path) -> dict:
    if ours.answer["errors"]:
        raise SystemExit("\n".join(ours.answer["errors"]))
    records = read_run(directory).records.values()
    iterations = [
        f"{r.inputs['mesh']['resolution']}, {r.inputs['velocity_m_s']}: {r.iteration}" for r in records
    ]
    return {"iterations": iterations, "outcome": ours.answer["accuracy"]["outcome"], **ours.cost}


def compare(folder: Path, options: argparse.Namespace) -> dict:
    case, (coarsest, *finer) = furnace(options), sorted(options.resolutions)
    cells = furnacefoam.estimate(case, overrides={"mesh.resolution": finer[-1]}).meshes[0]["cells"]
    keys = {
        "accuracy": options.accuracy,
        "mesh": {"resolution": coarsest},
        "sweep": {"velocity_m_s": options.velocities},
        "campaign": {"grid_resolutions": finer, "max_cells": cells},
    }
    solvers = {"run": case["solver"], "run_relaxed_as_the_script": case["solver"] | {"relax_U": RELAX_U}}
    runs = {
        name: measure(case | keys | {"solver": solver}, folder / name, options.cores)
        for name, solver in solvers.items()
    }
    figures = {name: described(ours, folder / name) for name, ours in runs.items()}
    if options.no_script:
        return figures
    records = read_run(folder / "run").records.values()
    meshes = {r.inputs["mesh"]["resolution"]: folder / "run/meshes" / r.mesh for r in records}
    points = script(case, meshes, folder, options)
    rival = sum(point.core_seconds for point in points)
    for name, ours in runs.items():
        apart = differences(folder / name, ours.results, points[: len(options.velocities)])
        figures[name] |= {
            "ratio": ours.core_seconds / rival,
            "largest_difference": max(apart["all"], key=abs),
            "differences": apart,
        }
    return figures | {
        "cells": {resolution: read_mesh(mesh).quality.cells for resolution, mesh in meshes.items()},
        "script_iterations": {point.spec.mesh.resolution: point.iterations for point in points},
        "script_core_seconds": rival,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resolutions", type=float, nargs=3, default=[0.25, 0.45, 0.65])
    parser.add_argument("--velocities", type=float, nargs="+", default=[30, 45, 60, 82, 100, 120])
    parser.add_argument("--accuracy", type=float, default=0.05)
    parser.add_argument("--no-script", action="store_true", help="Measure only `run`.")
    main(parser, compare)
