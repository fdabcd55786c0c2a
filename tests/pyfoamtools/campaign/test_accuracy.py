"""`accuracy`: its decisions on results with a known limit, and the whole chain on a tiny pipe."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from support.campaigns import launches, shown
from support.manufactured import Bench
from support.tiny_furnace import TINY_FURNACE
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from furnacebase.nested import flatten, plain
from furnacefoam import InputError
from postproc._report.sections import accuracy
from pyfoamtools._campaign import run, worker

SWEEP = [2e4, 3e4, 5e4, 8e4]
PIPE = {key: value for key, value in TINY_PIPE.items() if key != "Re"} | {
    "accuracy": 0.05,
    "sweep": {"Re": SWEEP},
    "mesh": {"resolution": 1, "wall": "functions"},
}


def exact(inputs):
    return 0.02 * (inputs["Re"] or 1e3 * inputs["velocity_m_s"]) ** 0.8


def meshed(size, order=2):
    """Results whose error is `size(inputs)` at resolution 1."""
    return lambda inputs: {"Nu": exact(inputs) * math.exp(size(inputs) / inputs["mesh.resolution"] ** order)}


def refined(plan, key="Re"):
    return [(plan.listed[each.point][key], each.resolution) for each in plan.accuracy.refined]


def assert_honest(bench, plan):
    assert plan.accuracy.corrections
    for point, zones in plan.accuracy.corrections.items():
        corrected = zones["all"].factor * bench.records[point].result.zones[0].Nu
        error = math.log(corrected / exact(flatten(plan.tasks[point].inputs)))
        assert abs(error) <= zones["all"].uncertainty <= plan.accuracy.reached


def test_an_even_error_takes_two_finer_meshes_and_one_cheap_check(tmp_path):
    bench = Bench(tmp_path, meshed(lambda _: 0.08))
    plan = bench.run(PIPE)
    assert (bench.rounds, refined(plan)) == ([4, 3], [(8e4, 1.4), (2e4, 1.4), (8e4, 1.96)])
    factors = [zones["all"].factor for zones in plan.accuracy.corrections.values()]
    assert factors == pytest.approx([math.exp(-0.08)] * 4, rel=1e-5)
    assert plan.accuracy.stopped_by == "target"


def test_an_error_that_varies_with_re_takes_a_second_fine_point(tmp_path):
    bench = Bench(tmp_path, meshed(lambda inputs: 0.02 + 0.05 * math.log(8e4 / inputs["Re"])))
    plan = bench.run(PIPE)
    assert (2e4, 1.96) in refined(plan)
    assert {Re for Re, _ in refined(plan)} == {2e4, 8e4}
    assert plan.accuracy.reached <= 0.05
    assert_honest(bench, plan)


def test_it_refines_through_an_oscillation(tmp_path):
    bench = Bench(tmp_path, meshed(lambda inputs: 0.1 * math.cos(7 * math.log(inputs["mesh.resolution"]))))
    plan = bench.run(PIPE, {"campaign.max_cells": 10**6})
    assert len({resolution for _, resolution in refined(plan)}) > 3
    assert_honest(bench, plan)


def test_numeric_keys_share_a_ladder_and_models_do_not(tmp_path):
    def size(inputs):
        return 0.03 * inputs["geometry.length_m"] * (1 if inputs["model.turbulence"] == "kEpsilon" else -1)

    bench = Bench(tmp_path, meshed(size))
    keys = {"sweep.geometry.length_m": [1, 1.5, 2, 4], "sweep.model.turbulence": ["kEpsilon", "SSG"]}
    plan = bench.run(PIPE, keys | {"sweep.Re": SWEEP[::3]})
    assert [plan.listed[point]["geometry.length_m"] for point in plan.accuracy.anchors] == [2, 2]
    assert {length for length, _ in refined(plan, "geometry.length_m")} == {1, 2, 4}
    assert (len(plan.accuracy.corrections), plan.accuracy.stopped_by) == (16, "target")
    assert_honest(bench, plan)


def test_the_duty_is_checked_like_a_number(tmp_path):
    bench = Bench(tmp_path, meshed(lambda inputs: 0.002 * len(inputs["burners.on"] or [1, 2])))
    sweep = {"points": [{"velocity_m_s": 60}, {"velocity_m_s": 82}, {"velocity_m_s": 82, "burners.on": [2]}]}
    plan = bench.run(TINY_FURNACE | {"sweep": sweep, "accuracy": 0.2})
    assert len(plan.accuracy.anchors) == 1
    assert {each.point for each in plan.accuracy.refined} == {*plan.swept}
    assert_honest(bench, plan)


def test_a_budget_stops_it_and_a_larger_one_goes_on(tmp_path):
    bench = Bench(tmp_path, meshed(lambda _: 0.15, order=1))
    state = bench.run(PIPE, {"campaign.max_core_hours": 0.1}).accuracy
    assert (state.stopped_by, state.core_hours < 0.1 < state.core_hours + state.next_core_hours) == (
        "budget",
        True,
    )
    assert state.reached > 0.05
    assert "is not met" in state.outcome
    assert "Next would be Re = 80000" in state.outcome
    plan = bench.run(PIPE)
    assert len(bench.records) == len(plan.tasks)
    assert 1 / 5 < (plan.accuracy.core_hours - state.core_hours) / state.more_core_hours < 5
    assert_honest(bench, plan)
    state = bench.run(PIPE, {"campaign.max_core_hours": 1e-3}).accuracy
    assert (state.reached, state.refined, state.stopped_by) == (None, [], "budget")


@pytest.mark.parametrize(
    ("keys", "stop"), [({"campaign.max_cells": 2000}, "meshes"), ({"accuracy": 0.004}, "tolerance")]
)
def test_other_limits_are_named(tmp_path, keys, stop):
    bench = Bench(tmp_path, meshed(lambda _: 0.15))
    plan = bench.run(PIPE, keys)
    assert (plan.accuracy.stopped_by, plan.accuracy.next_core_hours is None) == (stop, stop == "tolerance")
    assert_honest(bench, plan)


def test_points_that_have_not_converged_enter_no_correction(tmp_path):
    def formula(inputs):
        bad = inputs["Re"] == 8e4 or inputs["mesh.resolution"] > 2
        return "unconverged" if bad else meshed(lambda _: 0.2)(inputs)

    plan = (bench := Bench(tmp_path, formula)).run(PIPE)
    assert (len(plan.accuracy.corrections), refined(plan)[-1]) == (3, (5e4, 2.744))
    assert plan.accuracy.stopped_by == "unconverged"
    assert_honest(bench, plan)


def test_the_dry_run_counts_the_meshes_that_are_sure_to_follow():
    plain_sweep, found = (furnacefoam.estimate(PIPE | {"accuracy": value}) for value in (None, 0.05))
    assert [step["counted"] for step in found.later] == [True, True, True, False]
    later = sum(step["core_hours"] for step in found.later[:3])
    assert found.core_hours == pytest.approx(plain_sweep.core_hours + later)
    assert "Re = 80000, mesh.resolution = 1.96" in str(found)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"accuracy": 5}, "accuracy = 5: should be less than 1"),
        ({"sweep.mesh.resolution": [1, 2]}, "cannot be swept"),
        ({"campaign.max_cells": 600}, "raise campaign.max_cells. That is one of the two finer meshes"),
    ],
)
def test_bad_input_is_refused_before_any_work(keys, message, tmp_path):
    with pytest.raises(InputError, match=message):
        furnacefoam.run(PIPE, tmp_path / "run", overrides=keys)
    assert not (tmp_path / "run").exists()


@pytest.mark.openfoam
def test_a_killed_campaign_resumes_and_a_finer_sweep_lies_in_its_band(tmp_path, monkeypatch):
    def killed(plan, directory):
        raise KeyboardInterrupt

    case = PIPE | {"sweep": {"Re": [3e4, 6e4]}, "mesh": TINY_PIPE["mesh"], "campaign": {"max_cells": 400}}
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run, "next_round", killed)
        furnacefoam.run(case, tmp_path, cores=1, report=False)
    senders, send = [], worker.Worker.send
    monkeypatch.setattr(worker.Worker, "send", lambda self, order: senders.append(self) or send(self, order))
    result = furnacefoam.run(case, tmp_path, cores=1, report=False)
    assert len(set(senders)) == 1 and senders[0].process.poll() is not None
    assert (result.errors, result.accuracy["outcome"] in result.warnings) == ([], True)
    assert {len(launches(point)) for point in tmp_path.glob("points/*")} == {1}
    assert json.dumps(plain(result.summary["accuracy"]))
    assert "so accuracy = 0.05 is not met" in str(result).splitlines()[0]
    assert shown(accuracy.correction, tmp_path) == ["corrections", "accuracy", "accuracy"]

    table, finest = (
        pd.read_csv(tmp_path / "results.csv"),
        pd.read_csv(tmp_path / "accuracy.csv").resolution.max(),
    )
    keys = {"accuracy": None, "campaign": {}, "mesh.resolution": 1.4 * finest}
    finer = furnacefoam.run(case, tmp_path, overrides=keys, cores=1, report=False).results
    for zone, fit in result.correlations.items():
        own, others = table[table.zone == zone], finer[finer.zone == zone]
        fitted = [fit.nusselt(row.Re, row.Pr) for row in own.itertuples()]
        assert fitted == pytest.approx(list(own.Nu * own.mesh_correction))
        assert [point["Nu_raw"] for point in fit.points] == pytest.approx(list(own.Nu))
        assert np.abs(np.log(others.Nu / fitted)).max() <= fit.grid_uncertainty
    assert not (tmp_path / "accuracy.csv").exists()
