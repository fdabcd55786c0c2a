"""Regenerating a shipped table, here one of a tiny pipe, and comparing the two."""

import json

import pandas as pd
import pytest
from support.campaigns import write_toml
from support.tiny_pipe import TINY_PIPE
from typer.testing import CliRunner

import furnacefoam
from furnacebase.contracts.correlation_file import save_correlations
from furnacefoam import InputError
from furnacefoam._cli.app import app

CAMPAIGN = {key: value for key, value in TINY_PIPE.items() if key != "Re"} | {
    "sweep": {"Re": [2e4, 4e4, 8e4]}
}


def tables(*arguments):
    return CliRunner().invoke(app, ["tables", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.openfoam
def test_a_regenerated_table_is_compared_with_the_shipped_one(tmp_path, monkeypatch):
    (tmp_path / "tables").mkdir()
    monkeypatch.setattr("heatcore._tables.FOLDER", tmp_path / "tables")
    monkeypatch.setattr("pyfoamtools._examples.cases_folder", lambda: tmp_path)
    file = write_toml(tmp_path / "tables/pipe.toml", CAMPAIGN)
    fitted = furnacefoam.run(file, tmp_path / "run", cores=1, report=False).correlations["all"]
    older = {"C": fitted.C / 1.1, "origin": fitted.origin | {"turbulence": "kEpsilon"}}
    save_correlations([fitted.model_copy(update=older)], tmp_path / "tables/pipe.json")

    done = tables("pipe", "--regenerate", tmp_path / "run", "--cores", 1)
    assert done.exit_code == 0
    assert "+10.0 %" in done.stdout
    assert "turbulence: kEpsilon → kOmegaSST" in done.stdout
    difference = json.loads(tables("pipe", "--compare", tmp_path / "run", "--json").stdout)
    assert difference["correlations"][0]["Nu_change"] == pytest.approx(0.1)
    assert difference["added"] == ["developed"]

    tables("pipe", "--points", "-o", tmp_path / "points.csv")
    assert pd.read_csv(tmp_path / "points.csv")["Re"].tolist() == pytest.approx([2e4, 4e4, 8e4])


def test_a_published_table_has_no_campaign(tmp_path):
    with pytest.raises(InputError, match="not a table of our CFD"):
        tables("spitchenko-2019", "--regenerate", tmp_path / "run")
    assert not (tmp_path / "run").exists()
