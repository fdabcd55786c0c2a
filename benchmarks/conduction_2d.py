"""The 2-D kernel against FiPy at equal error, and the time of a whole furnace and of a design search.

python benchmarks/conduction_2d.py [billet] [coil] [furnaces] [--error K]
Needs the `bench` extra. Times are CPU times. The exit status is 1 if a target is missed.
"""

import argparse
import sys
import time
import tomllib
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy.interpolate import RectBivariateSpline

import furnacefoam
from heatcore._physics.network import grids
from heatcore._physics.network.network import Network
from heatcore._physics.radiation import SIGMA
from heatcore._physics.steel import Steel, grade, tabulated_steel

STEEL, START, SNAPSHOTS = grade("45"), 293.15, 4
WRAPPED = tabulated_steel("wraps", STEEL.density, ([300, 1000], [6, 12]), ([300], [500]))
CELLS, STEPS = (6, 8, 10, 12, 16, 20, 24, 32), (8, 12, 16, 20, 24, 32, 40, 48, 64, 96, 128)


@dataclass(frozen=True)
class Problem:
    """A body in (r, φ) or (r, z). `faces` gives the emissivity along each heated face, by (axis, end)."""

    polar: bool
    spans: tuple[tuple[float, float], tuple[float, float]]
    radial: Steel
    gas: float
    alpha: float
    faces: dict[tuple[int, int], Callable]
    seconds: float

    def probes(self, r, s, field):
        """Temperatures at nine places inside, interpolated alike for both solvers."""
        places = [low + (high - low) * np.array([0.2, 0.5, 0.8]) for low, high in self.spans]
        return RectBivariateSpline(r, s, field)(*places)


# Steel 45 through its transformation, with convection and radiation.
BILLET = Problem(
    True, ((0, 0.135), (0, np.pi)), STEEL, 1520, 30, {(0, -1): lambda s: 0.4 - 0.25 * np.cos(s)}, 5400
)
EDGES = {(0, 0): np.zeros_like, (0, -1): partial(np.full_like, fill_value=0.3), (1, -1): np.zeros_like}
COIL = Problem(False, ((0.305, 0.9), (0, 0.625)), WRAPPED, 1020, 100, EDGES, 57_600)


def by_kernel(problem, cells, steps):
    network, (r, s) = Network(), (np.linspace(*span, cells + 1) for span in problem.spans)
    radii, along = (grids.polar if problem.polar else grids.radial)(r), grids.plane(s)
    if problem.polar:
        nodes = grids.add_block(network, STEEL, radii, along, START)
    else:
        nodes = grids.add_block(network, STEEL, along, radii, START, sideways=problem.radial).T
    gas = network.imposed(problem.gas)
    for (axis, end), emissivity in problem.faces.items():
        areas = radii.sizes if axis else r[end] * along.sizes * (1 if problem.polar else 2 * np.pi)
        network.link(gas, nodes.take(end, axis), problem.alpha * areas, emissivity(r if axis else s) * areas)
    fields = []
    for _ in range(SNAPSHOTS):
        network.advance(problem.seconds / SNAPSHOTS, steps // SNAPSHOTS)
        fields.append(network.T[nodes])
    return r, s, fields


def by_fipy(problem, cells, steps):
    """FiPy at its best: enthalpy, second-order BDF steps, Newton sweeps, one equation, a direct solver."""
    import fipy

    sizes = [(high - low) / cells for low, high in problem.spans]
    r, s = (
        low + size * (np.arange(cells) + 0.5) for (low, _), size in zip(problem.spans, sizes, strict=True)
    )
    mesh = fipy.Grid2D(*sizes, cells, cells) + np.array([[problem.spans[0][0]], [0]])
    T, sink, source = (fipy.CellVariable(mesh, value=START) for _ in range(3))
    conductivity = fipy.FaceVariable(mesh, value=1.0)
    equation = fipy.ImplicitSourceTerm(sink) == fipy.DiffusionTerm(conductivity) + source
    solver, radius = fipy.LinearLUSolver(tolerance=1e-12), np.asarray(mesh.x)
    rate, old = radius * STEEL.density * steps / problem.seconds, STEEL.enthalpy(T.value)
    older, fields, update = old, [], face_conductivity(problem, mesh)
    for step in range(1, steps + 1):
        weight, past = (1.5, 2 * old - older / 2) if step > 1 else (1.0, old)
        h, change = 2 * old - older, np.inf
        while change > 0.5:
            guess = STEEL.temperature(h)
            c, conductivity.value = STEEL.heat_capacity(guess), update(guess)
            heat, slope = boundary(problem, guess.reshape(cells, cells).T, (r, s), sizes)
            sink.value = rate * weight * c + slope
            source.value = rate * (past - weight * (h - c * guess)) + heat + slope * guess
            equation.solve(T, solver=solver)
            h, change = h + c * (T.value - guess), np.abs(T.value - guess).max()
        old, older = h, old
        if step % (steps // SNAPSHOTS) == 0:
            fields.append(STEEL.temperature(h).reshape(cells, cells).T)
    return r, s, fields


def face_conductivity(problem, mesh):
    """λ at the faces, with the metric of the equation multiplied by r."""
    radius, radial = np.maximum(np.asarray(mesh.faceCenters[0]), 1e-9), np.asarray(mesh.faceNormals[0]) != 0
    first, second = mesh._adjacentCellIDs

    def update(T):
        mean = (T[first] + T[second]) / 2
        along = STEEL.conductivity(mean) * (1 / radius if problem.polar else radius)
        return np.where(radial, radius * problem.radial.conductivity(mean), along)

    return update


def boundary(problem, T, centres, sizes):
    """Each cell's heat from the faces, and its fall per kelvin, by way of the faces' own temperatures."""
    heat, slope = np.zeros_like(T), np.zeros_like(T)
    for (axis, end), emissivity in problem.faces.items():
        place = (slice(None), end) if axis else (end, slice(None))
        cell, face, radiance = T[place], T[place], SIGMA * emissivity(centres[1 - axis])
        for _ in range(4):
            inner = (STEEL if axis else problem.radial).conductivity((cell + face) / 2) * 2 / sizes[axis]
            outer = problem.alpha + 4 * radiance * face**3
            flux = problem.alpha * (problem.gas - face) + radiance * (problem.gas**4 - face**4)
            face = face + (flux - inner * (face - cell)) / (inner + outer)
        area = (centres[0] if axis else problem.spans[0][end]) / sizes[axis]
        heat[place] += area * inner * (face - cell)
        slope[place] += area * inner * outer / (inner + outer)
    return heat.T.ravel(), slope.T.ravel()


def cpu_seconds(function, *arguments, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        function(*arguments)
    return (time.process_time() - start) / repeats


def probed(solve, problem, cells, steps):
    r, s, fields = solve(problem, cells, steps)
    return np.array([problem.probes(r, s, field) for field in fields])


def cheapest(solve, problem, reference, allowed, repeats):
    """The fewest steps within the allowed error, then the fewest cells; or more steps, if that is faster."""
    error = cache(lambda cells, steps: np.abs(probed(solve, problem, cells, steps) - reference).max())
    fewest = next(i for i, steps in enumerate(STEPS) if error(CELLS[-1], steps) <= allowed)
    found = []
    for steps in STEPS[fewest : fewest + (3 if repeats > 1 else 1)]:
        if cells := next((cells for cells in CELLS if error(cells, steps) <= allowed), None):
            found.append((cpu_seconds(solve, problem, cells, steps, repeats=repeats), cells, steps))
    seconds, cells, steps = min(found)
    label = f"{solve.__name__:<10} {cells}² cells, {steps} steps"
    print(f"  {label}, error {error(cells, steps):.2f} K, {1e3 * seconds:.1f} ms")
    return seconds, error(cells, steps)


def against_fipy(name, problem, options):
    half, reference = (probed(by_kernel, problem, 32 * k, 128 * k) for k in (1, 2))
    print(f"{name}; the reference is within {np.abs(half - reference).max() / 3:.1g} K")
    slow, error = cheapest(by_fipy, problem, reference, options.error, 1)
    fast, _ = cheapest(by_kernel, problem, reference, error, 10)
    print(f"  kernel: {slow / fast:,.0f} times faster at an equal or smaller error (target 100)")
    return slow / fast >= 100


def furnaces(_):
    print("furnacefoam.calc, warm, with the run on the coarser grid that gives the numerical error")
    folder, kinds = Path(__file__).parents[1] / "cases", ("ring", "car-bottom", "soaking-pit", "bell")
    examples = {kind: tomllib.loads((folder / f"{kind}.toml").read_text("utf-8")) for kind in kinds}
    design = {"discharge_C": 1220, "spread_K": 30, "flue_C": 800, "max_gas_C": 1350}
    jobs = [(kind, data, 2) for kind, data in examples.items()]
    jobs.append(("ring design", examples["ring"] | {"zone_C": None, "design": design}, 10))
    met = True
    for name, data, target in jobs:
        furnacefoam.calc(data)
        seconds = cpu_seconds(furnacefoam.calc, data)
        print(f"  {name:<12} {seconds:.2f} s (target {target} s)")
        met &= seconds < target
    return met


def main():
    parts = {
        "billet": partial(against_fipy, "Ø270 mm billet in (r, φ), 1.5 h", BILLET),
        "coil": partial(against_fipy, "Ø1.8 m anisotropic coil in (r, z), 16 h", COIL),
        "furnaces": furnaces,
    }
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--error", type=float, default=1.0, help="the error that FiPy must reach, K")
    options = parser.parse_args()
    warnings.simplefilter("ignore", furnacefoam.RangeWarning)
    missed = [name for name in options.parts or parts if not parts[name](options)]
    sys.exit(f"missed: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
