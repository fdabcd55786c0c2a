"""A strategy that chooses each point from the results so far. `test_slurm.py` runs it on the cluster."""

import pytest
from support import secant
from support.campaigns import alphas, launches
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from pyfoamtools._campaign import run, strategies

pytestmark = pytest.mark.openfoam


@pytest.fixture(autouse=True)
def searching(monkeypatch):
    monkeypatch.setattr(strategies, "STRATEGIES", [secant.propose])


def test_it_reaches_its_target_and_resumes_between_rounds(tmp_path, monkeypatch):
    def killed(plan, directory):
        raise KeyboardInterrupt

    assert len(furnacefoam.estimate(TINY_PIPE, tmp_path).points) == 1
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run, "next_round", killed)
        furnacefoam.run(TINY_PIPE, tmp_path, report=False)
    assert [point["solved"] for point in furnacefoam.estimate(TINY_PIPE, tmp_path).points] == [True, False]
    result = furnacefoam.run(TINY_PIPE, tmp_path, report=False)
    assert len(alphas(result)) == len(result.correlations["all"].points) == 3
    assert alphas(result)[-1] == pytest.approx(secant.TARGET, rel=0.01)
    assert alphas(furnacefoam.run(TINY_PIPE, tmp_path, report=False)) == alphas(result)
    assert [len(launches(case)) for case in tmp_path.glob("points/*")] == [1, 1, 1]


def test_a_point_that_does_not_converge_ends_it(tmp_path):
    result = furnacefoam.run(TINY_PIPE, tmp_path, overrides={"solver.max_iterations": 5}, report=False)
    assert list(result.states.values()) == ["unconverged"]
