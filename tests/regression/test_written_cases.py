"""Regression values: the files that we write for a case. They come from our own code, and validate nothing.

If they change on purpose, raise the recipe (`RECIPE` of the case writer, or the geometry's), and pin the
new ones from the folder `tests`: python -m regression.test_written_cases
"""

import re
import tempfile
from pathlib import Path

import numpy as np
import pytest
from support.tiny_furnace import TINY_FURNACE
from support.tiny_pipe import TINY_PIPE

from furnacebase.reading.toml import read_toml, with_overrides
from pyfoamtools._case.spec import point_spec
from pyfoamtools._case.writer import write_case
from pyfoamtools._point.mesh import build_mesh

PINNED = Path(__file__).with_name("cases")
EXAMPLES = Path(__file__).parents[2] / "cases"
NUMBER = re.compile(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]\d+)?")
COARSE = {"Re": 30_000, "mesh": {"resolution": 0.35}}
OWN_MESH = {"kind": "own-mesh", "Re": 10_000, "geometry": read_toml(EXAMPLES / "own-mesh.toml")["geometry"]}
CASES = {
    "vertical-furnace": (TINY_FURNACE, {"solver": {}}),
    "vertical-furnace-SSG": (TINY_FURNACE, {"model.turbulence": "SSG", "load.rotation_rpm": 3}),
    "vertical-furnace-buoyant": (TINY_FURNACE, {"model.buoyancy": True, "solver.scheme": "upwind"}),
    "vertical-furnace-EBRSM": (TINY_FURNACE, {"model.turbulence": "EBRSM"}),
    "chamber-furnace": (COARSE, {"kind": "chamber-furnace", "geometry.pipes.length_m": 1.5}),
    "spiral-pipe": (COARSE, {"kind": "spiral-pipe", "model.turbulence": "realizableKE"}),
    "straight-pipe": (TINY_PIPE, {}),
    "straight-pipe-laminar": (TINY_PIPE, {"model": {"turbulence": "laminar", "density": "constant"}}),
    "straight-pipe-org": (TINY_PIPE, {"model.buoyancy": True}),
    "impinging-jet": (COARSE, {"kind": "impinging-jet"}),
    "own-mesh": (OWN_MESH, {}),
}


def text_of(path):
    """A binary list of vectors stands as the root mean square of each component."""
    head, *rest = re.split(rb"List<vector>\s+(\d+)\s*\(", path.read_bytes(), maxsplit=1)
    if not rest:
        return head.decode()
    size, body = 24 * int(rest[0]), rest[1]
    rms = np.sqrt((np.frombuffer(body[:size]).reshape(-1, 3) ** 2).mean(axis=0))
    return f"{head.decode()}rms ({' '.join(f'{value:.5g}' for value in rms)}{body[size:].decode()}"


def written(name, folder):
    """The mesh's size, then a line for each file."""
    spec, case = point_spec(with_overrides(*CASES[name]), source=name, base=EXAMPLES), folder / "case"
    quality = build_mesh(spec, folder / "mesh").quality
    write_case(spec, folder / "mesh", case, version="13" if "org" in name else "v2412", start_from=None)
    files = sorted(filter(Path.is_file, case.glob("*/*")))
    lines = [f"{path.relative_to(case)}: {' '.join(text_of(path).split())}" for path in files]
    return [f"mesh: {quality.cells} cells, {quality.volume_m3:.5g} m3", *lines]


@pytest.mark.openfoam
@pytest.mark.parametrize("name", CASES)
def test_the_files_keep_their_regression_values(name, tmp_path):
    """Numbers may differ in their last digits, as they do between releases of Cantera."""
    pinned, lines = (PINNED / f"{name}.txt").read_text().splitlines(), written(name, tmp_path)
    assert [NUMBER.sub("#", line) for line in lines] == [NUMBER.sub("#", line) for line in pinned]
    for line, expected in zip(lines, pinned, strict=True):
        ours, theirs = ([*map(float, NUMBER.findall(text))] for text in (line, expected))
        assert ours == pytest.approx(theirs, rel=1e-4, abs=1e-14), line


if __name__ == "__main__":
    for name in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            (PINNED / f"{name}.txt").write_text("\n".join(written(name, Path(scratch))) + "\n")
