"""What the report says, which files it leaves, and how it takes a folder that is not whole."""

import html
import json
import re
import shutil
import tomllib
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import pyvista as pv

import furnacefoam
from furnacebase.contracts.mesh import Published, read_mesh, write_mesh
from furnacebase.contracts.point import PointResult
from furnacebase.contracts.run import read_run, write_campaign, write_record
from furnacefoam import InputError
from postproc._report.api import refresh
from postproc._report.blocks import Listing, Table
from postproc._report.sections.published import beside_published
from postproc._report.sections.repeat import to_repeat
from postproc._report.sources import Sources
from postproc._report.viewer import Scenes, shape_of
from postproc._report.words import in_words
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.conclude import conclude
from pyfoamtools._campaign.strategies import make_plan

pytestmark = pytest.mark.openfoam


def text_of(report):
    page = re.sub(r"(?s)<(script|style).*?</\1>", "", report.html.read_text(encoding="utf-8"))
    return html.unescape(re.sub(r"<[^>]*>", " ", page))


def test_every_figure_and_table_is_also_a_file(furnace):
    links = re.findall(r'href="(report/[^"]+)"', furnace.report.read_text(encoding="utf-8"))
    files = list(furnace.directory.glob("report/*/*"))
    assert sorted(furnace.directory / link for link in links if link.count("/") == 2) == sorted(files)
    figures = {path.stem for path in files if path.suffix == ".svg" and ElementTree.parse(path)}
    assert figures >= {"fit", "mesh", "alpha-map", "section", "slices", "circulation", "heating-heating"}
    points = pd.read_csv(furnace.directory / "report/tables/points.csv")
    whole = furnace.results.query("zone == 'all'")
    assert points["alpha_W_m2K"].tolist() == pytest.approx(whole["alpha_W_m2K"].tolist(), rel=1e-12)
    for path in furnace.directory.glob("report/tables/*.tex"):
        head, *lines = path.read_text(encoding="ascii").splitlines()
        columns = len(re.fullmatch(r"\\begin\{tabular\}\{([lr]+)\}", head)[1])
        assert {line.count(" & ") + 1 for line in lines if line.endswith(r"\\")} == {columns}, path


def test_the_report_s_case_file_repeats_the_run(furnace):
    again = make_plan(read_case_file(furnace.directory / "report/inputs/case.toml", {}), allow_code=False)
    assert list(again.tasks) == list(furnace.states)
    assert again.case.keys.heating["schedule"][1] == {"time_h": 2, "furnace_C": 900}


def test_awkward_keys_and_texts_survive_as_toml(pipe_copy):
    points = [{"a b": {"c": 1e-9}}]
    data = {"title": 'a "b"\n\\ печь 🔥\x7f', "sweep": {"gas.medium": ["air"], "points": points}}
    run = read_run(pipe_copy)
    run.campaign.case_file = data | {
        "Re": None,
        "sweep": data["sweep"] | {"points": [points[0] | {"d": None}]},
    }
    [listing] = (block for block in to_repeat(Sources(run), paraview=False) if isinstance(block, Listing))
    assert tomllib.loads(listing.text) == data


def test_a_swept_value_is_named_with_its_whole_unit():
    assert in_words({"case.viscosity_Pa_s": 0.001}) == "case viscosity 0.001 Pa·s"


def test_published_figures_stand_beside_our_point_at_their_velocity(furnace, tmp_path):
    run = read_run(shutil.copytree(furnace.directory, tmp_path / "run"))
    figures = [("circulation_ratio", "all", 9.6), ("circulation_ratio", "2", 9.8), ("alpha_W_m2K", "II", 200)]
    published = [Published(quantity=q, where=w, value=v, source="A", velocity_m_s=73) for q, w, v in figures]
    sources = Sources(run)
    for solved in sources.solved:
        write_mesh(solved.point.case, replace(read_mesh(solved.point.case), published=tuple(published)))
    table = next(block for block in beside_published(sources) if isinstance(block, Table)).frame
    result = run.points[1].result
    assert set(table["our_point"]) == {"75 m/s"}
    assert table["ours"].tolist() == [result.jets["2"], result.jets["2"], result.zones[2].alpha_W_m2K]


def test_failed_and_unconverged_points_are_marked_and_the_grid_study_is_shown(pipe, pipe_copy):
    first, second, *_ = read_run(pipe_copy).points
    failed = PointResult(status="failed", message="diverged; see <log>")
    unsettled = second.result.model_copy(update={"status": "unconverged", "message": "α still moves"})
    for point, result in [(first, failed), (second, unsettled)]:
        write_record(
            pipe_copy, point.id, point.record.model_copy(update={"state": result.status, "result": result})
        )
    conclude(make_plan(read_case_file(pipe.directory.parent / "pipe.toml", {}), allow_code=False), pipe_copy)
    report = furnacefoam.report(pipe_copy, points=[second.id], pdf=True)
    text = text_of(report)
    assert report.warnings == []
    for words in (
        "1 of 5 points failed",
        "1 of 5 points did not converge",
        "diverged; see <log>",
        "3 points",
    ):
        assert words in text
    assert not re.search(r"\b(nan|None)\b", text)
    assert "The zones, at Re 30,000 (unconverged)." in text
    assert "unconverged, not fitted" in (pipe_copy / "report/figures/fit.svg").read_text(encoding="utf-8")
    assert (pipe_copy / "report/figures/grid-1.pdf").read_bytes().startswith(b"%PDF")
    shown = pd.read_csv(pipe_copy / "report/tables/grid.csv")
    assert shown["fine"].tolist() == pytest.approx(pipe.grid["fine"].tolist())


def test_a_report_is_kept_until_its_results_change_and_only_its_own_files_go(pipe_copy):
    first = refresh(pipe_copy)
    written = first.html.stat().st_mtime_ns
    assert refresh(pipe_copy) == first
    assert first.html.stat().st_mtime_ns == written
    (pipe_copy / "report/figures/mine.svg").write_text("mine")
    campaign = read_run(pipe_copy).campaign
    write_campaign(pipe_copy, campaign.model_copy(update={"studies": []}))
    assert "Celik" not in text_of(refresh(pipe_copy))
    assert not (pipe_copy / "report/figures/grid-1.svg").exists()
    assert (pipe_copy / "report/figures/mine.svg").read_text() == "mine"


def test_deleted_fields_cost_only_their_pictures(pipe_copy, cli):
    for point in read_run(pipe_copy).points:
        shutil.rmtree(point.case / str(point.result.iterations))
    done = cli("report", pipe_copy, "--json")
    assert done.returncode == 0
    assert "The report's section 'Flow' is incomplete" in done.stderr
    assert "fit.svg" in " ".join(json.loads(done.stdout)["files"])


def test_a_campaign_that_has_not_started_says_so(pipe_copy):
    shutil.rmtree(pipe_copy / "points")
    for name in ("grid.csv", "correlations.json"):
        (pipe_copy / name).unlink()
    assert "unfinished, with 5 of 5 points to solve" in text_of(furnacefoam.report(pipe_copy))


def test_a_wrong_folder_or_point_is_refused_before_anything_is_written(pipe_copy, tmp_path):
    with pytest.raises(InputError, match="give a folder that `furnacefoam run` wrote"):
        furnacefoam.report(tmp_path)
    with pytest.raises(InputError, match="no solved point 'p1'"):
        furnacefoam.report(pipe_copy, points=["p1"])
    assert not [*tmp_path.glob("report*"), *pipe_copy.glob("report*"), *pipe_copy.glob("paraview")]


def test_a_hundred_points_stay_under_20_mb(slab, tmp_path):
    run = read_run(slab.directory)
    point, folder = run.points[0], tmp_path / "run"
    entries = [
        run.campaign.points[0].model_copy(update={"id": f"p{i}", "values": {"a": i}}) for i in range(100)
    ]
    for entry in entries:
        shutil.copytree(point.case, folder / "points" / entry.id)
        write_record(folder, entry.id, point.record.model_copy(update={"mesh": entry.id}))
    write_campaign(folder, run.campaign.model_copy(update={"points": entries}))
    report = furnacefoam.report(folder)
    assert report.warnings == []
    assert report.html.stat().st_size < 20e6
    assert len(pd.read_csv(folder / "report/tables/points.csv")) == 100


def test_the_3d_view_keeps_its_allowance_however_fine_the_loads_are():
    sphere = pv.Sphere(theta_resolution=300, phi_resolution=300)
    alpha = np.asarray(sphere.cell_centers().points[:, 2])
    shape, scenes = shape_of(sphere, np.eye(3)[2], np.zeros(sphere.n_cells), ["all"], None), Scenes()
    assert "simplified" in shape.packed["remark"]
    assert np.percentile(alpha[shape.faces], [0, 100]) == pytest.approx([-0.5, 0.5], abs=0.01)
    while not scenes.full:
        name = str(len(scenes.shapes))
        scenes.shapes[name] = replace(shape)
        scenes.add(len(scenes.points), name, name, alpha, np.ones(len(alpha)))
    assert len(json.dumps(scenes.data())) < 7e6
