"""What users stored with an earlier release still opens. Never rewrite a folder here: add the next."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import furnacefoam
from furnacebase.contracts.run import read_run
from postproc._campaign.tables import results_table
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.strategies import make_plan


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name)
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
