"""Campaigns on the tiny pipe that a test can catch in the middle of a solve."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import tomli_w
from support.slurm import wait_until
from support.tiny_pipe import TINY_PIPE

from furnacebase.contracts.run import read_run
from furnacebase.foam.installation import find_openfoam
from furnacebase.reading.toml import with_overrides
from pyfoamtools._point.mpi import mpi_version

SOLVER = "rhoSimpleFoam"
LONG_PIPE = with_overrides(TINY_PIPE, {"solver.window": 600, "solver.max_iterations": 5000})
"""One point of over 300 iterations, with fields written at every 25th."""

EAGER_FOR_RANKS = """\
from pyfoamtools._campaign import run, starts
from furnacefoam._cli.app import main
run.available_cores, starts.MIN_CELLS_PER_RANK = lambda: 2, 50
main()
"""
BRAKE = """\
import fcntl, os, sys, time
fcntl.fcntl(0, fcntl.F_SETPIPE_SZ, 4096)
for line in sys.stdin:
    print(line, end="", flush=True)
    if line.startswith("Time =") and os.path.exists(sys.argv[1]):
        time.sleep(0.1 if int(line.split()[-1]) > 50 else 0)
"""


class Brake:
    """A folder for PATH in which, after 50 iterations, a slow reader of its log holds the solver back."""

    def __init__(self, folder):
        self.folder, self.lever = folder, folder / "on"
        folder.mkdir()
        self.lever.touch()
        (folder / "brake.py").write_text(BRAKE)
        reader = shlex.join([sys.executable, "-S", str(folder / "brake.py"), str(self.lever)])
        script = folder / SOLVER
        script.write_text(f'#!/bin/bash\nexec {shlex.quote(shutil.which(SOLVER))} "$@" > >(exec {reader})\n')
        script.chmod(0o755)

    def release(self):
        self.lever.unlink()


def stand_in(folder, name, text):
    """Write a shell script of this name, and return its folder."""
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(f"#!/bin/sh\n{text}\n")
    (folder / name).chmod(0o755)
    return folder


def need_pmi2():
    """For a test in which srun starts the ranks."""
    if "Open MPI" in mpi_version(find_openfoam()):
        pytest.skip("Open MPI does not speak srun's PMI-2; conda-forge's OpenFOAM has MPICH, which does")


def write_toml(path, data):
    path.write_text(tomli_w.dumps(data), encoding="utf-8")
    return path


def start_command(*arguments, first_on_path=None, ranks=False):
    """The command, as a terminal's foreground job. With `ranks`, even the tiny pipe is worth two."""
    program = (
        [sys.executable, "-c", EAGER_FOR_RANKS] if ranks else [Path(sys.executable).with_name("furnacefoam")]
    )
    path = os.pathsep.join(filter(None, [first_on_path and str(first_on_path), os.environ["PATH"]]))
    return subprocess.Popen(
        [*program, *map(str, arguments)],
        env=os.environ | {"PATH": path, "OMPI_MCA_mpi_yield_when_idle": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background pytest ignores it
    )


def case_with_fields(directory, within=""):
    """The first case in which the solver has written two times, once there is one."""
    return wait_until(lambda: next(directory.glob(f"points/*/{within}50/yPlus"), None)).parents[
        1 + bool(within)
    ]


def times(case):
    return sorted(int(path.name) for path in case.glob("[0-9]*"))


def record(case):
    return json.loads((case / "record.json").read_text())


def launches(case):
    """The iterations of each launch of the solver, by its log."""
    parts = (case / f"log.{SOLVER}").read_text().split("Starting time loop")[1:]
    return [[int(line[7:]) for line in part.splitlines() if line.startswith("Time = ")] for part in parts]


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


def living(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            found += [process] if process.is_running() and process.status() != psutil.STATUS_ZOMBIE else []
    return found


def alphas(result):
    """The whole load's α at each point of a run that went well."""
    assert result.errors == []
    return result.results.query("zone == 'all'").alpha_W_m2K.tolist()


def shown(section, directory):
    """The names of the tables and figures in one section of a report, which is far cheaper than the whole."""
    from postproc._report.sources import Sources

    return [block.name for block in section(Sources(read_run(directory))) if hasattr(block, "name")]
