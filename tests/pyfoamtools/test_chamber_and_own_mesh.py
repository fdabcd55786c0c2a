"""The chamber and a user's mesh through `run`, on real OpenFOAM."""

import math

import numpy as np
import pandas as pd
import pytest
from foamlib import FoamFieldFile
from support.box_mesh import box_case

from furnacebase.foam.case import FoamCase
from furnacefoam import init, run
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.strategies import make_plan

QUIET = {"cores": 1, "report": False, "progress": False}
SMALL_CHAMBER = {"sweep.velocity_m_s": [10], "mesh.resolution": 0.35, "geometry.pipes.length_m": 1.5}


@pytest.fixture(scope="module")
def chamber(examples, tmp_path_factory):
    """The rows of each point by zone: with the nozzles, and without."""
    folder = tmp_path_factory.mktemp("chamber")
    results = run(examples / "chamber-furnace.toml", folder, overrides=SMALL_CHAMBER, **QUIET).results
    results["case_dir"] = [folder / name for name in results["case_dir"]]
    enabled = results["geometry.nozzles.enabled"].astype(bool)
    return results[enabled].set_index("zone"), results[~enabled].set_index("zone")


@pytest.mark.openfoam
class TestChamber:
    def test_it_converges_and_balances(self, chamber):
        for rows in chamber:
            assert set(rows["status"]) == {"converged"}
            assert rows["energy_imbalance"].max() < 0.02

    def test_the_factor_is_the_heat_of_both_sides_over_that_of_one_and_nozzles_raise_it(self, chamber):
        factors = [rows.loc["all", "two_sided_factor"] for rows in chamber]
        for rows, factor in zip(chamber, factors, strict=True):
            heat = rows["heat_rate_W"]
            assert heat["all"] == pytest.approx(heat["outside"] + heat["inside"])
            assert factor == pytest.approx(heat["all"] / heat["outside"], rel=0.01)
        assert factors[0] > factors[1] > 1

    def test_the_gas_splits_as_the_openings_areas(self, chamber):
        nozzle, louvre = math.pi / 4 * 0.12**2, 0.08 * 1.5
        shares = [rows.loc["inside", "nozzle_gas_share"] for rows in chamber]
        assert shares == pytest.approx([nozzle / (nozzle + louvre), 0])

    def test_the_bores_flow_is_that_through_a_section_of_it(self, chamber):
        inside = chamber[0].loc["inside"]
        case = FoamCase(inside["case_dir"])
        phi = FoamFieldFile(case.path / case.times()[-1] / "phi").internal_field
        x, y, z = case.cell_centres.T
        beyond = (np.hypot(y, z) < 0.305 / 2) * (x > 0.75) * 1.0
        owner, neighbour = case.cells.owner[: len(phi)], case.cells.neighbour[: len(phi)]
        alongside = np.abs(np.stack([x[owner], x[neighbour]]) - 0.75).max(axis=0) < 0.75
        flow = phi @ (alongside * (beyond[neighbour] - beyond[owner]))
        assert inside["bore_flow_kg_s"] == pytest.approx(flow, rel=0.07), "the bore is five cells long"

    def test_alpha_peaks_on_the_side_that_faces_the_louvre(self, chamber):
        outside = chamber[0].loc["outside"]
        around = pd.read_csv(outside["case_dir"] / "extract/tube_around.csv").query("zone == 'outside'")
        alpha = around.set_index("angle_deg")["alpha_W_m2K"]
        assert 180 < alpha.idxmax() < 360, "angles start at y and pass the top at 90°"
        assert alpha.min() < outside["alpha_W_m2K"] < alpha.max()
        assert outside["alpha_around_max_W_m2K"] == pytest.approx(alpha.max())

    def test_its_mesh_given_as_a_users_own_has_the_same_alpha(self, chamber, tmp_path):
        built_in = chamber[1]
        mesh = built_in.loc["all", "case_dir"].parents[1] / "meshes"
        msh = next(path for path in mesh.glob("*/mesh.msh") if '"nozzle"' not in path.read_text())
        patches = {"louvre": "inlet", "flue": "outlet", "outside": "load", "inside": "load", "walls": "wall"}
        patches |= {a: {"role": "periodic", "partner": b} for a, b in [("left", "right"), ("right", "left")]}
        case = box_case(msh, patches, length_m=0.325, reference="inlet") | {"velocity_m_s": 10}
        case |= {"gas": {"medium": "air", "temperature_C": 440}, "load": {"temperature_C": 310}}
        own = run(case | {"solver": {"relax_U": 0.7}}, tmp_path, **QUIET).results.set_index("zone")
        assert dict(own["alpha_W_m2K"]) == pytest.approx(dict(built_in["alpha_W_m2K"]), rel=0.02)


@pytest.mark.openfoam
def test_the_own_mesh_example_solves_with_awkward_patch_names(tmp_path):
    case, _, msh = init("own-mesh", tmp_path).files
    names = {"slab_top": "Верх сляба", "slab_sides": "=1+1; <b>", "lining": "#include $a {", "flue": "2"}
    mesh, text = msh.read_text(), case.read_text(encoding="utf-8")
    for old, new in names.items():
        mesh, text = mesh.replace(f'"{old}"', f'"{new}"'), text.replace(f"\n{old} =", f'\n"{new}" =')
    msh.write_text(mesh, encoding="utf-8")
    case.write_text(text, encoding="utf-8")
    rows = run(case, tmp_path / "out", overrides={"sweep.velocity_m_s": [35]}, **QUIET).results
    assert list(rows["zone"]) == ["all", "Верх сляба", "patch_1_1_b"]
    assert set(rows["status"]) == {"converged"}
    assert rows["energy_imbalance"].max() < 0.02
    # The whole slab, of which a quarter is meshed: 400 by 200 by 60 mm.
    assert list(rows["area_m2"]) == pytest.approx([0.152, 0.08, 0.072])


@pytest.mark.parametrize("resolution", [1, 2, 4])
def test_one_key_gives_a_ready_mesh_its_grid_study(examples, resolution):
    case = read_case_file(examples / "own-mesh.toml", {"grid_study": True, "mesh.resolution": resolution})
    plan = make_plan(case, allow_code=False)
    (study,) = plan.campaign.studies
    assert [plan.tasks[point].cells for point in study.levels.values()] == [1563, 8 * 1563, 64 * 1563]
