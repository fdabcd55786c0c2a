"""Core-seconds of a six-velocity furnace sweep: `furnacefoam run` beside a careful user's script.

The script solves every point from a cold start, one point a core, with our mesh and our tuned case files, for
the smallest multiple of 100 iterations that settles them all. It is charged for its solvers alone, and `run`
for everything but its report.
"""

import argparse
import json
import math
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from furnacebase.contracts.mesh import read_mesh
from furnacebase.contracts.point import read_conditions
from furnacebase.foam.case import FoamCase
from furnacebase.foam.installation import find_openfoam
from furnacebase.reading.toml import read_toml
from postproc._extract.load import LoadSurface
from pyfoamtools._case.spec import PointSpec, point_spec
from pyfoamtools._point.solve import solve_point

CASE = Path(__file__).parents[1] / "cases/vertical-furnace.toml"
VELOCITIES = [30, 45, 60, 82, 100, 120]
ROUND = 100
LOG = "log.rhoSimpleFoam"


@dataclass
class Cold:
    """One point of the script."""

    case: Path
    settled_at: int
    seconds_to_settle: float
    seconds: float = 0.0
    alpha: float = 0.0


def solver_seconds(log: str, iterations: int | None = None) -> float:
    """CPU time by OpenFOAM's own count, over all ranks, for the first `iterations` of one launch."""
    times = re.findall(r"^ExecutionTime = (\S+)", log, re.MULTILINE)[:iterations]
    ranks = re.search(r"^nProcs *: *(\d+)", log, re.MULTILINE)
    return float(times[-1]) * int(ranks[1] if ranks else 1)


def run_ours(directory: Path, resolution: float, cores: int) -> float:
    """Core-seconds of the whole command."""
    command = [str(Path(sys.executable).with_name("furnacefoam")), "run", str(CASE), "-o", str(directory)]
    command += ["--cores", str(cores), "--no-report", "--set", f"mesh.resolution={resolution}"]
    before = sum(os.times()[2:4])
    subprocess.run([*command, "--set", f"sweep.velocity_m_s={VELOCITIES}"], check=True, capture_output=True)
    return sum(os.times()[2:4]) - before


def settle_cold(mesh: Path, folder: Path, velocity: float) -> Cold:
    """Solve from rest until the answers have settled, by the same test as in `run`."""
    data = {key: value for key, value in read_toml(CASE).items() if key in PointSpec.model_fields}
    spec = point_spec(data | {"velocity_m_s": velocity}, source=CASE.name, base=folder)
    case = folder / f"cold-{velocity}"
    result = solve_point(spec, mesh, case)
    if result.status != "converged":
        raise SystemExit(f"{velocity} m/s: {result.message}")
    return Cold(case, result.iterations, solver_seconds((case / LOG).read_text(), result.iterations))


def finish_cold(iterations: int, point: Cold) -> Cold:
    """Go on to the script's fixed number of iterations."""
    point.seconds = point.seconds_to_settle
    if iterations > point.settled_at:
        control = point.case / "system/controlDict"
        control.write_text(re.sub(r"\nendTime\s+\d+;", f"\nendTime {iterations};", control.read_text()))
        point.seconds += solver_seconds(find_openfoam().run(["rhoSimpleFoam"], point.case))
    surface = LoadSurface(FoamCase(point.case), read_mesh(point.case), read_conditions(point.case))
    point.alpha = surface.zones(str(iterations))[0].alpha_W_m2K
    return point


def in_hindsight(point: Cold) -> int:
    """From which iteration on α stayed within 1 % of its end, and the energy balance within 2 %."""
    history = pd.read_csv(point.case / "extract/history.csv")
    off = ((history.alpha_W_m2K / point.alpha - 1).abs() > 0.01) | (history.energy_imbalance.abs() > 0.02)
    return int(history.iteration[off].max()) + 1


def rounded(iterations: int) -> int:
    return ROUND * math.ceil(iterations / ROUND)


def compare(folder: Path, ours: pd.DataFrame, seconds: float, cores: int) -> dict[str, object]:
    mesh = next((folder / "run").glob("meshes/*/mesh.json")).parent
    with ProcessPoolExecutor(cores) as pool:
        points = list(pool.map(partial(settle_cold, mesh, folder), VELOCITIES))
        iterations = rounded(max(point.settled_at for point in points))
        points = list(pool.map(partial(finish_cold, iterations), points))
    script = sum(point.seconds for point in points)
    hindsight = rounded(max(map(in_hindsight, points)))
    return {
        "script_iterations": iterations,
        "script_core_seconds": script,
        "ratio_stopping_on_the_answer_alone": sum(point.seconds_to_settle for point in points) / script,
        "ratio": seconds / script,
        "alpha_differences": list(ours.alpha_W_m2K / [point.alpha for point in points] - 1),
        "hindsight_iterations": hindsight,
        "ratio_to_hindsight": seconds / (script * hindsight / iterations),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resolution", type=float, default=read_toml(CASE)["mesh"]["resolution"])
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--no-script", action="store_true", help="Measure only Python's share of `run`.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        run = Path(scratch) / "run"
        seconds = run_ours(run, options.resolution, options.cores)
        ours = pd.read_csv(run / "results.csv").query("zone == 'all'").sort_values("velocity_m_s")
        solving = sum(solver_seconds((run / case / LOG).read_text()) for case in ours.case_dir)
        figures = {
            "cells": int(ours.cells.iloc[0]),
            "iterations": ours.iterations.tolist(),
            "core_seconds": seconds,
            "share_outside_the_solver": 1 - solving / seconds,
        }
        if not options.no_script:
            figures |= compare(Path(scratch), ours, seconds, options.cores)
    print(json.dumps(figures, indent=1))


if __name__ == "__main__":
    main()
