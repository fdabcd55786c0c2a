"""Designs, identities, limits and the order of work. Nothing is solved here."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from support.campaigns import write_toml
from support.tiny_furnace import TINY_FURNACE
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from furnacebase.contracts.run import Record
from furnacefoam import InputError
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._campaign.schedule import Schedule
from pyfoamtools._campaign.slurm.submit import waves
from pyfoamtools._campaign.strategies import make_plan


def plan(changes, case=TINY_PIPE):
    return make_plan(read_case_file(case, changes), allow_code=False)


def swept(sweep, case=TINY_PIPE):
    return [entry.values for entry in plan({"sweep": sweep}, case).campaign.points]


def test_a_grid_is_crossed_with_a_list_of_points():
    listed = [{"geometry": {"length_m": 3}}, {"gas.temperature_C": 200}]
    assert swept({"Re": np.array([1e4, 2e4]), "points": listed}) == [
        {"Re": Re, "geometry.length_m": length, "gas.temperature_C": gas}
        for Re in (1e4, 2e4)
        for length, gas in [(3, 100), (2, 200)]
    ]


@given(st.integers(2, 12), st.integers(0, 99))
def test_a_hypercube_has_one_point_in_each_stratum(samples, seed):
    ranges = {"Re": [1e4, 1e6], "gas.temperature_C": [100, 400]}
    points = swept({"hypercube": {"samples": samples, "seed": seed, "log": ["Re"], **ranges}})
    shares = [[math.log10(p["Re"] / 1e4) / 2, (p["gas.temperature_C"] - 100) / 300] for p in points]
    middles = (np.arange(samples)[:, None] + 0.5) / samples
    assert np.abs(np.sort(shares, axis=0) - middles).max() <= 0.5 / samples + 1e-5


def test_a_seed_decides_the_hypercube_and_whole_numbers_stay_whole():
    def design(seed):
        cube = {"samples": 6, "seed": seed, "velocity_m_s": [30, 90], "geometry.tiers": [1, 2]}
        return swept({"hypercube": cube}, TINY_FURNACE)

    assert design(1) == design(1) != design(2)
    assert sorted(point["geometry.tiers"] for point in design(1)) == [1, 1, 1, 2, 2, 2]


@pytest.mark.parametrize(
    "same",
    [
        {"Re": 20_000.0},
        {"gas.intensity": 0.05},
        {"title": "x"},
        {"sweep.Re": [2e4, 20_000]},
        {"solver.keep_times": True},
    ],
)
def test_the_way_of_writing_does_not_change_a_point(same):
    assert plan(same).tasks.keys() == plan({}).tasks.keys()


@pytest.mark.parametrize(
    ("change", "remeshes"),
    [
        ({"Re": 20_001}, False),
        ({"gas.intensity": 0.06}, False),
        ({"solver.tolerance": 0.004}, False),
        ({"model.prandtl_turbulent": 0.9}, False),
        ({"geometry.length_m": 2.001}, True),
        ({"mesh.resolution": 0.51}, True),
    ],
)
def test_any_input_makes_another_point(change, remeshes):
    [before], [after] = plan({}).tasks.values(), plan(change).tasks.values()
    assert before.id != after.id
    assert (before.mesh != after.mesh) == remeshes


def test_a_users_mesh_counts_by_its_content_not_its_place(examples, tmp_path):
    def points(folder, ending):
        folder.mkdir()
        (folder / "own-mesh.msh").write_bytes((examples / "own-mesh.msh").read_bytes() + ending)
        (folder / "case.toml").write_bytes((examples / "own-mesh.toml").read_bytes())
        return set(plan({}, folder / "case.toml").tasks)

    first = points(tmp_path / "a", b"")
    assert first == points(tmp_path / "b", b"")
    assert first.isdisjoint(points(tmp_path / "c", b"\n"))


@pytest.mark.parametrize(
    ("level", "resolutions"), [("fine", [0.25, 0.5, 1]), ("medium", [0.5, 1, 2]), ("coarse", [1, 2, 4])]
)
def test_a_grid_study_steps_from_the_sweeps_own_mesh(level, resolutions):
    options = {"grid_level": level, "grid_ratio": 2, "grid_point": {"Re": 31_000}}
    found = plan({"grid_study": True, "campaign": options, "mesh.resolution": 1, "sweep.Re": [2e4, 3e4, 5e4]})
    [study] = found.campaign.studies
    specs = [found.tasks[point].spec for point in study.levels.values()]
    assert [(spec.Re, spec.mesh.resolution) for spec in specs] == [(3e4, r) for r in resolutions]
    assert len(found.tasks) == 5


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sweep.Re": []}, "sweep.Re = .*at least one"),
        ({"sweep.Re": [1e4, -1]}, "Re = -1"),
        ({"sweep.geometry.lenght_m": [1]}, "did you mean 'length_m'"),
        ({"sweep": {"Re": [1e4], "points": [{"Re": 2e4}]}}, "Re is swept twice"),
        (
            {"gas.medium": "flue", "sweep.gas.fuel": [{"CH4": 1}, {"tar": 1}]},
            r"the case \(with \[sweep\]\): .*tar",
        ),
        ({"sweep.kind": ["own-mesh"]}, "one kind"),
        ({"sweep.points": [1]}, "list of tables"),
        ({"sweep.Re": [1e4], "Re": 5e4}, "set sweep.Re instead"),
        ({"sweep.hypercube": {"samples": 3, "Re": [2, 1]}}, "low < high"),
        (
            {"sweep.hypercube": {"samples": 10**12, "Re": [1, 2]}},
            "1,000,000,000,000 points.*campaign.max_points",
        ),
        ({"sweep.Re": [1e4, 2e4], "campaign.max_points": 1}, "2 points, past the limit of 1"),
        ({"campaign.max_cells": 10}, "cells, past the limit of 10"),
        ({"grid_study": True, "campaign.grid_ratio": 1.2}, "grid_ratio = 1.2"),
        ({"grid_study": True, "mesh.resolution": 0.1}, "the grid study's coarse level"),
        ({"grid_study": True, "campaign.grid_point.Re": 1}, "not swept"),
        ({"grid_studdy": True}, "did you mean 'grid_study'"),
        ({"heating.initial_C": 20}, "heating.* is missing"),
        ({"kind": "forging"}, "furnacefoam calc"),
    ],
)
def test_bad_input_is_refused_before_the_folder_is_made(changes, message, tmp_path):
    with pytest.raises(InputError, match=message):
        furnacefoam.run(TINY_PIPE, tmp_path / "run", overrides=changes)
    assert not (tmp_path / "run").exists()


def test_without_openfoam_nothing_is_begun(cli_without_openfoam, tmp_path):
    done = cli_without_openfoam("run", write_toml(tmp_path / "pipe.toml", TINY_PIPE), "-o", tmp_path / "run")
    assert (done.returncode, (tmp_path / "run").exists()) == (1, False)
    assert done.stderr.startswith("error: OpenFOAM was not found on PATH")


def test_a_dry_run_lists_points_and_meshes_and_writes_nothing(cli, tmp_path):
    case = TINY_PIPE | {"sweep": {"Re": [1e4, 2e4, 3e4], "geometry.length_m": [2, 20]}}
    answer = json.loads(
        cli(
            "run", write_toml(tmp_path / "pipe.toml", case), "-o", tmp_path / "run", "--dry-run", "--json"
        ).stdout
    )
    assert (len(answer["points"]), [mesh["points"] for mesh in answer["meshes"]]) == (6, [3, 3])
    assert 0 < answer["core_hours"] == pytest.approx(sum(point["core_hours"] for point in answer["points"]))
    assert not (tmp_path / "run").exists()


@pytest.fixture
def tasks(tmp_path):
    study = {"grid_study": True, "mesh.resolution": 0.8, "sweep.velocity_m_s": [30, 50, 80, 110]}
    return plan(study, TINY_FURNACE).unsolved(tmp_path, {})


def test_waves_go_from_coarse_to_fine_and_then_outwards(tasks):
    found = [
        [(round(t.spec.mesh.resolution, 2), t.spec.velocity_m_s) for t in wave] for wave in waves(tasks, {})
    ]
    assert found == [[(0.41, 110)], [(0.57, 110)], [(0.8, 80)], [(0.8, 110), (0.8, 50), (0.8, 30)]]


@pytest.mark.parametrize("cores", [1, 2, 7])
def test_a_schedule_keeps_within_its_cores_and_builds_each_mesh_once(tasks, cores):
    schedule, busy, done = Schedule(tasks, {}, meshes=[]), [], []
    while schedule.unfinished:
        busy += schedule.take(cores - sum(order.ranks for order in busy))
        assert 1 <= sum(order.ranks for order in busy) <= cores
        done.append(order := busy.pop(0))
        task = order.task
        if order.meshing:
            schedule.mesh_built(task.mesh)
        else:
            schedule.finished(
                task, Record(hash=task.hash, inputs=task.inputs, mesh=task.mesh, state="converged")
            )
    assert sorted(order.task.mesh for order in done if order.meshing) == sorted({task.mesh for task in tasks})
    solved = [order for order in done if not order.meshing]
    assert sorted(order.task.id for order in solved) == sorted(task.id for task in tasks)
    assert all(order.start for order in solved[2:])
    assert (max(order.ranks for order in solved) > 1) == (cores > 1)
