"""Campaigns on a real Slurm of one node."""

import json
import re
import shutil
from itertools import pairwise
from pathlib import Path

import pytest
from support import secant
from support.campaigns import LONG_PIPE, SOLVER, alphas, case_with_fields, launches, record, write_toml
from support.slurm import one_node_cluster, wait_until
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from furnacefoam import InputError
from pyfoamtools._campaign import strategies

pytestmark = [pytest.mark.openfoam, pytest.mark.xdist_group("slurm")]


@pytest.fixture(scope="module")
def daemons(tmp_path_factory):
    with one_node_cluster(tmp_path_factory.mktemp("slurm")) as cluster:
        yield cluster


@pytest.fixture(autouse=True)
def cluster(daemons, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")  # other tests may be using the same cores
    for name, value in daemons.variables.items():
        monkeypatch.setenv(name, value)
    yield daemons
    daemons.clear()


@pytest.fixture
def submit(tmp_path):
    def submit(directory, case=LONG_PIPE, *, wait=True, **site):
        file = write_toml(tmp_path / "site.toml", site)
        return furnacefoam.run(case, directory, on="slurm", site=file, wait=wait, report=False)

    return submit


def braked(brake):
    return [f'export PATH="{brake.folder}:$PATH"']


def job_facts(cluster, name):
    """What the controller remembers of each job of this name."""
    lines = [line for line in cluster("scontrol", "--oneliner", "show", "job").splitlines() if name in line]
    return [dict(re.findall(r"(\w+)=(\S+)", line)) for line in lines]


def test_a_sweep_finishes_after_the_user_has_logged_out(cluster, start, cli, tmp_path, undisturbed):
    case_file = write_toml(tmp_path / "pipe.toml", TINY_PIPE)
    directory = tmp_path / "моя печь"
    site = {"partition": "main", "account": "heat", "ranks": 2, "max_jobs": 1, "memory_GB": 0.5}
    arguments = [
        "run",
        case_file,
        "-o",
        directory,
        "--on",
        "slurm",
        "--set",
        "sweep.Re=[20000, 25000, 30000]",
    ]
    arguments += ["--site", write_toml(tmp_path / "site.toml", site | {"options": {"comment": "pipes"}})]
    driver = start(*arguments)
    announced = driver.stderr.readline()
    assert "3 of 3 points to solve" in announced
    driver.kill()
    driver.wait()
    assert furnacefoam.status(directory).state == "running"
    wait_until(lambda: not cluster.jobs(), pause=1)
    assert furnacefoam.status(directory).counts == {"converged": 3}
    assert all((directory / name).exists() for name in ("results.csv", "correlations.json", "report.html"))

    jobs = job_facts(cluster, announced.split()[-1])
    assert sorted(job["NumCPUs"] for job in jobs) == ["1", "1", "2", "2", "2"]
    assert {(job["Account"], job["Comment"], job["JobState"]) for job in jobs} == {
        ("heat", "pipes", "COMPLETED")
    }
    spans = sorted((job["StartTime"], job["EndTime"]) for job in jobs)
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(spans))
    cases = list(directory.glob("points/*"))
    assert all("nProcs : 2" in (case / f"log.{SOLVER}").read_text() for case in cases)
    assert sum(bool(record(case)["attempts"][0]["start_from"]) for case in cases) == 2

    again = cli(*arguments, "--json")
    answer = json.loads(again.stdout)
    assert (again.returncode, answer["report"]) == (0, str(directory / "report.html"))
    assert answer["results"][0]["alpha_W_m2K"] == pytest.approx(alphas(undisturbed)[0], rel=0.01)
    assert len(list(directory.glob("slurm/furnacefoam-*"))) == 1


@pytest.mark.parametrize("wait", [False, True])
def test_each_round_submits_the_next_from_its_results(cluster, submit, meshed, monkeypatch, wait):
    monkeypatch.setattr(strategies, "STRATEGIES", [secant.propose])
    monkeypatch.setenv("PYTHONPATH", str(Path(secant.__file__).parents[1]))
    first = submit(meshed, TINY_PIPE, wait=wait, memory_GB=0.5)
    assert len(first.states) == (3 if wait else 1)
    wait_until(lambda: not cluster.jobs(), pause=1)
    points = furnacefoam.status(meshed).points
    assert [point["state"] for point in points] == ["converged"] * 3
    assert points[-1]["alpha_W_m2K"] == pytest.approx(secant.TARGET, rel=0.01)
    assert len(furnacefoam.load_correlations(meshed / "correlations.json")["all"].points) == 3


def test_a_job_continues_past_its_time_limit(submit, meshed, brake, undisturbed):
    """The last job of an array of two is slow, the first time that it runs."""
    setup = [f'[ "$SLURM_ARRAY_TASK_ID/$SLURM_RESTART_COUNT" != 1/ ] || {braked(brake)[0]}']
    sweep = LONG_PIPE | {"sweep": {"model.turbulence": ["kEpsilon", "kOmegaSST"]}}
    result = submit(meshed, sweep, time_min=10, margin_s=592, setup=setup)
    assert alphas(result)[1] == pytest.approx(alphas(undisturbed)[0], rel=0.001)
    other, case = (meshed / name for name in result.results.case_dir.unique())
    assert [attempt["outcome"] for attempt in record(other)["attempts"]].count("converged") == 1
    outcomes = [attempt["outcome"] for attempt in record(case)["attempts"]]
    assert (outcomes[0], outcomes[-1]) == ("time-limit", "converged")
    before, after, *_ = launches(case)
    assert after[0] == before[-1] + 1


def test_scancel_and_cancel_lose_nothing(cluster, submit, meshed, brake, undisturbed):
    submit(meshed, wait=False, setup=braked(brake))
    case = case_with_fields(meshed)
    assert furnacefoam.status(meshed).counts == {"running": 1}
    cluster.clear()
    status = furnacefoam.status(meshed)
    assert (status.state, status.counts) == ("stopped", {"interrupted": 1})

    submit(meshed, wait=False, setup=braked(brake))
    wait_until(lambda: len(launches(case)) == 2 and launches(case)[1], pause=0.2)
    status = furnacefoam.cancel(meshed)
    assert (status.state, status.counts, cluster.jobs()) == ("stopped", {"interrupted": 1}, [])

    assert alphas(furnacefoam.run(LONG_PIPE, meshed, report=False)) == pytest.approx(
        alphas(undisturbed), rel=0.001
    )
    _, second, third = launches(case)
    assert second[0] > 25
    assert third[0] == second[-1] + 1


def test_queued_jobs_hold_the_folder(cluster, submit, tmp_path):
    directory, sweep = tmp_path / "run", LONG_PIPE | {"sweep": {"Re": [2e4, 3e4, 4e4, 5e4]}}
    submit(directory, sweep, wait=False, partition="closed", max_array=2)
    jobs = cluster.jobs()
    assert (len(jobs), len({job.partition("_")[0] for job in jobs})) == (6, 5)
    assert not (directory / "meshes").exists()
    assert furnacefoam.status(directory).counts == {"queued": 4}

    submit(directory, sweep, wait=False, partition="closed")
    for other in (lambda: submit(directory), lambda: furnacefoam.run(sweep, directory)):
        with pytest.raises(InputError, match="is still working here"):
            other()
    assert furnacefoam.cancel(shutil.copytree(directory, tmp_path / "copy")).state == "stopped"
    assert sorted(cluster.jobs()) == sorted(jobs)
    assert (furnacefoam.cancel(directory).counts, cluster.jobs()) == ({"waiting": 4}, [])


def test_a_set_up_that_fails_is_pointed_to(submit, meshed):
    result = submit(meshed, setup=["echo no such module; exit 1"])
    assert "not finished" in result.errors[0]
    assert f"their logs are in {meshed / 'slurm'}" in result.warnings[-1]
    assert "no such module" in next(meshed.glob("slurm/*/*.out")).read_text()


@pytest.mark.parametrize(
    ("name", "site", "message"),
    [
        ("run", {"partition": "gpu"}, "Slurm refuses --partition=gpu.*[Ii]nvalid partition"),
        ("run", {"ranks": 64}, "Slurm refuses .*--ntasks=64"),
        ("run", {"partitoin": "main"}, "did you mean 'partition'"),
        ("run", {"account": "a\ntouch x"}, "account = "),
        ("run", {"options": {"time": 5}}, "options.time: furnacefoam sets this"),
        ("run", {"time_min": 1, "margin_s": 60}, "margin_s = 60"),
        ("100%j", {}, "Slurm misreads '%'"),
    ],
)
def test_bad_requests_are_refused_before_anything_is_written(cluster, submit, tmp_path, name, site, message):
    with pytest.raises(InputError, match=message):
        submit(tmp_path / name, **site)
    assert not (tmp_path / name).exists()
    assert cluster.jobs() == []


def test_the_users_own_site_file_is_the_default(tmp_path):
    (tmp_path / "config/furnacefoam").mkdir(parents=True)
    write_toml(tmp_path / "config/furnacefoam/site.toml", {"partition": "mine"})
    with pytest.raises(InputError, match=r"site\.toml: Slurm refuses --partition=mine"):
        furnacefoam.run(LONG_PIPE, tmp_path / "run", on="slurm")
