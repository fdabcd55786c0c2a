"""Times, patches, profiles, output and refusals, on a box whose wall values are known functions."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import pyvista as pv
from support.tutorials import snapshot

from furnacefoam import InputError, post, report
from postproc._post.integrals import read_integrals

GAS = {"t_ref_C": 500 - 273.15}
FLUX = "1 0 -3 0 0 0 0"


def summary(box, patch="zmin", **options):
    return post(box.path, patch=patch, **GAS | options).summary


def test_alpha_is_heat_over_area_and_mean_difference(box):
    result = summary(box)
    assert (result["time"], result["area_m2"]) == ("4", pytest.approx(2))
    assert result["heat_rate_W"] == pytest.approx(400 * 2 * 2)
    assert result["alpha_W_m2K"] == pytest.approx(800 / (500 - 410))
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("time", "factor"),
    [(2, 2), ("2.0", 2), ("1:2", 1.5), ((1, 2), 1.5), (":2", 1.5), ("2:", 3), ("1:4", (1 + 3 + 8) / 4.5)],
)
def test_times_are_weighted_by_their_spacing(box, time, factor):
    assert summary(box, time=time)["heat_rate_W"] == pytest.approx(400 * factor)


def test_a_range_reports_its_scatter(box):
    result = post(box.path, patch="zmin", time="1:2", **GAS)
    assert result.summary["heat_rate_scatter_W"] == pytest.approx(200)
    assert result.tables["history"].heat_rate_W.tolist() == pytest.approx([400, 800])


@pytest.mark.parametrize(
    ("patch", "area"),
    [("wall", 10), ("z.*", 4), ("z*", 4), ('"(x|y)min"', 3), (["zmin", "z.*", "xmax"], 5), ("?min", 5)],
)
def test_patches_by_group_and_pattern_count_once(box, patch, area):
    result = summary(box, patch)
    assert result["area_m2"] == pytest.approx(area)
    assert sum(row["heat_rate_W"] for row in result["patches"]) == pytest.approx(result["heat_rate_W"])


def test_profile_along_an_axis(box):
    rows = post(box.path, patch="z.*", axis="x", **GAS).tables["profile"]
    x = np.arange(0.125, 2, 0.25)
    assert rows.position_m.tolist() == pytest.approx(x)
    assert rows.alpha_W_m2K.tolist() == pytest.approx(400 * (1 + x) / (100 - 10 * x))
    halves = post(box.path, patch="zmin", axis=(-2, 0, 0), bins=2, **GAS).tables["profile"]
    assert halves.alpha_W_m2K.tolist() == pytest.approx([1000 / 85, 600 / 95])
    downward = post(box.path, patch="xmin", axis="-z", **GAS).tables["profile"]
    assert downward.position_m.tolist() == pytest.approx([-0.75, -0.25])


@pytest.mark.parametrize("damage", ["cut", "empty", "missing", "empty folder"])
@pytest.mark.parametrize("field", ["T", "U"])
def test_a_half_written_last_time_is_named_and_skipped(box, damage, field):
    for time in (1, 2, 4):
        box.field("U", lambda p: p, time=time)
    file = box.path / "4" / field
    file.write_bytes(file.read_bytes()[: 600 if damage == "cut" else 0])
    for path in {"missing": [file], "empty folder": list(file.parent.iterdir())}.get(damage, []):
        path.unlink()
    result = summary(box)
    assert (result["time"], result["heat_rate_W"]) == ("2", pytest.approx(800))
    assert "time 4 is half-written" in result["warnings"][0]
    with pytest.raises(InputError, match=r"time 4 is half-written|no field 'T'"):
        summary(box, time=4)


def test_initial_conditions_do_not_stand_in_for_a_damaged_solution(box):
    (box.path / "1").rename(box.path / "0")
    shutil.rmtree(box.path / "2")
    (box.path / "4/T").write_text("")
    with pytest.raises(InputError, match="no whole time is left"):
        summary(box)
    assert "initial conditions" in summary(box, time=0)["warnings"][0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"patch": "zmn"}, "did you mean 'zmin'.*xmin, xmax.*groups: wall"),
        ({"patch": "("}, "no patch"),
        ({"patch": ()}, "--patch"),
        ({"time": 3}, "Times: 1, 2, 4"),
        ({"time": "4:1"}, "rising range"),
        ({"time": "soon"}, "should be latest"),
        ({"region": "../air"}, "--region ../air does not exist"),
        ({"t_ref_C": None}, "--t-ref-c is missing"),
        ({"t_ref_C": -300}, "above -273.15"),
        ({"t_ref_C": float("nan")}, "--t-ref-c nan"),
        ({"density": 0}, "--density 0"),
        ({"axis": "0,0,0"}, "--axis"),
        ({"length_m": -1}, "--length-m -1"),
        ({"length_m": 1}, "conductivity is not known.*--conductivity"),
        ({"conductivity": 0}, "--conductivity 0"),
        ({"stored_flux": "both"}, "total or convective"),
        ({"bulk": True, "axis": "x"}, "place of --t-ref-c"),
        ({"bulk": True, "t_ref_C": None}, "as --axis"),
        ({"mean": True}, "needs fields such as wallHeatFluxMean"),
        ({"bins": 5}, "needs --axis"),
        ({"lines": ["0,0,0:1,1"]}, "--line"),
        ({"planes": ["w=1"]}, "--plane"),
        ({"planes": ["z=0.5"]}, "no field 'U'. Fields: T, wallHeatFlux"),
    ],
)
def test_refusals_say_what_exists(box, options, words):
    with pytest.raises(InputError, match=words):
        summary(box, **options)


def test_a_plain_patch_counts_only_by_name_and_if_nothing_flows_through_it(box):
    boundary = box.path / "constant/polyMesh/boundary"
    boundary.write_text(boundary.read_text().replace("type wall;\ninGroups 1(wall);", "type patch;", 1))
    assert summary(box, "x.*")["area_m2"] == pytest.approx(1)
    box.field("U", lambda p: p, time=4)
    assert summary(box, "xmin")["heat_rate_W"] == pytest.approx(400)
    box.field("U", lambda p: p + 1, time=4)
    with pytest.raises(InputError, match="Walls: xmax, ymin"):
        summary(box, "xmin")


def test_doubtful_results_say_so(box, tmp_path):
    equal = summary(box, "xmin", t_ref_C=400 - 273.15, output=tmp_path / "out")
    assert equal["alpha_W_m2K"] is None and "not defined" in equal["warnings"][0]
    assert "α is not defined" in report(tmp_path / "out").html.read_text(encoding="utf-8")
    assert "negative" in summary(box, t_ref_C=20)["warnings"][0]
    box.field("wallHeatFlux", lambda p: p[:, 0] * np.nan, time=4, dimensions=FLUX)
    with pytest.raises(InputError, match="diverged"):
        summary(box)


def test_conduction_in_an_incompressible_case(box):
    """T rises by 10 K/m along x, so λ·10 W/m² enter the wall at x = 0."""
    for field in box.path.glob("*/wallHeatFlux"):
        field.unlink()
    properties = box.path / "constant/transportProperties"
    properties.write_text("nu [0 2 -1 0 0 0 0] 1e-6;")
    with pytest.raises(InputError, match="--heat-capacity"):
        summary(box, density=1000)
    with pytest.raises(InputError, match="needs Pr"):
        summary(box, "xmin", density=1000, heat_capacity=4200)
    for entries in ("nu 1e-6; Pr 7;", f"DT {1e-6 / 7};"):
        properties.write_text(entries)
        assert summary(box, "xmin", density=1000, heat_capacity=4200)["heat_rate_W"] == pytest.approx(
            0.6 * 10
        )


@pytest.mark.parametrize(
    "text",
    [
        "# Wall heat-flux\n# Time  \tpatch \tmin \tmax \tintegral\n4   \tzmin\t-1.2e+03\t-4e+02\t-1.7e+03\n",
        "# Wall heat-flux\n# Time\tpatch\tmin [W/m^2]\tmax [W/m^2]\tQ [W]\tq [W/m^2]\n"
        "4.000000e+00\tzmin\t-1.2e+03\t-4e+02\t-1.7e+03\t-8.5e+02\n5.000000e+00\tzmin\t-1.2e+03\t-4e+02\t-1.",
    ],
    ids=["openfoam.com", "openfoam.org"],
)
def test_a_logged_integral_that_disagrees_is_shown(box, text):
    log = box.path / "postProcessing/heat/0/wallHeatFlux.dat"
    log.parent.mkdir(parents=True)
    log.write_text(text)
    assert read_integrals(log) == {(4, "zmin"): 1700}
    assert "1600 W" in summary(box)["warnings"][0] and "1700 W" in summary(box)["warnings"][0]


def write_log(box, name, *rows):
    log = box.path / "postProcessing" / name / "0/wallHeatFlux.dat"
    log.parent.mkdir(parents=True)
    log.write_text("".join(f"{time} {patch} 0 0 {-rate}\n" for time, patch, rate in rows))


@pytest.mark.parametrize(
    ("rows", "time"),
    [
        ([(4, "zmin", 1700), (4, "zmax", 1500)], 4),
        ([(4, "zmin", 1700)], 4),
        ([(2, "zmin", 900), (2, "zmax", 800)], "1:4"),
        ([("4.000001", "zmin", 1700)], 4),
    ],
    ids=["gaps that cancel", "one wall of two", "one time of three", "other digits"],
)
def test_any_logged_wall_and_time_is_compared(box, rows, time):
    write_log(box, "heat", *rows)
    assert "postProcessing" in summary(box, "z.*", time=time)["warnings"][0]


def test_one_log_that_agrees_is_enough(box):
    write_log(box, "a", (4, "zmin", 1600))
    write_log(box, "b", (4, "zmin", 300))
    assert summary(box).items() >= {"logged_heat_rate_W": 1600, "warnings": []}.items()


def test_time_zero_is_a_solution_in_a_run_that_began_before_it(box):
    for old, new in (("1", "-1"), ("2", "0"), ("4", "1")):
        (box.path / old).rename(box.path / new)
        box.field("phi", lambda p: p[:, 0], time=new)
    box.field("T", lambda p: 0 * p[:, 0] + 300, time=-2)
    for time in ("-1:1", ":", "-9:9"):
        result = summary(box, time=time)
        assert (result["heat_rate_W"], result["warnings"]) == (pytest.approx(400 * 7 / 3), [])
    assert summary(box, time=0)["warnings"] == []
    shutil.rmtree(box.path / "1")
    (box.path / "0/phi").unlink()  # now it is a template that was left behind
    assert summary(box)["time"] == "-1"


@pytest.mark.parametrize(("kind", "latest"), [("calculated", "4"), ("fixedValue", "2")])
def test_only_a_missing_field_of_the_solvers_makes_a_time_half_written(box, kind, latest):
    for time in (0, 1, 2):
        box.field("mine", lambda p: p[:, 0], time=time)
        path = box.path / str(time) / "mine"
        path.write_bytes(path.read_bytes().replace(b"fixedValue", kind.encode()))
    assert summary(box)["time"] == latest
    named = summary(box, time=4)
    assert named["heat_rate_W"] == pytest.approx(1600) and bool(named["warnings"]) == (latest == "2")
    shutil.copytree(box.path / "4", box.path / "5")
    assert summary(box, time="1:").items() >= {"samples": 4, "warnings": []}.items()


def test_output_folder(box, tmp_path, cli):
    before, output = snapshot(box.path), tmp_path / "вывод 1"
    arguments = "post", box.path, "--patch", "zmin", "--t-ref-c", "226.85", "--axis", "x", "--json", "-o"
    printed = json.loads(cli(*arguments, output).stdout)
    assert json.loads((output / "summary.json").read_text()).items() >= printed.items()
    faces, surface = pd.read_csv(output / "faces.csv"), pv.read(output / "wall.vtp")
    assert faces.heat_flux_W_m2 @ faces.area_m2 == pytest.approx(1600)
    x = surface.cell_centers().points[:, 0]
    assert surface["alpha_W_m2K"] == pytest.approx(400 * (1 + x) / (100 - 10 * x))
    inside = cli(*arguments, box.path / "out")
    assert (inside.returncode, inside.stdout) == (2, "") and "never written" in inside.stderr
    assert snapshot(box.path) == before


def test_other_files_in_the_output_folder_are_kept(box, tmp_path):
    (tmp_path / "faces.csv").write_text("mine")
    with pytest.raises(InputError, match=r"faces\.csv exists"):
        summary(box, output=tmp_path)
    assert (tmp_path / "faces.csv").read_text() == "mine"
