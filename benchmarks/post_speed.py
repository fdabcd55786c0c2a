"""`post` beside foamlib, fluidfoam and pyvista: the heat rate and α of one wall of a large case.

    python benchmarks/post_speed.py [--cells 1000000] [--formats binary ascii] [--repeats 2]

Each tool runs in a process of its own. "Job" is its CPU time after its imports, "whole" that with Python's
start and the imports, and "memory" what the job adds to the peak. It fails if `post` is not the fastest by
either time, if it grows faster than the mesh from a tenth of the size, or if the answers differ.
It needs the extra `bench`, and Linux.
"""

import argparse
import importlib
import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

PATCH, TIME, T_REF = "zmin", "100", 1000.0
GROWTH_LIMIT = 1.3
"""Of time or memory, as a multiple of the mesh's growth; it leaves room for noise."""


def with_post(case: Path) -> tuple[float, float]:
    from furnacefoam import post

    summary = post(case, patch=PATCH, t_ref_C=T_REF - 273.15).summary
    return summary["heat_rate_W"], summary["alpha_W_m2K"]


def with_foamlib(case: Path) -> tuple[float, float]:
    from foamlib import FoamFieldFile, FoamFile

    mesh = case / "constant/polyMesh"
    patch = dict(FoamFile(mesh / "boundary")[None])[PATCH]
    first, last = patch["startFace"], patch["startFace"] + patch["nFaces"]
    faces = FoamFile(mesh / "faces")[None]
    quads = faces[1][faces[0][first] : faces[0][last]] if isinstance(faces, tuple) else faces[first:last]
    corners = FoamFile(mesh / "points")[None][np.reshape(quads, (-1, 4))]
    flux, wall = (FoamFieldFile(case / TIME / n).boundary_field[PATCH].value for n in ("wallHeatFlux", "T"))
    return integrate(quad_areas(corners), flux, wall)


def with_fluidfoam(case: Path) -> tuple[float, float]:
    from fluidfoam import OpenFoamFile, readscalar

    mesh, quiet = str(case / "constant/polyMesh"), {"verbose": False}
    patch = OpenFoamFile(mesh, name="boundary", **quiet).boundaryface[PATCH.encode()]
    faces = OpenFoamFile(mesh, name="faces", **quiet).faces
    quads = [faces[int(patch[b"startFace"]) + row]["id_pts"] for row in range(int(patch[b"nFaces"]))]
    points = OpenFoamFile(mesh, name="points", **quiet).values.reshape(-1, 3)
    flux, wall = (readscalar(str(case), TIME, n, boundary=PATCH, **quiet) for n in ("wallHeatFlux", "T"))
    return integrate(quad_areas(points[np.array(quads)]), flux, wall)


def with_pyvista(case: Path) -> tuple[float, float]:
    import pyvista as pv

    reader = pv.OpenFOAMReader(case / "case.foam")
    reader.cell_to_point_creation = False
    reader.disable_all_patch_arrays()
    reader.enable_patch_array(f"patch/{PATCH}")
    reader.disable_all_cell_arrays()
    for name in ("wallHeatFlux", "T"):
        reader.enable_cell_array(name)
    reader.set_active_time_value(float(TIME))
    wall = reader.read()["boundary"][PATCH].compute_cell_sizes(length=False, volume=False)
    return integrate(wall["Area"], wall["wallHeatFlux"], wall["T"])


TOOLS = {
    "post": ("postproc._post.api", with_post),
    "foamlib": ("foamlib", with_foamlib),
    "fluidfoam": ("fluidfoam", with_fluidfoam),
    "pyvista": ("pyvista", with_pyvista),
}


def quad_areas(corners: np.ndarray) -> np.ndarray:
    return np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2


def integrate(areas: np.ndarray, flux: np.ndarray, wall: np.ndarray) -> tuple[float, float]:
    heat = -float(areas @ flux)
    return heat, heat / float(areas @ (T_REF - wall))


def write_case(path: Path, cells: int, form: str) -> None:
    """A graded cube, with its fields as OpenFOAM stores them."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from support.box_case import BoxCase

    nodes = np.linspace(0, 1, round(cells ** (1 / 3)) + 1) ** 1.5
    box = BoxCase(path, nodes, nodes, nodes, binary=form == "binary")
    box.field("T", lambda p: 500 + 100 * p.sum(axis=1), time=TIME, dimensions="0 0 0 1 0 0 0")
    flux = {"dimensions": "1 0 -3 0 0 0 0", "on": dict.fromkeys(box.patches, lambda p: -1e4 * (1 + p[:, 0]))}
    box.field("wallHeatFlux", None, time=TIME, **flux)
    (path / "system").mkdir()
    header = "FoamFile { version 2.0; format ascii; class dictionary; object controlDict; }"
    (path / "system/controlDict").write_text(f"{header}\nstartTime 0;\nendTime {TIME};\ndeltaT 1;\n")
    (path / "case.foam").touch()


def work(tool: str, case: Path) -> None:
    """One measurement, printed as JSON."""
    module, job = TOOLS[tool]
    importlib.import_module(module)
    started, memory = time.process_time(), peak_megabytes()
    answers = job(case)
    now = time.process_time()
    print(json.dumps({"job": now - started, "whole": now, "MB": peak_megabytes() - memory, "is": answers}))


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def measure(tool: str, case: Path, repeats: int) -> dict:
    """The quickest of several runs; a slow tool gets one."""
    runs: list[dict] = []
    while len(runs) < repeats and sum(run["whole"] for run in runs) < 3:
        command = [sys.executable, __file__, "--work", tool, case]
        runs.append(json.loads(subprocess.check_output(command, text=True).splitlines()[-1]))
    return min(runs, key=lambda run: run["job"])


def compare(folder: Path, cells: int, form: str, repeats: int) -> bool:
    for name, size in (("large", cells), ("small", cells // 10)):
        write_case(folder / name, size, form)
    rows = {tool: measure(tool, folder / "large", repeats) for tool in TOOLS}
    ours, small = rows["post"], measure("post", folder / "small", repeats)
    print(f"\n{form}, {cells:,} cells\n{'':10}  job, s  × post  whole, s  × post  memory, MB  heat rate, W")
    for tool, row in rows.items():
        job, whole = (f"{row[key]:8.3f}{row[key] / ours[key]:8.1f}" for key in ("job", "whole"))
        print(f"{tool:10}{job}  {whole}{row['MB']:12.0f}{row['is'][0]:14.2f}")
    growth = ours["job"] / small["job"], ours["MB"] / max(small["MB"], 1)
    print(f"from a tenth of the cells, post's time grows {growth[0]:.1f} times, its memory {growth[1]:.1f}")
    fastest = all(ours[key] <= row[key] for row in rows.values() for key in ("job", "whole"))
    agree = all(np.allclose(row["is"], ours["is"], rtol=1e-5) for row in rows.values())
    return fastest and agree and max(growth) <= 10 * GROWTH_LIMIT


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cells", type=int, default=1_000_000)
    parser.add_argument("--formats", nargs="+", choices=["binary", "ascii"], default=["binary", "ascii"])
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--work", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.work:
        work(options.work[0], Path(options.work[1]))
        return 0
    passed = []
    for form in options.formats:
        with tempfile.TemporaryDirectory(prefix="furnacefoam-benchmark-") as folder:
            passed.append(compare(Path(folder), options.cells, form, options.repeats))
    print("\npassed" if all(passed) else "\nFAILED")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
