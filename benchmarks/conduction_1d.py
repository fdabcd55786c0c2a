"""The analytic core's speed: the 1-D kernel against FiPy, a batch's scaling, and a warm `calc`.

python benchmarks/conduction_1d.py [fipy] [batch] [calc] [--variants N] [--error K]
Needs Linux and the `bench` extra. The exit status is 1 if a target is missed.
"""

import argparse
import multiprocessing
import resource
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import furnacefoam
from heatcore._models.kinds import KINDS
from heatcore._physics.conduction import Boundary, conduct, tube
from heatcore._physics.network import grids
from heatcore._physics.network.network import Network
from heatcore._physics.radiation import SIGMA
from heatcore._physics.steel import grade

# A Ø0.8 m forging of carbon steel, through its 735 °C peak, by convection and radiation, for 20 hours.
RADIUS, ALPHA, EMISSIVITY, KELVIN = 0.4, 30.0, 0.6, 273.15
HOURS, FURNACE_C = np.array([0, 12, 20]), np.array([20, 940, 940])
STEEL = grade("carbon")
FORGING = {
    "kind": "forging",
    "initial_C": 20,
    "material": "carbon",
    "schedule": [{"time_h": int(t), "furnace_C": int(T)} for t, T in zip(HOURS, FURNACE_C, strict=True)],
    "sections": [{"diameter_m": 2 * RADIUS, "length_m": 3.0}],
    "surface": {"alpha_W_m2K": ALPHA, "emissivity": EMISSIVITY},
}
GRIDS = [(10 * k, 20 * k) for k in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)]  # cells and steps


def schedule(steps):
    times = np.linspace(0, HOURS[-1] * 3600.0, steps + 1)
    return times, np.interp(times, HOURS * 3600.0, FURNACE_C + KELVIN)


def by_kernel(cells, steps):
    """The centre and the surface at every full hour."""
    times, gas = schedule(steps)
    history = conduct(STEEL, tube(0, RADIUS, cells), times, gas[0], Boundary(gas, ALPHA, EMISSIVITY))
    return history.field[:: steps // HOURS[-1], [0, -1]]


def by_network(cells, steps):
    """The same on the general kernel, with the gas at each step's mean."""
    network, (times, gas) = Network(), schedule(steps)
    radii, area = grids.radial(np.linspace(0, RADIUS, cells + 1)), 2 * np.pi * RADIUS
    nodes = grids.add_block(network, STEEL, radii, grids.uniform(1), gas[0])[[0, -1], 0]
    furnace, rows = network.imposed(), [network.T[nodes]]
    network.link(furnace, nodes[-1], ALPHA * area, EMISSIVITY * area)
    for mean in (gas[1:] + gas[:-1]) / 2:
        network.T[furnace] = mean
        network.advance(times[1])
        rows.append(network.T[nodes])
    return np.array(rows)[:: steps // HOURS[-1]]


def by_fipy(cells, steps):
    """The same, with FiPy at its best: enthalpy, second-order BDF steps, Newton sweeps, a direct solver."""
    import fipy

    mesh, (times, gas) = fipy.CylindricalGrid1D(nr=cells, dr=RADIUS / cells), schedule(steps)
    T, sink, source = (fipy.CellVariable(mesh, value=gas[0]) for _ in range(3))
    conductivity = fipy.FaceVariable(mesh, value=1.0)
    equation = fipy.ImplicitSourceTerm(sink) == fipy.DiffusionTerm(conductivity) + source
    solver, exposed = fipy.LinearLUSolver(tolerance=1e-12), np.zeros(cells)
    exposed[-1] = RADIUS / np.asarray(mesh.cellVolumes)[-1]
    old = older = STEEL.enthalpy(T.value)
    surface, rate, rows = gas[0], STEEL.density / times[1], [(gas[0], gas[0])]
    for step in range(1, steps + 1):
        weight, past = (1.5, 2 * old - older / 2) if step > 1 else (1.0, old)
        h = 2 * old - older
        for _ in range(30):
            guess = STEEL.temperature(h)
            c = STEEL.heat_capacity(guess)
            surface, flux, slope = outer_face(guess[-1], surface, gas[step], RADIUS / cells / 2)
            conductivity.value = STEEL.conductivity(np.pad((guess[1:] + guess[:-1]) / 2, 1, "edge"))
            sink.value = rate * weight * c + exposed * slope
            source.value = rate * (past - weight * (h - c * guess)) + exposed * (flux + slope * guess)
            equation.solve(T, solver=solver)
            h = h + c * (T.value - guess)
            if np.abs(T.value - guess).max() < 0.02:
                break
        old, older, field = h, old, STEEL.temperature(h)
        rows.append(
            ((9 * field[0] - field[1]) / 8, outer_face(field[-1], surface, gas[step], RADIUS / cells / 2)[0])
        )
    return np.array(rows)[:: steps // HOURS[-1]]


def outer_face(cell, surface, gas, depth):
    """The face's temperature, its flux, and the flux's fall per kelvin of the last cell."""
    for _ in range(4):
        inner = float(STEEL.conductivity((cell + surface) / 2)) / depth
        outer = ALPHA + 4 * EMISSIVITY * SIGMA * surface**3
        flux = ALPHA * (gas - surface) + EMISSIVITY * SIGMA * (gas**4 - surface**4)
        surface += (flux - inner * (surface - cell)) / (inner + outer)
    return surface, inner * (surface - cell), inner * outer / (inner + outer)


def cpu_seconds(function, *arguments, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        value = function(*arguments)
    return (time.process_time() - start) / repeats, value


def cheapest(solve, reference, allowed, repeats):
    """The time and the error on the first of `GRIDS` that is within the allowed error."""
    for grid in GRIDS:
        seconds, values = cpu_seconds(solve, *grid, repeats=repeats)
        if (error := np.abs(values - reference).max()) <= allowed:
            break
    print(f"  {solve.__name__:<10} cells and steps {grid}, error {error:.3f} K, {1e3 * seconds:.2f} ms")
    return seconds, error


def against_fipy(options):
    reference = by_kernel(1280, 5120)
    print(f"20-hour schedule; the reference is within {np.abs(by_kernel(640, 2560) - reference).max():.1g} K")
    slow, error = cheapest(by_fipy, reference, options.error, 1)
    fast, _ = cheapest(by_kernel, reference, error, 50)
    by_network(*GRIDS[0])
    general, _ = cheapest(by_network, reference, error, 10)
    print(f"  the 1-D kernel is {general / fast:.1f} times faster than the network's")
    furnacefoam.calc(FORGING)
    whole, _ = cpu_seconds(furnacefoam.calc, FORGING, repeats=50)
    print(f"  kernel: {slow / fast:,.0f} times faster at an equal or smaller error (target 1,000)")
    print(
        f"  furnacefoam.calc, with its checks and refinement: {1e3 * whole:.2f} ms, {slow / whole:,.0f} times"
    )
    return slow / fast >= 1000


def one_batch(count):
    """In a process of its own: wall seconds, CPU seconds, and the MB that the batch added to its peak."""

    def usage():
        own, workers = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        cpu = own.ru_utime + own.ru_stime + workers.ru_utime + workers.ru_stime
        # Not ru_maxrss, which a new process inherits from its parent.
        peak = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
        return np.array([time.perf_counter(), cpu, int(peak) / 1e3])

    draw = np.random.default_rng(1).uniform
    variants = {"surface.alpha_W_m2K": draw(5, 200, count), "sections.0.diameter_m": draw(0.3, 1.2, count)}
    furnacefoam.calc_batch(FORGING, [{}])
    start = usage()
    assert not furnacefoam.calc_batch(FORGING, variants)["error"].any()
    return usage() - start


def batch_scaling(options):
    print("batch")
    costs = []
    for count in (options.variants // 4, options.variants // 2, options.variants):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            wall, cpu, memory = pool.submit(one_batch, count).result()
        costs.append((cpu / count, max(memory, 1) / count))
        print(f"  {count:6,} variants  {wall:6.2f} s  {cpu / wall:.2f} cores busy  {memory:6.1f} MB")
    growth = np.divide(costs[-1], costs[0])
    print(
        "  per variant, largest batch over smallest: time {:.2f}, memory {:.2f} (1 is linear)".format(*growth)
    )
    return growth.max() < 1.5


def warm_calc(_):
    print("warm `furnacefoam calc`, whole process, best of three (target 1.5 s; 2 s for the ring)")
    slowest = 0.0
    for kind in KINDS:
        example = Path(__file__).parents[1] / "cases" / f"{kind}.toml"
        runs = []
        for _ in range(4):
            before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
            subprocess.run(
                [Path(sys.executable).with_name("furnacefoam"), "calc", example],
                check=True,
                capture_output=True,
            )
            cpu = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
            runs.append((time.perf_counter() - start, cpu))
        wall, cpu = min(runs[1:])
        slowest = max(slowest, wall / (2 if kind == "ring" else 1.5))
        print(f"  {kind:<16} {wall:.2f} s ({cpu:.2f} s of CPU)")
    return slowest < 1


def main():
    parts = {"fipy": against_fipy, "batch": batch_scaling, "calc": warm_calc}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--variants", type=int, default=10_000, help="in the largest batch")
    parser.add_argument("--error", type=float, default=0.5, help="the error that FiPy must reach, K")
    options = parser.parse_args()
    warnings.simplefilter("ignore", furnacefoam.RangeWarning)
    missed = [name for name in options.parts or parts if not parts[name](options)]
    sys.exit(f"missed: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
