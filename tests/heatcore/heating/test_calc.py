import json
import math
import re
import subprocess
import sys

import pandas as pd
import pytest
from support.heating import CASES, DIFFUSIVITY, SMALLEST, bessel_series, run

import furnacefoam

KINDS = ["forging", "forging-cooling", "furnace-test", "pipe-heating", "descaling"]
SMALLEST_FILE = """kind = "forging"
initial_C = 20
schedule = [{ time_h = 0, furnace_C = 900 }, { time_h = 2, furnace_C = 900 }]
sections = [{ diameter_m = 0.8, length_m = 3.0 }]
material = { conductivity_W_mK = 35, density_kg_m3 = 7850, heat_capacity_J_kgK = 600 }  # or material = "45"
surface = { alpha_W_m2K = 120, emissivity = 0 }                                        # or a correlation
"""


@pytest.fixture
def smallest(tmp_path):
    (tmp_path / "forging.toml").write_text(SMALLEST_FILE)
    return tmp_path / "forging.toml"


def test_the_smallest_file_from_the_command_line(cli, smallest):
    done = cli("calc", smallest, "--json", "--set", "surface.alpha_W_m2K=175")
    section = json.loads(done.stdout)["sections"][0]
    exact = [900 - 880 * bessel_series(2.0, DIFFUSIVITY * 7200 / 0.16, position) for position in (0, 1)]
    assert (done.returncode, done.stderr) == (0, "")
    assert [section["centre_C"], section["surface_C"]] == pytest.approx(exact, abs=0.2)


def test_bad_input_exits_with_2_and_writes_nothing(cli, smallest, tmp_path):
    done = cli("calc", smallest, "--set", "material=46", "-o", tmp_path / "out")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "forging.toml: material = 46: unknown grade" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("kind", KINDS)
def test_each_example_prints_and_saves(kind, tmp_path):
    result = run(CASES / f"{kind}.toml", output=tmp_path)
    assert max(map(len, str(result).splitlines())) <= 110
    assert abs(result.summary.get("energy_imbalance", 0)) < 1e-3
    assert json.loads((tmp_path / "summary.json").read_text()).items() >= result.summary.items()
    assert {path.stem for path in tmp_path.glob("*.png")} == {plot.name for plot in result.plots} != set()
    for name, table in result.tables.items():
        numbers = table.select_dtypes("number")
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / f"{name}.csv")[numbers.columns], numbers)


def test_the_core_loads_no_cfd_tool_and_no_plotting():
    script = (
        f"import furnacefoam, sys\nfor kind in {KINDS}: furnacefoam.calc(kind + '.toml')\nprint(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=CASES, capture_output=True, text=True, check=True
    )
    assert not {"gmsh", "pyvista", "PyFoam", "foamlib", "matplotlib", "pandas"} & set(loaded.stdout.split())


def test_only_earlier_results_are_replaced(tmp_path):
    (tmp_path / "heating.csv").write_text("mine")
    with pytest.raises(furnacefoam.InputError, match=r"heating\.csv exists"):
        run(SMALLEST, output=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    for hours in (2, 3):
        run(SMALLEST, {"schedule.1.time_h": hours}, output=tmp_path / "out")
    assert pd.read_csv(tmp_path / "out" / "heating.csv")["time_h"].max() == 3


def test_python_callers_are_warned():
    with pytest.warns(furnacefoam.RangeWarning, match="steel 45"):
        furnacefoam.calc(SMALLEST, overrides={"material": "45"})


@pytest.mark.parametrize(
    ("kind", "key", "value"),
    [
        ("forging", "sections[0].diameter_m", -1),
        ("forging", "sections[1].length_m", 0),
        ("forging", "schedule[2].time_h", 1),
        ("forging", "initial_C", math.nan),
        ("forging", "schedule[1].furnace_C", math.inf),
        ("forging", "material", "St3"),
        ("forging", "target_C", 1000),
        ("forging", "surface.duty", 1.5),
        ("forging", "furnace.diameter_m", 0.5),
        ("forging", "format", 2),
        ("forging", "kind", "forge"),
        ("forging-cooling", "target_C", 10),
        ("forging-cooling", "air.flow_m3_h", -5),
        ("forging-cooling", "cooling_rate_K_h", math.nan),
        ("furnace-test", "errors.gas_K", -1),
        ("furnace-test", "compare.correlation", "no-such-table"),
        ("furnace-test", "intervals[2].end_h", 50),
        ("pipe-heating", "pipe.wall_m", 0.2),
        ("pipe-heating", "pipe.pitch_m", 0.1),
        ("pipe-heating", "pipe.outer_diameter_m", -0.3),
        ("pipe-heating", "target_C", 450),
        ("descaling", "pipe.wall_m", 0.1),
        ("descaling", "nozzles.count", 0),
        ("descaling", "nozzles.count", 2.5),
    ],
)
def test_bad_input_names_file_key_and_value(kind, key, value):
    with pytest.raises(furnacefoam.InputError, match=rf"{kind}\.toml: .*{re.escape(key)} = '?{value}"):
        run(CASES / f"{kind}.toml", {key: value})
