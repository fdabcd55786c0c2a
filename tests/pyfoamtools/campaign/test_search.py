"""`[search]`: its decisions on results with a known best. `test_slurm.py` runs the whole chain."""

import math

import pytest
from support.manufactured import Bench
from support.tiny_furnace import TINY_FURNACE
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from furnacefoam import InputError

LENGTH, BORE = "geometry.length_m", "geometry.diameter_m"
PLANE = {LENGTH: [1, 3], BORE: [0.05, 0.15]}
TARGET = {"vary": {LENGTH: [1, 3]}, "target": {"Nu": 6}, "max_points": 8}


def hill(inputs):
    """Nu is 10 at x = 0.3, y = 0.6. With the unevenness at most 0.4 it is 10/e^0.09, at x = 0.6."""
    x, y = (inputs[LENGTH] - 1) / 2, (inputs[BORE] - 0.05) / 0.1
    return {"Nu": 10 * math.exp(-((x - 0.3) ** 2) - (y - 0.6) ** 2), "alpha_unevenness": 1 - x}


def rising(inputs):
    """Nu is 6 at a length of √6 m."""
    return {"Nu": inputs[LENGTH] ** 2}


def searching(search, **keys):
    return TINY_PIPE | {"search": search, **keys}


def designs(plan):
    return [trial.design for trial in plan.search.trials]


def test_a_target_is_met_and_the_sweep_and_its_studies_follow_there(tmp_path):
    case = searching(TARGET, sweep={"Re": [2e4, 3e4, 4e4]}, accuracy=0.05, model_study=True)
    plan = Bench(tmp_path, rising).run(case)
    best = plan.search.winner
    assert best.design[LENGTH] == pytest.approx(math.sqrt(6), rel=0.005)
    assert (plan.search.reached, len(plan.search.trials) <= 5) == (True, True)
    assert {plan.listed[trial.id]["Re"] for trial in plan.search.trials} == {4e4}
    assert [plan.listed[point] for point in plan.swept] == [
        {"Re": Re} | best.design for Re in (2e4, 3e4, 4e4)
    ]
    assert plan.accuracy.anchors == [study.point for study in plan.model_studies] == [best.id]


@pytest.mark.parametrize(
    ("limits", "most"), [({}, 10), ({"alpha_unevenness": {"max": 0.4}}, 10 / math.exp(0.09))]
)
def test_the_top_of_a_hill_is_found_within_its_limits(tmp_path, limits, most):
    search = {"vary": PLANE, "maximise": "Nu", "limits": limits, "max_points": 12}
    best = Bench(tmp_path, hill).run(searching(search), width=2).search.winner
    assert 0.98 * most <= best.figures["Nu"] <= most + 1e-9


def test_five_keys_and_a_swept_one_as_the_aim(tmp_path):
    """The shortest pipe with Nu of 5 or more has every other key at its highest, and is 5/4 m long."""
    others = {
        BORE: [0.05, 0.1],
        "Re": [2e4, 4e4],
        "gas.temperature_C": [150, 300],
        "load.temperature_C": [20, 40],
    }

    def formula(inputs):
        return {
            "Nu": inputs[LENGTH] * math.sqrt(math.prod(inputs[key] / low for key, (low, _) in others.items()))
        }

    search = {
        "vary": {LENGTH: [1, 3], **others},
        "minimise": LENGTH,
        "limits": {"Nu": [5, 99]},
        "max_points": 30,
    }
    best = Bench(tmp_path, formula).run(searching(search), width=3).search.winner
    assert 1.25 <= best.design[LENGTH] <= 1.25 * 1.05


@pytest.mark.parametrize(("width", "rounds"), [(1, [3, 1, 1]), (4, [4, 4, 4]), (50, [10, 5, 3])])
def test_a_round_fills_the_cores_but_leaves_half_the_points(tmp_path, width, rounds):
    search = {"vary": PLANE, "maximise": "Nu", "tolerance": 1e-6}
    (bench := Bench(tmp_path, hill)).run(searching(search), width=width, rounds=3)
    assert bench.rounds == rounds


def test_the_seed_decides_and_other_cores_resume_from_the_same_points(tmp_path):
    case, benches = searching({"vary": PLANE, "maximise": "Nu", "max_points": 6}), {}
    for name in "abc":
        (tmp_path / name).mkdir()
        benches[name] = Bench(tmp_path / name, hill)
    whole = designs(benches["a"].run(case))
    benches["b"].run(case, rounds=2)
    assert designs(benches["b"].run(case)) == whole
    assert designs(benches["c"].run(case, {"search.seed": 1}, rounds=1))[0] != whole[0]
    more = designs(benches["a"].run(case, {"search.max_points": 7}, width=8))
    assert (more[:6], len(more), len(benches["a"].records)) == (whole, 7, 7)
    changed = benches["a"].run(case, {"load.temperature_C": 50}, rounds=1)
    assert len(designs(changed)) == 3


@pytest.mark.parametrize("status", ["failed", "unconverged"])
def test_bad_points_do_not_end_it_and_are_never_the_best(tmp_path, status):
    bench = Bench(tmp_path, lambda inputs: status if not 2.2 < inputs[LENGTH] < 2.8 else rising(inputs))
    search = bench.run(searching(TARGET | {"max_points": 16})).search
    assert sum(trial.figures is None for trial in search.trials) >= 2
    assert search.winner.design[LENGTH] == pytest.approx(math.sqrt(6), rel=0.005)


def test_impossible_shapes_are_avoided_and_whole_keys_stay_whole(tmp_path):
    """A third tier would lie above this shaft."""
    search = {"vary": {"geometry.tiers": [1, 4]}, "maximise": "Nu"}
    plan = Bench(tmp_path, lambda inputs: {"Nu": inputs["geometry.tiers"]}).run(
        TINY_FURNACE | {"search": search}
    )
    assert sorted(design["geometry.tiers"] for design in designs(plan)) == [1, 2]
    assert plan.design == {"geometry.tiers": 2}


@pytest.mark.parametrize(
    ("keys", "best", "words"),
    [
        ({"search.target.Nu": 20}, {LENGTH: 3}, "misses the target by 55 %, and no design"),
        ({"search.limits.Pr.min": 2}, None, "none of its 8 points is within the limits"),
        ({"search.limits.circulation_ratio.min": 2}, None, "its points have no circulation_ratio"),
    ],
)
def test_what_cannot_be_reached_is_said(tmp_path, keys, best, words):
    plan = Bench(tmp_path, rising).run(searching(TARGET), keys)
    assert (plan.design, plan.search.reached, plan.search.ended) == (best, False, True)
    assert words in plan.search.outcome


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"search.maximise": "Nu"}, "exactly one of target, maximise and minimise"),
        ({"search.vary": {}}, "allowed: 1 to 5"),
        ({"search.vary": {LENGTH: [3, 1]}}, r"should be \[low, high\]"),
        ({"search.vary": {LENGTH: [-1, 3]}}, "should be greater than 0. That is an end of search.vary"),
        ({"search.vary": {"geometry.lenght_m": [1, 3]}}, "did you mean 'length_m'"),
        ({"search.target": {"alpha_W_m2": 30}}, "did you mean 'alpha_W_m2K'"),
        ({"search.limits.Nu": [9, 2]}, "min < max"),
        ({f"sweep.{LENGTH}": [1, 2]}, "both swept and varied"),
        ({LENGTH: 2}, "setting it does nothing"),
        ({"accuracy": 0.05, "campaign.max_cells": 200}, "two finer meshes"),
    ],
)
def test_bad_input_is_refused_before_any_work(keys, message, tmp_path):
    with pytest.raises(InputError, match=message):
        furnacefoam.run(searching(TARGET), tmp_path / "run", overrides=keys)
    assert not (tmp_path / "run").exists()


def test_the_dry_run_counts_every_point_that_may_follow():
    found = furnacefoam.estimate(searching(TARGET), cores=1)
    assert len(found.points) == 2
    assert found.core_hours == pytest.approx(8 / 2 * sum(point["core_hours"] for point in found.points))
    assert "up to 6 more designs" in str(found)
