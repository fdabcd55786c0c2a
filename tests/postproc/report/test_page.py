"""The report as a reader meets it, in headless Chromium."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import furnacefoam

pytestmark = pytest.mark.openfoam


def picture(page):
    """The 3-D view, once it has been drawn."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return imread(io.BytesIO(page.locator("canvas").screenshot()))[8:-8, 8:-8, :3]


def painted(image):
    return (np.abs(image - image[0, 0]).max(axis=2) > 0.1).mean()


def test_the_correlation_comes_first_with_its_range_and_uncertainty(furnace, visit):
    page, correlation = visit(furnace.report), furnace.correlations["all"]
    assert page.locator("h2").all_inner_texts() == [
        "Result",
        "Fit",
        "Geometry and mesh",
        "Overview",
        "Heat transfer on the load",
        "Flow",
        "Jets and circulation",
        "Convergence",
        "Heating",
        "All points",
        "Inputs and versions",
    ]
    card = page.locator(".card").inner_text()
    assert card.startswith(f"Nu = {correlation.C:.4g} · Re{round(correlation.n, 4):g} · Pr0.43")
    assert "Re {:,.0f} to {:,.0f}".format(*correlation.range["Re"]) in card
    assert "(95 % confidence)" in card
    cautions = page.locator(".caution").first.inner_text()
    assert "The mesh is coarse" in cautions
    assert "the mesh's error is unknown" in cautions
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")


def test_the_load_turns_and_shows_one_zone(furnace, visit):
    page = visit(furnace.report)
    first = picture(page)
    assert painted(first) > 0.05
    box = page.locator("canvas").bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 350, box["y"] + 100)
    page.mouse.up()
    turned = picture(page)
    assert np.abs(turned - first).max(axis=2).mean() > 0.01
    assert painted(turned) == pytest.approx(painted(first), rel=0.05)  # the rotor is round
    page.select_option(".zone", "II")
    assert 0 < painted(picture(page)) < 0.6 * painted(first)
    fastest = float(page.inner_text(".high"))
    page.select_option(".point", "60 m/s")
    assert float(page.inner_text(".high")) < fastest


def test_a_narrow_screen_needs_no_sideways_scrolling(furnace, visit):
    page = visit(furnace.report, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.evaluate("Math.min(...[...document.images].map((i) => i.width / i.naturalWidth))") > 0.6


def test_hostile_names_stay_text(slab, visit):
    page = visit(slab.report)
    assert page.title() == page.inner_text("h1") == "</title><b>x $\\frac$"
    assert "x" not in [text[:1] for text in page.locator("b").all_text_contents()]
    assert set(page.locator(".zone option").all_text_contents()) == {"all", "</script><b>x", "=1+1"}
    assert painted(picture(page)) > 0.05
    tables = slab.directory / "report/tables"
    assert set(pd.read_csv(tables / "zones.csv")["zone"]) == {"all", "</script><b>x", "'=1+1"}
    assert r"\textless{}b\textgreater{}x &" in (tables / "zones.tex").read_text()


def test_one_case_leads_with_its_alpha(slab, visit):
    alpha = slab.results.query("zone == 'all'")["alpha_W_m2K"].item()
    assert visit(slab.report).inner_text(".headline") == f"α = {alpha:.3g} W/m²K"


def test_a_calculation_s_folder_gets_a_report_too(examples, tmp_path, visit):
    result = furnacefoam.calc(examples / "pipe-heating.toml", output=tmp_path / "calc")
    page = visit(furnacefoam.report(tmp_path / "calc").html)
    assert f"{result.summary['handbook_time_s']:.4g}" in page.inner_text("main")
