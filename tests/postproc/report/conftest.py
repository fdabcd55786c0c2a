import shutil
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from support.campaigns import write_toml
from support.tiny_furnace import TINY_FURNACE
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from furnacebase.contracts.mesh import read_mesh, write_mesh
from furnacebase.contracts.run import read_record, write_record
from furnacebase.output.safe_csv import write_csv

HEATING = {
    "initial_C": 20,
    "material": "45",
    "sections": TINY_FURNACE["geometry"]["sections"],
    "schedule": [{"time_h": 0, "furnace_C": 900}, {"time_h": 2, "furnace_C": 900}],
}


def solved(case, folder, **options):
    result = furnacefoam.run(case, folder / "run", cores=1, progress=False, **options)
    assert result.errors == []
    assert result.report or options, result.warnings
    return result


def swept(point, key, values):
    return {name: value for name, value in point.items() if name != key} | {"sweep": {key: values}}


@pytest.fixture(scope="session")
def furnace(tmp_path_factory):
    """Three velocities of the tiny furnace, with a heating calculation."""
    case = swept(TINY_FURNACE, "velocity_m_s", [60, 75, 90]) | {"heating": HEATING}
    return solved(case, tmp_path_factory.mktemp("furnace"))


@pytest.fixture(scope="session")
def pipe(tmp_path_factory):
    """Five flows of the tiny pipe with a grid study, and no report yet. Its file lies beside it."""
    folder = tmp_path_factory.mktemp("pipe")
    case = swept(TINY_PIPE, "Re", [2e4, 3e4, 4e4, 6e4, 8e4]) | {"grid_study": True}
    file = write_toml(folder / "pipe.toml", case | {"campaign": {"grid_level": "coarse"}})
    return solved(file, folder, report=False)


@pytest.fixture
def pipe_copy(pipe, tmp_path):
    return shutil.copytree(pipe.directory, tmp_path / "moved")


@pytest.fixture(scope="session")
def slab(examples, tmp_path_factory):
    """One case on a user's mesh. Its title is hostile, and so are the names that its zones are then given."""
    folder = tmp_path_factory.mktemp("slab")
    overrides = {"title": "</title><b>x $\\frac$", "velocity_m_s": 30, "sweep": {}}
    result = solved(examples / "own-mesh.toml", folder, overrides=overrides, report=False)
    case = result.directory / result.results["case_dir"][0]
    names = {"slab_top": "</script><b>x", "slab_sides": "=1+1"}
    faces = pd.read_csv(case / "extract/surface.csv")
    write_csv(faces.assign(zone=faces["zone"].replace(names)), case / "extract/surface.csv")
    mesh, record = read_mesh(case), read_record(result.directory, case.name)
    for figures in record.result.zones:
        figures.zone = names.get(figures.zone, figures.zone)
    zones = tuple(replace(zone, name=names.get(zone.name, zone.name)) for zone in mesh.zones)
    write_mesh(case, replace(mesh, zones=zones))
    write_record(result.directory, case.name, record)
    return replace(result, report=furnacefoam.report(result.directory).html)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-browser")
        )


@pytest.fixture
def visit(browser, tmp_path):
    """Open a report far from its folder. The test fails if the page complains, or asks for anything."""
    events, page = [], browser.new_page()
    page.set_default_timeout(300_000)
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("request", lambda request: request.is_navigation_request() or events.append(request.url[:60]))

    def visit(html, width=1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(shutil.copyfile(html, tmp_path / "alone.html").as_uri())
        return page

    yield visit
    page.close()
    assert [event for event in events if not event.startswith("data:")] == []
