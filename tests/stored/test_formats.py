"""What users stored with an earlier release still opens. Never rewrite a folder here: add the next."""

import json
import shutil
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from support.campaigns import launches, record
from support.tutorials import snapshot

import furnacefoam
from furnacebase.contracts.mesh import DUCT_FLOW, read_mesh
from furnacebase.contracts.run import read_run
from furnacebase.foam.installation import find_openfoam
from furnacebase.nested import digest
from postproc._campaign.tables import results_table
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.strategies import make_plan


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-?")), ids=lambda path: path.name)
def stored(request, tmp_path):
    """A case file and its run directory, without the fields."""
    return shutil.copytree(request.param, tmp_path / "stored")


def test_its_points_keep_their_hashes_and_results(stored):
    """Or `run` would solve a finished campaign again."""
    plan, run = (
        make_plan(read_case_file(stored / "case.toml", {}), allow_code=False),
        read_run(stored / "run"),
    )
    assert {task.hash for task in plan.tasks.values()} == {record.hash for record in run.records.values()}
    written = pd.read_csv(stored / "run/results.csv")
    assert list(results_table(run).alpha_W_m2K) == pytest.approx(list(written.alpha_W_m2K))


def test_it_gets_a_report(stored):
    assert furnacefoam.status(stored / "run").counts == {"converged": 3}
    assert furnacefoam.report(stored / "run").html.stat().st_size > 0


def test_its_correlation_gives_its_points(stored):
    correlation = furnacefoam.load_correlations(stored / "run/correlations.json")["all"]
    rows = pd.read_csv(stored / "run/results.csv").query("zone == 'all'")
    assert list(map(correlation.nusselt, rows.Re, rows.Pr)) == pytest.approx(list(rows.Nu), rel=0.02)


@pytest.fixture
def with_fields(tmp_path):
    """A tiny pipe that format 1's release solved on OpenFOAM v1912: two points whole, one cut short."""
    with tarfile.open(Path(__file__).with_name("format-1-with-fields.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def test_its_fields_are_shown_and_their_description_is_completed(with_fields):
    assert furnacefoam.report(with_fields / "run").warnings == []
    mesh = read_mesh(read_run(with_fields / "run").points[0].case)
    assert (mesh.numerics, [zone.duct for zone in mesh.zones]) == (DUCT_FLOW, [True, True])


@pytest.mark.openfoam
def test_it_continues_and_no_converged_point_is_solved_again(with_fields):
    *converged, short = (point.case for point in read_run(with_fields / "run").points)
    before = list(map(snapshot, converged))
    result = furnacefoam.run(with_fields / "case.toml", with_fields / "run", report=False)
    assert (result.errors, list(map(snapshot, converged))) == ([], before)
    assert launches(short)[0][0] == 11
    assert result.correlations["developed"].n == pytest.approx(0.8, abs=0.03)
    release = find_openfoam().version
    assert [attempt["openfoam"] for attempt in record(short)["attempts"]] == ["v1912", release]
    assert list(result.results.openfoam) == ["v1912"] * 4 + [release] * 2
    for words in ("2 by OpenFOAM v1912", "in turn by OpenFOAM v1912 and"):
        assert (words in " ".join(result.warnings)) == (release != "v1912")


@pytest.mark.parametrize(
    "name",
    [
        "campaign.json",
        "correlations.json",
        "points/*/record.json",
        "points/*/mesh.json",
        "meshes/*/mesh.json",
    ],
)
def test_a_later_format_is_refused_before_anything_changes(with_fields, name):
    path = next((with_fields / "run").glob(name))
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2}))
    before = snapshot(with_fields)
    for command in (furnacefoam.report, lambda run: furnacefoam.run(with_fields / "case.toml", run)):
        with pytest.raises(furnacefoam.InputError, match=rf"{path.name}: format = 2.*Upgrade"):
            command(with_fields / "run")
    assert snapshot(with_fields) == before


@pytest.mark.filterwarnings("ignore::furnacefoam.RangeWarning")
def test_a_calculation_of_a_later_format_is_neither_shown_nor_replaced(examples, tmp_path):
    furnacefoam.calc(examples / "descaling.toml", output=tmp_path)
    path = tmp_path / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2}))
    for command in (furnacefoam.report, lambda to: furnacefoam.calc(examples / "descaling.toml", output=to)):
        with pytest.raises(furnacefoam.InputError, match=r"summary\.json: format = 2"):
            command(tmp_path)


def test_a_new_table_that_holds_only_none_changes_no_hash():
    assert (
        digest({"Re": 1, "radiation": {"model": None}})
        == digest({"Re": 1.0})
        != digest({"Re": 1, "on": False})
    )
