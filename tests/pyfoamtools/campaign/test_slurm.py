"""Campaigns on a real Slurm of one node."""

import json
import re
import shutil
from itertools import pairwise

import pytest
from support.campaigns import (
    LONG_PIPE,
    SOLVER,
    alphas,
    case_with_fields,
    launches,
    need_pmi2,
    record,
    shown,
    stand_in,
    write_toml,
)
from support.slurm import wait_until
from support.strip import pohlhausen, strip
from support.tiny_pipe import TINY_PIPE

import furnacefoam
from furnacefoam import InputError
from postproc._report.sections import search as sections
from postproc.internal import is_figure

pytestmark = [pytest.mark.openfoam, pytest.mark.xdist_group("slurm"), pytest.mark.usefixtures("cluster")]


def braked(brake):
    return [f'export PATH="{brake.folder}:$PATH"']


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

    jobs = cluster.facts(announced.split()[-1])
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


def test_each_round_of_a_search_submits_the_next_with_nobody_waiting(cluster, submit, meshed):
    search = {"vary": {"Re": [15_000, 60_000]}, "target": {"alpha_W_m2K": 30}, "tolerance": 0.03}
    first = submit(meshed, case := TINY_PIPE | {"search": search}, wait=False, max_jobs=1, memory_GB=0.5)
    wait_until(lambda: not cluster.jobs(), pause=1)
    points = furnacefoam.status(meshed).points
    assert len(first.states) == 2 < len(points)
    result = furnacefoam.run(case, meshed, report=False)
    assert (result.errors, result.warnings, len(result.states)) == ([], [], len(points))
    row = result.results.set_index(["point", "zone"]).loc[result.summary["search"]["point"], "all"]
    assert (row.Re, row.alpha_W_m2K) == (result.search["best"]["Re"], pytest.approx(30, rel=0.03))
    assert [name for name, value in row.items() if isinstance(value, float) and not is_figure(name)] == []
    assert shown(sections.search, meshed) == ["search", "search"]


def test_the_rounds_of_accuracy_are_followed(submit, meshed):
    case = TINY_PIPE | {"accuracy": 0.01, "campaign": {"max_cells": 400}}
    result = submit(meshed, case, points_per_job=2, memory_GB=0.5)
    assert (list(result.states.values()), result.accuracy["stopped_by"]) == (["converged"] * 3, "meshes")
    assert result.results.grid_uncertainty.max() == result.accuracy["reached"]


def test_a_users_case_is_prepared_by_its_script_and_solved_in_jobs(tmp_path):
    case = strip(tmp_path / "case", mesh__resolution=0.5, case__prepare=["./Allrun.pre"])
    (tmp_path / "case/Allrun.pre").write_text("#!/bin/sh\nblockMesh\necho $SLURM_JOB_ID > job\n")
    site = write_toml(tmp_path / "site.toml", {"memory_GB": 0.5})
    result = furnacefoam.run(case, tmp_path / "out", on="slurm", site=site, allow_code=True, report=False)
    (row,) = result.results.itertuples()
    assert row.status == "converged" and row.Nu == pytest.approx(pohlhausen(row.Re, row.Pr), rel=0.03)
    assert int((result.directory / row.case_dir / "job").read_text()) > 0


def test_a_job_continues_past_the_time_limit_that_it_was_granted(cluster, submit, meshed, brake, undisturbed):
    """The last job of an array of two is slow the first time that it runs, and gets a tenth of its time."""
    setup = [
        'if [ "$SLURM_ARRAY_TASK_ID/$SLURM_RESTART_COUNT" = 1/ ]; then',
        *braked(brake),
        "scontrol update JobId=${SLURM_ARRAY_JOB_ID}_1 TimeLimit=10; unset SLURM_JOB_END_TIME",
        "fi",
    ]
    sweep = LONG_PIPE | {"sweep": {"model.turbulence": ["kEpsilon", "kOmegaSST"]}}
    submit(meshed, sweep, wait=False, time_min=100, margin_s=592, setup=setup, memory_GB=0.5)
    cluster.drain()
    result = submit(meshed, sweep)
    assert alphas(result)[1] == pytest.approx(alphas(undisturbed)[0], rel=0.001)
    other, case = (meshed / name for name in result.results.case_dir.unique())
    assert [attempt["outcome"] for attempt in record(other)["attempts"]].count("converged") == 1
    outcomes = [attempt["outcome"] for attempt in record(case)["attempts"]]
    assert (outcomes[0], outcomes[-1]) == ("time-limit", "converged")
    before, after, *_ = launches(case)
    assert after[0] == before[-1] + 1


def test_a_shared_job_goes_on_with_only_the_point_that_needs_it(cluster, submit, meshed, brake, undisturbed):
    """One point of the two ends before the brake begins to hold."""
    short = {"model": {"turbulence": "kEpsilon"}, "solver": {"window": 6, "max_iterations": 6}}
    sweep = LONG_PIPE | {"sweep": {"points": [short, {"Re": 20_000}]}}
    setup = [f'[ -n "$SLURM_RESTART_COUNT" ] || {braked(brake)[0]}']
    submit(meshed, sweep, wait=False, points_per_job=2, time_min=10, margin_s=592, setup=setup)
    cluster.drain()
    ended, continued = (record(meshed / "points" / p["point"]) for p in furnacefoam.status(meshed).points)
    assert [attempt["outcome"] for attempt in ended["attempts"]].count("unconverged") == 1
    assert (continued["attempts"][0]["outcome"], continued["state"]) == ("time-limit", "converged")
    assert continued["result"]["zones"][0]["alpha_W_m2K"] == pytest.approx(alphas(undisturbed)[0], rel=0.001)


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


def test_points_share_a_job_on_a_whole_node(cluster, submit, meshed, tmp_path, monkeypatch):
    """With no mpirun, srun starts their ranks. Neither solver begins until both have been started."""
    need_pmi2()
    (tmp_path / "bin").mkdir()
    for name in ("srun", "squeue", "scontrol", "env", "checkMesh", "decomposePar", "reconstructPar"):
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))
    meet = f'touch "{tmp_path}/step-$SLURM_STEP_ID"; until [ -e "{tmp_path}/step-1" ]; do sleep 0.1; done'
    stand_in(tmp_path / "bin", SOLVER, f'PATH=/usr/bin; {meet}; exec "{shutil.which(SOLVER)}" "$@"')
    monkeypatch.setenv("SLURM_MPI_TYPE", "pmi2")
    sweep = TINY_PIPE | {"sweep": {"model.turbulence": ["kEpsilon", "kOmegaSST"]}}
    sweep["solver"] = {"window": 6, "max_iterations": 6}
    site = {"partition": "whole", "ranks": 2, "points_per_job": 2, "serial": {"partition": "main"}}
    result = submit(meshed, sweep, setup=[f'PATH="{tmp_path}/bin"'], **site)
    assert list(result.states.values()) == ["unconverged"] * 2
    jobs = cluster.facts(next(meshed.glob("slurm/furnacefoam-*")).name)
    assert [(job["Partition"], job["NumCPUs"]) for job in jobs] == [("whole", "4"), ("main", "1")]
    for case in meshed.glob("points/*"):
        [attempt] = record(case)["attempts"]
        assert (attempt["ranks"], attempt["core_seconds"] > 0) == (2, True)


def test_a_set_up_line_that_fails_is_the_points_message(submit, tmp_path, monkeypatch):
    """It is submitted from within an array's job, whose variables its own jobs must not take."""
    for name in ("SLURM_ARRAY_JOB_ID", "SLURM_ARRAY_TASK_ID", "SLURM_MEM_PER_CPU"):
        monkeypatch.setenv(name, "3")
    result = submit(tmp_path / "run", setup=["modul load openfoam/v2412", "echo went on"])
    [message] = result.results.message
    assert re.fullmatch(r".*`modul load openfoam/v2412` failed: .*modul: command not found", message)
    assert not list(tmp_path.glob("run/points/*/log.*"))


def test_a_job_whose_python_does_not_start_is_quoted(submit, meshed):
    result = submit(meshed, python="/no such/python")
    assert "not finished" in result.errors[0]
    assert "/no such/python: No such file" in result.errors[1]
    assert f"their logs are in {meshed / 'slurm'}" in result.warnings[-1]


def test_jobs_that_squeue_lost_sight_of_leave_their_points_alone(cluster, submit, meshed, tmp_path):
    submit(meshed, wait=False, partition="closed")
    (meshed / "slurm/submission.json").write_text("cut sh")
    lost = cluster.jobs()
    submit(meshed, wait=False, partition="closed")
    cluster("scontrol", "update", f"JobId={','.join(lost)}", "Partition=main")
    wait_until(lambda: not {*lost} & {*cluster.jobs()}, pause=0.5)
    assert not (meshed / "points").exists()
    assert furnacefoam.status(meshed).counts == {"queued": 1}
