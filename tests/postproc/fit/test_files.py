"""`fit` on files: what it reads, what it refuses, and what it writes."""

import json

import pandas as pd
import pytest

from furnacefoam import InputError, fit, load_correlations

ROWS = [(Re, 0.7, 0.021 * Re**0.8 * 0.7**0.43) for Re in (1e4, 2e4, 5e4, 1e5)]


def table(path, header="Re,Pr,Nu", extra=""):
    path.write_text(
        header + "\n" + "".join("{},{},{}\n".format(*row) for row in ROWS) + extra, encoding="utf-8"
    )
    return path


def test_the_command_prints_json_and_writes_the_fit_with_its_residuals(cli, tmp_path):
    done = cli(
        "fit",
        table(tmp_path / "rig.csv", "x,PR,nu"),
        "--column",
        "Re=x",
        "-o",
        tmp_path / "rig.json",
        "--json",
    )
    printed = json.loads(done.stdout)
    assert [printed[key] for key in ("C", "n", "m", "points")] == pytest.approx([0.021, 0.8, 0.43, 4])
    assert printed["n_ci95"] == pytest.approx([0.8, 0.8])
    assert load_correlations(tmp_path / "rig.json")["all"].range["Re"] == (1e4, 1e5)
    assert pd.read_csv(tmp_path / "rig.residuals.csv")["line"].tolist() == [2, 3, 4, 5]
    assert (tmp_path / "rig.residuals.png").read_bytes().startswith(b"\x89PNG")


def test_rows_that_are_not_positive_numbers_are_named_by_line(cli, tmp_path):
    path = table(tmp_path / "rig.csv", extra="3e4,0.7,-2\n\n4e4,n/a,80\n")
    done = cli("fit", path, "-o", tmp_path / "fit.json")
    assert done.returncode == 2
    assert "line 6: Nu = '-2'; line 8: Pr = 'n/a'" in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["rig.csv"]
    result = fit(path, skip_invalid=True)
    assert result.summary["n"] == pytest.approx(0.8)
    assert [warning.split(": ")[1] for warning in result.warnings] == ["line 6", "line 8"]


def test_a_campaign_s_results_are_fitted_by_zone_without_the_unconverged_rows():
    frame = pd.DataFrame(ROWS, columns=["Re", "Pr", "Nu"]).assign(point="p", zone="all", status="converged")
    wild = frame.head(1).assign(Nu=999, status="unconverged")
    result = fit(pd.concat([frame, frame.assign(zone="I", Nu=2 * frame["Nu"]), wild]))
    assert {name: c.C for name, c in result.correlations.items()} == pytest.approx({"all": 0.021, "I": 0.042})
    assert result.warnings == ["left out as unconverged or failed: line 9"]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Re,Pr,alpha", "no column Nu; its columns: Re, Pr, alpha"),
        ("Re [10^3],Pr,Nu", "scaled by a power of ten"),
    ],
)
def test_a_column_that_cannot_be_used_is_explained(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        fit(table(tmp_path / "rig.csv", header))


@pytest.mark.parametrize("name", ["rig.csv", "notes.json", "paper.tex"])
def test_no_file_of_the_user_s_is_overwritten(tmp_path, name):
    path = table(tmp_path / "rig.csv")
    if not (tmp_path / name).exists():
        (tmp_path / name).write_text("mine")
    before = (tmp_path / name).read_bytes()
    with pytest.raises(InputError, match="choose another name"):
        fit(path, output=tmp_path / name)
    assert (tmp_path / name).read_bytes() == before


def test_group_names_stay_text_in_csv_and_latex(tmp_path):
    frame = pd.DataFrame(ROWS, columns=["Re", "Pr", "Nu"])
    frame = pd.concat([frame.assign(zone=name) for name in ("=1+1", r"\input{x} & $50%")])
    for suffix in ("csv", "tex"):
        fit(frame, groups=["zone"], output=tmp_path / f"fit.{suffix}")
    assert pd.read_csv(tmp_path / "fit.csv")["zone"][0] == "'=1+1"
    assert r"\textbackslash{}input\{x\} \& \$50\% &" in (tmp_path / "fit.tex").read_text()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"format": 2, "correlations": []}, "needs a later furnacefoam"),
        ({"format": 1, "correlations": [{"C": -1, "n": 0.8}]}, r"correlations\[0\].C = -1"),
        ({"format": 1, "correlations": [{"C": 1, "n": 0.8}] * 2}, "two correlations have name"),
        (
            {"format": 1, "correlations": [{"C": 1, "n": 1, "parameters": ["n"], "covariance": [[-1]]}]},
            "covariance",
        ),
        ([1, 2], "not a file of correlations"),
    ],
)
def test_a_bad_file_of_correlations_is_refused_in_words(tmp_path, content, message):
    (tmp_path / "c.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=message):
        load_correlations(tmp_path / "c.json")
