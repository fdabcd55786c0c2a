"""The shipped tables: each is the fit of its own points, and says where it came from."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import furnacefoam
from furnacebase.nested import digest
from heatcore._tables import find_correlation
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.strategies import make_plan

TABLES = furnacefoam.tables()
OURS = [name for name, table in TABLES.items() if next(iter(table.values())).origin["kind"] == "cfd"]
ORIGIN = {"title", "geometry", "turbulence", "resolution", "cells", "tools", "input_hash"}


@pytest.mark.parametrize("name", OURS)
def test_refitting_the_stored_points_gives_the_stored_figures(name):
    for correlation in TABLES[name].values():
        points = pd.DataFrame(correlation.points)
        logs = np.log(points[["Re", "Pr", "Nu", *correlation.factors]])
        model = sm.OLS(
            logs["Nu"] - 0.43 * logs["Pr"], sm.add_constant(logs[["Re", *correlation.factors]])
        ).fit()
        stored = [np.log(correlation.C), correlation.n, *correlation.factors.values()]
        assert stored == pytest.approx(model.params.tolist(), rel=1e-8), correlation.name
        assert np.array(correlation.covariance) == pytest.approx(model.cov_params().to_numpy(), rel=1e-6)
        assert (correlation.m, correlation.dof) == (0.43, model.df_resid)
        assert correlation.range["Re"] == (points["Re"].min(), points["Re"].max())


@pytest.mark.parametrize("name", OURS)
def test_a_table_carries_what_a_paper_must_state(name):
    for correlation in TABLES[name].values():
        points = pd.DataFrame(correlation.points)
        assert set(points["status"]) == {"converged"}
        assert points["energy_imbalance"].abs().max() <= 0.02
        assert set(correlation.origin) >= ORIGIN
        assert {"furnacefoam", "openfoam", "gmsh"} <= set(map(str.lower, correlation.origin["tools"]))
        assert "unknown" not in correlation.definitions.model_dump().values()
        assert correlation.grid_uncertainty or any("grid study" in note for note in correlation.notes)


@pytest.mark.parametrize("name", OURS)
def test_a_table_is_that_of_its_campaign_file(name, examples):
    plan = make_plan(read_case_file(examples / "tables" / f"{name}.toml", {}), allow_code=False)
    for correlation in TABLES[name].values():
        hashes = sorted(plan.tasks[point["point"]].hash for point in correlation.points)
        assert correlation.origin["input_hash"] == digest(hashes)


def test_the_paper_s_fits_are_as_published_and_marked():
    published = TABLES["spitchenko-2019"].values()
    assert [(c.C, c.n, c.m) for c in published] == [
        (0.481, 0.8, 0.43),
        (0.797, 0.8, 0.43),
        (0.026, 1.5, 0.43),
    ]
    assert {(c.origin["kind"], c.origin["basis"]) for c in published} == {("published", "unknown")}


def test_the_command_lists_shows_and_exports(cli, tmp_path):
    listed = cli("tables").stdout
    assert all(name in listed for name in TABLES)
    assert "spitchenko-2019 (published, basis unknown)" in listed
    shown = json.loads(cli("tables", "spitchenko-2019:700-940C", "-o", tmp_path / "a.json", "--json").stdout)
    assert shown["correlations"][0]["n"] == 1.5
    assert find_correlation("a.json", tmp_path) == TABLES["spitchenko-2019"]["700-940C"]


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ("spitchenko-2020", "did you mean 'spitchenko-2019'"),
        ("spitchenko-2019:700-900C", "did you mean '700-940C'"),
        ("spitchenko-2019", "does not name one correlation"),
    ],
)
def test_a_wrong_reference_gets_the_choices(reference, message, tmp_path):
    with pytest.raises(furnacefoam.InputError, match=message):
        find_correlation(reference, tmp_path)
