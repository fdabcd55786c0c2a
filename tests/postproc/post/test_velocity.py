"""Lines, planes and jets."""

import math

import numpy as np
import pandas as pd
import pytest
import pyvista as pv
from support.box_case import BoxCase
from support.tiny_furnace import TINY_FURNACE

from furnacefoam import InputError, post
from pyfoamtools._case.spec import point_spec
from pyfoamtools._point.mesh import build_mesh
from pyfoamtools._point.solve import solve_point


@pytest.fixture
def shear(tmp_path):
    """U = time · (z, 0, 1 + x) in the unit cube."""
    nodes = np.linspace(0, 1, 9)
    box = BoxCase(tmp_path / "case", nodes, nodes, nodes)
    for time in (1, 3):
        box.field("U", lambda p, t=time: t * np.column_stack([p[:, 2], 0 * p[:, 0], 1 + p[:, 0]]), time=time)
    return box.path


@pytest.mark.parametrize(
    "line", ["0.2,0.1,0.15:0.85,0.7,0.8", "0.5,0.5,0.2:0.5,0.5,0.8", "0.2,0.2,0.2:0.8,0.8,0.8"]
)
def test_a_linear_field_is_exact_on_a_line_even_along_edges(shear, line):
    rows = post(shear, lines=[line], time="1:3").tables["line_1"]
    assert rows.Ux_m_s.to_numpy() == pytest.approx(2 * rows.z_m, abs=1e-4)
    assert rows.Uz_m_s.to_numpy() == pytest.approx(2 * (1 + rows.x_m), abs=1e-4)


def test_a_line_has_no_values_outside_the_mesh(shear):
    rows = post(shear, lines=[[(-1, 0.3, 0.3), (1, 0.3, 0.3)]]).tables["line_1"]
    assert (rows.speed_m_s.isna() == (rows.x_m < 0)).all()
    for options in ({"lines": ["2,0,0:3,0,0"]}, {"planes": ["z=2"]}):
        with pytest.raises(InputError, match="misses the mesh"):
            post(shear, **options)


def test_flow_through_planes(shear, tmp_path):
    level, slanted = post(shear, planes=["z=0.3", "0.5,0.5,0.5:1,0,2"], output=tmp_path / "out").summary[
        "planes"
    ]
    assert (level["area_m2"], level["flow_m3_s"]) == pytest.approx((1, 4.5))
    assert (slanted["area_m2"], slanted["flow_m3_s"]) == pytest.approx((5**0.5 / 2, 4.5 + 3 * 0.5 * 0.5))
    assert pv.read(tmp_path / "out/plane_2.vtp").area == pytest.approx(5**0.5 / 2)
    assert len(pd.read_csv(tmp_path / "out/plane_1.csv")) == 64


def test_a_planes_document_is_the_bytes_of_its_file(shear, tmp_path):
    result = post(shear, planes=["z=0.3"], output=tmp_path / "out")
    assert result.documents["plane_1.vtp"] == (tmp_path / "out/plane_1.vtp").read_bytes()


def test_jet_named_by_its_inlet(tmp_path):
    """A Gaussian jet of constant momentum carries π·b²·peak/2 within its half-peak contour."""

    def jet(p):
        width = 0.08 + 0.1 * p[:, 0]
        return (6.4 / width * np.exp(-((p[:, 1] - 0.1) ** 2 + p[:, 2] ** 2) / width**2))[:, None] * [1, 0, 0]

    def split(side, p):
        return np.where((np.abs(p[:, 1:] - [0.1, 0]) < 0.06).all(axis=1) & (side == "xmin"), "nozzle", side)

    across = np.linspace(-0.5, 0.5, 51)
    box = BoxCase(tmp_path, np.linspace(0, 1.1, 24), across, across, split=split)
    box.field("U", jet, on={"nozzle": lambda p: np.tile([80, 0, 0], (len(p), 1))})
    rows = post(tmp_path, jets="nozzle", jet_length_m=1).tables["jets"][4:]
    exact = math.pi * 6.4 * (0.08 + 0.1 * rows.distance_m) / 2 / (80 * 0.12**2)
    assert rows.ratio.to_numpy() == pytest.approx(exact, rel=0.03)
    assert "could be followed for 1.08 of 2.71 m" in post(tmp_path, jets="nozzle").warnings[0]
    with pytest.raises(InputError, match="lets nothing in"):
        post(tmp_path, jets="xmax")


@pytest.mark.openfoam
def test_a_case_of_our_own_gives_the_figures_of_its_run(tmp_path):
    spec = point_spec(
        TINY_FURNACE | {"solver": {"window": 30, "max_iterations": 30}}, source="test", base=tmp_path
    )
    mesh, case = build_mesh(spec, tmp_path / "mesh"), tmp_path / "case"
    solve_point(spec, tmp_path / "mesh", case)
    faces, ratios = (pd.read_csv(case / f"extract/{name}.csv") for name in ("surface", "circulation"))
    result = post(
        case / "case.foam", patch="load*", t_ref_C=900, jets=[jet.patch for jet in mesh.jets]
    ).summary
    assert result["heat_rate_W"] == pytest.approx(faces.heat_flux_W_m2 @ faces.area_m2)
    assert result["heat_rate_W"] == pytest.approx(result["logged_heat_rate_W"])
    assert [jet["ratio"] for jet in result["jets"]] == pytest.approx(ratios.ratio.tolist())
    (case / "30/wallHeatFlux").unlink()
    assert post(case, patch="load*", t_ref_C=900).summary["heat_rate_W"] == pytest.approx(
        result["heat_rate_W"], rel=1e-3
    )
