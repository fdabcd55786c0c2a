"""Campaigns on users' cases, against exact solutions and against OpenFOAM run by hand."""

import shutil
from itertools import pairwise

import pytest
from support.campaigns import launches, times
from support.strip import pohlhausen, strip
from support.tutorials import Tutorial, own_heat_rates, snapshot

import furnacefoam
from furnacefoam import InputError
from postproc.internal import errors
from pyfoamtools._campaign import work
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.strategies import make_plan

pytestmark = pytest.mark.openfoam
REGIONS = ["bottomWater", "topAir", "heater", "leftSolid", "rightSolid"]
SPLITTING = ["topoSet", "splitMeshRegions -cellZones -overwrite"]
SPLITTING += [f"changeDictionary -region {region}" for region in REGIONS]


def solve(case, directory, *, ranks=1, stop=False):
    """One point in this process, as a worker would. With `stop`, it is stopped after its first steps."""
    (task,) = make_plan(read_case_file(case, {}), allow_code=False).tasks.values()
    path = directory / "points" / task.id
    if not (directory / "meshes" / task.mesh).exists():
        assert work.make_mesh(directory, task, allow_code=False) is None

    def reason(gained):
        return "interrupted" if gained and stop else None

    return work.solve(directory, task, ranks=ranks, start=None, stop_reason=reason), path


def own_case(tutorial, patch, entries, **keys):
    case = {"folder": str(tutorial.path), "patch": patch, "t_ref_C": 27, "length_m": 1, "set": entries}
    return {"kind": "own-case", "case": case | keys}


def by_hand(tutorial):
    """A copy, for OpenFOAM alone to solve, with the cure for the viscous term of conda-forge's v2412."""
    tutorial.path = shutil.copytree(tutorial.path, tutorial.path.with_name("by-hand"))
    for path in tutorial.path.glob("system/**/fvSolution"):
        tutorial.append(path.relative_to(tutorial.path), "cache { grad(U); }")
    return tutorial


def test_the_example_gives_the_laminar_plates_law_and_its_grid_error(tmp_path):
    folder, keys = tmp_path / "полоса 1", {"sweep__velocity_m_s": [2, 8], "mesh__resolution": 0.7}
    case = strip(folder, grid_study=True, **keys)
    before = snapshot(folder)
    result = furnacefoam.run(case, tmp_path / "моя печь", cores=1)
    assert result.errors == [] and snapshot(folder) == before
    rows, grid = result.results, result.grid.iloc[0]
    assert rows.Re.tolist() == pytest.approx([2 * 0.1 / 1.51e-5, 8 * 0.1 / 1.51e-5], rel=0.01)  # air at 20 °C
    assert rows.Nu.tolist() == pytest.approx(pohlhausen(rows.Re, rows.Pr).tolist(), rel=0.03)
    assert result.correlations["all"].n == pytest.approx(0.5, abs=0.02)
    assert (rows.energy_imbalance < 0.01).all() and (rows.iterations < 2000).all()
    assert [grid.cells_coarse, grid.cells_medium, grid.cells_fine] == [18 * 11, 25 * 15, 35 * 21]
    assert grid.gci < 0.05
    turbulent = result.correlations["all"].model_copy(deep=True)
    turbulent.origin["turbulence"] = "kEpsilon"
    assert "solving the case with another model" in errors(turbulent)
    assert not [warning for warning in result.warnings if "incomplete" in warning or "ParaView" in warning]
    assert "rhoSimpleFoam, steady" in result.report.read_text()


def test_more_iterations_continue_an_unconverged_point(tmp_path):
    case = strip(tmp_path / "case", mesh__resolution=0.4, solver__max_iterations=7)
    short = solve(case, tmp_path / "parts")[0].result
    assert (short.status, short.iterations) == ("unconverged", 7) and "still moves" in short.message
    case["solver"]["max_iterations"] = 500
    ended, path = solve(case, tmp_path / "parts")
    whole = solve(case, tmp_path / "whole")[0].result
    assert [attempt.outcome for attempt in ended.attempts] == ["unconverged", "converged"]
    assert launches(path)[1][0] == 8 and times(path) == [0, ended.result.iterations]
    assert ended.result.zones[0].Nu == pytest.approx(whole.zones[0].Nu, rel=1e-3)


def test_a_wall_that_the_mesh_lacks_is_bad_input(tmp_path):
    with pytest.raises(InputError, match=r"case\.patch strap is no patch.*did you mean 'strip'"):
        furnacefoam.run(strip(tmp_path / "case", case__patch="strap"), tmp_path / "out", cores=1)


def test_forced_convection(tmp_path):
    """The case has a `wallHeatFlux` of its own, and its wall is named by a pattern."""
    tutorial = Tutorial("../compressible/rhoSimpleFoam/squareBend", tmp_path / "case")
    tutorial.append("0/T", 'boundaryField { "(?i).*walls" { type fixedValue; value uniform 1000; } }')
    tutorial.append("system/controlDict", '#remove functions\nfunctions { #include "wallHeatFlux" }')
    tutorial.mesh(coarser=5)
    entries = {"0/T:boundaryField/walls/value": "uniform 700", "system/controlDict:endTime": 23}
    entries["0/U:boundaryField/inlet/massFlowRate"] = "constant {0.001 * velocity_m_s}"
    case = own_case(tutorial, "wall", entries, t_ref_C=726.85) | {"velocity_m_s": 50}
    result = solve(case, tmp_path / "out")[0].result
    by_hand(tutorial).append("0/T", 'boundaryField { "(?i).*walls" { value uniform 700; } }')
    tutorial.append("0/U", "boundaryField { inlet { massFlowRate constant 0.05; } }")
    expected = own_heat_rates(tutorial.solve("rhoSimpleFoam", end=23, every=23).path)["23", "walls"]
    assert result.zones[0].heat_rate_W == pytest.approx(expected, rel=1e-3) and expected > 0
    assert result.status == "unconverged"  # though α is flat at its peak, near iteration 18


def test_radiation(tmp_path):
    tutorial = Tutorial("buoyantSimpleFoam/hotRadiationRoom", tmp_path / "case").mesh(coarser=5)
    case = own_case(tutorial, ["box", "floor"], {"system/controlDict:endTime": 10})
    zones = {zone.zone: zone for zone in solve(case, tmp_path / "out")[0].result.zones}
    expected = own_heat_rates(by_hand(tutorial).solve("buoyantSimpleFoam", end=10).path)
    for name in ("box", "floor"):
        assert zones[name].heat_rate_W == pytest.approx(expected["10", name], rel=1e-3)
    box = zones["box"]
    assert box.extras["radiative_heat_rate_W"] < box.extras["convective_heat_rate_W"] < 0
    convection = box.alpha_W_m2K * box.area_m2 * (300.15 - 500)
    assert convection == pytest.approx(box.extras["convective_heat_rate_W"])


def test_several_regions(tmp_path):
    tutorial = Tutorial("chtMultiRegionFoam/multiRegionHeater", tmp_path / "case")
    entries = {"system/heater/changeDictionaryDict:T/internalField": "uniform 400"}
    entries |= {"system/controlDict:adjustTimeStep": False, "system/controlDict:endTime": 0.005}
    case = own_case(tutorial, "topAir_to_heater", entries, prepare=["blockMesh", *SPLITTING])
    with pytest.raises(InputError, match=r"case\.region: bottomWater, topAir$"):
        furnacefoam.estimate(case)
    case["case"]["region"] = "topAir"
    result = solve(case, tmp_path / "out", ranks=2)[0].result
    by_hand(tutorial).mesh().run(*SPLITTING)
    tutorial.append("0/heater/T", "internalField uniform 400;")
    steps = "adjustTimeStep no; deltaT 0.001;"
    tutorial.solve("chtMultiRegionFoam", end=0.005, every=5, control=steps, regions=["topAir"])
    expected = own_heat_rates(tutorial.path)["0.005", "topAir_to_heater"]
    assert result.zones[0].heat_rate_W == pytest.approx(expected, rel=1e-3) and expected < 0
    assert not [warning for warning in result.warnings if "ranks" in warning]


def test_a_transient_case_unbroken_and_stopped_between_its_writes(tmp_path):
    """OpenFOAM's restart is not exact, so the stopped run is set beside one that is restarted by hand."""
    tutorial = Tutorial("buoyantPimpleFoam/hotRoom", tmp_path / "case").mesh(coarser=3)
    entries = {"0/T:boundaryField/floor/value": "uniform 320", "system/controlDict:writeControl": "runTime"}
    entries["system/controlDict:writeInterval"] = 50
    case = own_case(tutorial, "floor", entries) | {"solver": {"end_time_s": 400}}
    unbroken = solve(case, tmp_path / "unbroken")[0].result
    assert (unbroken.time, unbroken.iterations, unbroken.status) == ("400", 200, "unconverged")
    stopped, path = solve(case, tmp_path / "stopped", stop=True)
    assert stopped.state == "interrupted" and 0 < stopped.iteration < 200
    resumed = solve(case, tmp_path / "stopped")[0].result
    assert (resumed.time, resumed.iterations) == ("400", 200)

    by_hand(tutorial).append("0/T", "boundaryField { floor { value uniform 320; } }")
    for result, starts in (
        (unbroken, [0]),
        (resumed, times(path / "postProcessing/furnacefoam_wallHeatFlux")),
    ):
        shutil.rmtree(tutorial.path / "postProcessing", ignore_errors=True)
        for start, end in pairwise([*starts, 400]):
            control = f"deltaT 2; startTime {start}; writeControl runTime;"
            tutorial.solve("buoyantPimpleFoam", end=end, every=end - start, control=control)
        expected = own_heat_rates(tutorial.path)["400", "floor"]
        assert result.zones[0].heat_rate_W == pytest.approx(expected, rel=1e-3)


def test_an_incompressible_case_asks_for_its_properties_and_conducts_as_fourier_says(tmp_path):
    """A hot ceiling stirs nothing. The tutorial has ν = 1e-5 m²/s and Pr = 0.7, and is 5 m high."""
    tutorial = Tutorial("buoyantBoussinesqSimpleFoam/hotRoom", tmp_path / "case").mesh(coarser=5)
    entries = {"0/T:boundaryField/ceiling/value": "uniform 310", "constant/transportProperties:beta": 0}
    entries |= {"constant/turbulenceProperties:simulationType": "laminar"}
    entries |= {"system/fvSolution:relaxationFactors/equations/T": 1}
    case = own_case(tutorial, "floor", entries, t_ref_C=36.85, length_m=5)
    with pytest.raises(InputError, match=r"give case\.density_kg_m3"):
        furnacefoam.estimate(case)
    case["case"] |= {"density_kg_m3": 1.2, "heat_capacity_J_kgK": 1000}
    result = solve(case, tmp_path / "out")[0].result
    assert result.status == "converged" and result.zones[0].Nu == pytest.approx(1, rel=1e-3)
    assert result.zones[0].heat_rate_W == pytest.approx(1200 * 1e-5 / 0.7 * 100 * 10 / 5, rel=1e-3)
