"""The main job on real OpenFOAM, with tiny meshes."""

import json
import os
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest
from support.campaigns import LONG_PIPE, SOLVER, alphas, launches, record, times, write_toml
from support.tiny_furnace import TINY_FURNACE
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from furnacebase.contracts.correlation_file import load_correlations
from furnacebase.contracts.run import read_run, write_record
from furnacefoam import InputError
from postproc._campaign.findings import write_fits

pytestmark = [pytest.mark.openfoam, pytest.mark.xdist_group("run")]
HEATING = {
    "initial_C": 20,
    "material": {"conductivity_W_mK": 900, "density_kg_m3": 7850, "heat_capacity_J_kgK": 600},
    "sections": [{"diameter_m": 1.0, "length_m": 1.0}],
    "schedule": [{"time_h": 0, "furnace_C": 900}, {"time_h": 10, "furnace_C": 900}],
    "surface": {"emissivity": 0, "velocity_m_s": 82, "free_convection": False},
}
COLUMNS = "point zone status Re Pr Nu alpha_W_m2K heat_rate_W energy_imbalance cells iterations core_seconds"


@pytest.fixture(scope="module")
def furnace(cli, tmp_path_factory):
    """The folder, and the command's answer."""
    folder = tmp_path_factory.mktemp("furnace")
    case = TINY_FURNACE | {"sweep": {"velocity_m_s": [60, 82, 100]}, "heating": HEATING}
    done = cli("run", write_toml(folder / "case.toml", case), "-o", folder / "run", "--cores", 2, "--json")
    assert done.returncode == 0, done.stderr
    assert " left)" in done.stderr
    return folder / "run", json.loads(done.stdout)


def test_the_furnaces_results_are_converged_and_balanced(furnace):
    directory, _ = furnace
    results = pd.read_csv(directory / "results.csv")
    assert list(results.columns[:14]) == [*COLUMNS.split(), "case_dir", "velocity_m_s"]
    assert list(results.zone) == ["all", "I", "II"] * 3
    assert set(results.status) == {"converged"}
    assert (results.energy_imbalance < 0.02).all()
    assert (results.circulation_ratio > 1).all()
    whole, parts = results.query("zone == 'all'"), results.query("zone != 'all'")
    assert list(parts.groupby("point", sort=False).heat_rate_W.sum()) == pytest.approx(
        list(whole.heat_rate_W)
    )
    assert all((directory / case / "case.foam").exists() for case in results.case_dir)
    assert len(list((directory / "meshes").iterdir())) == 1


def test_the_furnaces_fit_is_that_of_its_table(furnace):
    directory, answer = furnace
    correlations = load_correlations(directory / "correlations.json")
    for zone, rows in pd.read_csv(directory / "results.csv").groupby("zone"):
        n, lnC = np.polyfit(np.log(rows.Re), np.log(rows.Nu / rows.Pr**0.43), 1)
        assert [correlations[zone].C, correlations[zone].n] == pytest.approx([np.exp(lnC), n])
    assert "nozzle" in correlations["all"].definitions.velocity
    assert answer["correlations"][0]["leave_one_out"] < 0.2


def test_a_campaign_feeds_a_heat_treatment_with_its_lining_and_its_mixing(furnace, tmp_path):
    shutil.copytree(furnace[0], tmp_path / "run", symlinks=True)
    lining = {"layers": [{"material": "fibre-200", "thickness_m": 0.3}]}
    heating = {
        "kind": "heat-treatment",
        "initial_C": 700,
        "material": "38KhN3MA",
        "sections": TINY_FURNACE["geometry"]["sections"],
        "programme": [{"to_C": 600, "rate_K_h": 50}],
        "furnace": {"diameter_m": 3.5, "height_m": 2.6, "zones": 2, "lining": lining, "bypass_share": 0},
        "burners": {"max_fuel_m3_h": 45},
        "air": {"max_flow_m3_h": 1000},
    }
    case = TINY_FURNACE | {"sweep": {"velocity_m_s": [60, 82, 100]}, "heating": heating}
    result = furnacefoam.run(case, tmp_path / "run", cores=1, report=False)
    assert result.errors == []
    assert result.heating.summary["energy_imbalance"] < 0.005
    assert "fuel_m3" in str(result) and len(str(result).splitlines()) < 35  # the rest is left to the report
    assert sum("from the correlation's points" in note for note in result.heating.assumptions) == 2
    whole = result.results.query("zone == 'all'")
    assert whole.exchange_ratio.max() < 1.3 * whole.exchange_ratio.min()  # turbulent flows are similar
    assert 0.6 < np.polyfit(np.log(whole.Re), np.log(whole.lining_alpha_W_m2K), 1)[0] < 1  # about Re^0.8


def test_the_rotor_heats_as_a_lump_with_the_solved_alpha(furnace):
    directory, answer = furnace
    alpha = (
        pd.read_csv(directory / "results.csv")
        .query("zone == 'all' and velocity_m_s == 82")
        .alpha_W_m2K.item()
    )
    rise = 880 * -np.expm1(-4 * alpha * 36_000 / (7850 * 600))
    assert answer["heating"]["sections"][0]["mean_C"] - 20 == pytest.approx(rise, rel=0.03)
    assert answer["report"] == str(directory / "report.html")
    assert "Heating" in (directory / "report.html").read_text()


def test_a_diverged_point_is_retried_and_says_so(furnace, tmp_path):
    directory = tmp_path / "run"
    shutil.copytree(furnace[0] / "meshes", directory / "meshes")
    (directory / ".furnacefoam.lock").touch()
    reckless = {"solver.relax_U": 1.0, "solver.relax_turbulence": 1.0}
    result = furnacefoam.run(TINY_FURNACE, directory, overrides=reckless, cores=1, report=False)
    assert result.errors == []
    attempts = record(directory / result.results.case_dir[0])["attempts"]
    assert [(a["outcome"], a["safe"]) for a in attempts] == [("diverged", False), ("converged", True)]
    assert "safer numerics" in result.results.message[0]


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    changes = {"sweep": {"Re": [2e4, 3e4, 5e4], "load.temperature_C": [20, 80]}, "grid_study": True}
    changes |= {"campaign.grid_level": "coarse", "solver.tolerance": 0.0005}
    return furnacefoam.run(
        TINY_PIPE, tmp_path_factory.mktemp("sweep"), overrides=changes, cores=1, report=False
    )


def test_all_points_but_the_first_start_from_another(sweep):
    records = [record(case) for case in sweep.directory.glob("points/*")]
    assert sorted(r["attempts"][0]["start_from"] is None for r in records) == [False] * 7 + [True]
    assert all(len(times(case)) == 2 for case in sweep.directory.glob("points/*"))


def test_a_further_swept_key_is_a_factor_and_a_group(sweep):
    groups = ["", "@load.temperature_C=20", "@load.temperature_C=80"]
    assert set(sweep.correlations) == {zone + group for zone in ("all", "developed") for group in groups}
    joint = sweep.correlations["all"]
    assert joint.range["load.temperature_K"] == pytest.approx((293.15, 353.15))
    assert (joint.n, joint.leave_one_out < 0.02) == (pytest.approx(0.8, abs=0.05), True)


def test_the_grid_study_enters_the_correlation(sweep):
    row = pd.read_csv(sweep.directory / "grid.csv").set_index("quantity").loc["alpha_W_m2K"]
    assert row.coarse == pytest.approx(sweep.results.query(f"point == '{row.point}'").alpha_W_m2K.iloc[0])
    assert row.cells_medium / row.cells_coarse > 1.3**2 < row.cells_fine / row.cells_medium
    assert row.coarse < row.medium < row.fine < row.extrapolated
    assert sweep.correlations["all"].grid_uncertainty > row.extrapolated / row.coarse - 1


@pytest.mark.parametrize("change", [{"recipe": "mesh 0, case 1"}, {"tools": {"OpenFOAM": "v1806"}}])
@pytest.mark.parametrize("level", ["coarse", "fine"])
def test_two_recipes_or_releases_are_never_mixed_in_silence(sweep, tmp_path, change, level):
    """The coarse level is one of the fitted points; the fine one only lends them its error bar."""
    directory, words = shutil.copytree(sweep.directory, tmp_path / "run"), "releases or recipes are mixed"
    assert words not in " ".join([*sweep.warnings, *sweep.grid.note, *sweep.correlations["all"].notes])
    run = read_run(directory)
    point = run.campaign.studies[0].levels[level]
    write_record(directory, point, run.records[point].model_copy(update=change))
    found = write_fits(directory)
    assert words in " ".join(found.notes)
    assert words in " ".join(load_correlations(directory / "correlations.json")["all"].notes)
    assert pd.read_csv(directory / "grid.csv").note.str.contains(words).all()
    assert (words in " ".join(furnacefoam.fit(directory / "results.csv").warnings)) == (level == "coarse")


def test_a_study_level_with_safer_numerics_is_warned_of(sweep, tmp_path):
    run = read_run(shutil.copytree(sweep.directory, tmp_path / "run"))
    point = run.campaign.studies[0].levels["fine"]
    run.records[point].attempts[-1].safe = True
    write_record(run.directory, point, run.records[point])
    new = set(write_fits(run.directory).warnings) - set(sweep.warnings)
    assert [point in warning and "safer numerics" in warning for warning in new] == [True]


def test_a_new_value_is_solved_alone_and_nothing_stale_stays(sweep, tmp_path):
    directory = shutil.copytree(sweep.directory, tmp_path / "run")
    before = {path: path.read_bytes() for path in directory.glob("points/*/record.json")}
    changes = {"sweep.Re": [2e4, 4e4], "solver.tolerance": 0.0005}
    assert [p["solved"] for p in furnacefoam.estimate(TINY_PIPE, directory, overrides=changes).points] == [
        True,
        False,
    ]
    result = furnacefoam.run(TINY_PIPE, directory, overrides=changes, report=False)
    assert len(list(directory.glob("points/*"))) == len(before) + 1
    assert all(path.read_bytes() == content for path, content in before.items())
    assert len(alphas(result)) == 2
    assert not (directory / "grid.csv").exists()
    assert set(load_correlations(directory / "correlations.json")) == {"all", "developed"}


def test_unconverged_points_stay_out_of_the_fit_and_can_go_on(meshed, undisturbed):
    changes = {
        "solver.max_iterations": 100,
        "solver.keep_times": True,
        "sweep.Re": [2e4, 3e4],
        "heating": HEATING,
    }
    short = furnacefoam.run(LONG_PIPE, meshed, overrides=changes, cores=1, report=False)
    assert (set(short.results.status), len(short.errors)) == ({"unconverged"}, 2)
    assert (short.correlations, short.heating) == ({}, None)
    case = meshed / short.results.case_dir[0]
    assert times(case) == [0, 25, 50, 75, 100]
    assert alphas(furnacefoam.run(LONG_PIPE, meshed, report=False)) == pytest.approx(
        alphas(undisturbed), rel=0.001
    )
    assert launches(case)[1][0] == 101


def test_the_other_points_go_on_past_a_solver_that_fails(meshed, tmp_path, monkeypatch):
    sound = f'[ -f "$2/constant/g" ] && exec {shlex.quote(shutil.which(SOLVER))} "$@"'
    (tmp_path / SOLVER).write_text(f"#!/bin/sh\n{sound}\necho libfiniteVolume.so: not found >&2; exit 127\n")
    (tmp_path / SOLVER).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    result = furnacefoam.run(
        LONG_PIPE, meshed, overrides={"sweep.model.buoyancy": [False, True]}, cores=1, report=False
    )
    assert list(result.states.values()) == ["failed", "converged"]
    [error] = result.errors
    assert error.startswith("model.buoyancy = False: failed")
    assert error.endswith(f"{meshed / result.results.case_dir[0]}/log.{SOLVER}")


def test_a_fault_that_only_meshing_finds_is_bad_input(examples, tmp_path):
    shutil.copy(examples / "own-mesh.toml", tmp_path)
    (tmp_path / "own-mesh.geo").write_text("Point(1) = {0, 0, 0};\n")
    with pytest.raises(InputError, match=r"own-mesh\.toml: "):
        furnacefoam.run(
            tmp_path / "own-mesh.toml",
            tmp_path / "run",
            overrides={"geometry.file": "own-mesh.geo"},
            allow_code=True,
        )
