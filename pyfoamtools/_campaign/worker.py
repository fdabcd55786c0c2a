"""A process that builds meshes and solves points for a local `run`, one after another.

It keeps its imports from point to point, is deaf to the terminal's Ctrl-C, and never outlives its driver.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Self

import psutil

from furnacebase.contracts.run import Record
from pyfoamtools._campaign import work
from pyfoamtools._campaign.identity import Task
from pyfoamtools._point.mpi import SIDE_BY_SIDE

LOG = "log.workers"
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Order:
    """Build the task's mesh, or solve it."""

    task: Task
    meshing: bool = False
    allow_code: bool = False
    ranks: int = 1
    start: str | None = None


class Worker:
    """The driver's handle on one worker."""

    def __init__(self, directory: Path) -> None:
        self.log = directory / LOG
        self.connection, theirs = Pipe()
        with theirs, self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-c",
                    f"from {__name__} import serve; serve()",
                    directory,
                    str(theirs.fileno()),
                ],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=[theirs.fileno()],
                env={**SIDE_BY_SIDE, **os.environ, **ONE_THREAD},
                start_new_session=True,
            )

    def send(self, order: Order) -> None:
        with suppress(OSError):  # `receive` tells of a worker that has died
            self.connection.send(order)

    def receive(self) -> Record | work.Failure | None:
        """A point's record, None for a mesh that was built, or what went wrong."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self.kill()
            return work.Failure(
                f"its worker process died with status {self.process.returncode}; see {self.log}"
            )

    def ask_to_stop(self) -> None:
        self.process.terminate()

    def kill(self) -> None:
        """End it, and whatever it has started."""
        if self.process.returncode is None:
            _kill_group(self.process.pid)
            self.process.wait()
        if self.process.stdin:
            self.process.stdin.close()
        self.connection.close()


class Workers:
    """Those of one `run`. They last through all its rounds, and no process is left after it."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._started: list[Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._started:
            worker.kill()

    def idle(self, busy: Container[Worker]) -> Worker:
        """A living one that has no order, or else a new one."""
        for worker in self._started:
            if worker not in busy and worker.process.poll() is None:
                return worker
        self._started.append(Worker(self.directory))
        return self._started[-1]


def _kill_group(leader: int) -> None:
    """MPI ranks and solvers lead process groups of their own, so they are found by descent."""
    with suppress(psutil.Error):
        for child in psutil.Process(leader).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def serve() -> None:
    """The worker's side."""
    directory, connection = Path(sys.argv[1]), Connection(int(sys.argv[2]))
    os.set_inheritable(connection.fileno(), False)
    asked = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: asked.set())
    threading.Thread(target=_die_with_driver, args=(os.dup(0),), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    with suppress(EOFError, ConnectionError):
        while True:
            connection.send(_carry_out(connection.recv(), directory, asked))


def _carry_out(order: Order, directory: Path, asked: threading.Event) -> Record | work.Failure | None:
    if order.meshing:
        return work.make_mesh(directory, order.task, allow_code=order.allow_code)
    return work.refusal(directory, order.task) or work.solve(
        directory,
        order.task,
        ranks=order.ranks,
        start=order.start,
        allow_code=order.allow_code,
        stop_reason=lambda _: "interrupted" if asked.is_set() else None,
    )


def _die_with_driver(lifeline: int) -> None:
    """Nothing is ever written to the lifeline: it ends when the driver does, however that dies."""
    os.read(lifeline, 1)
    _kill_group(os.getpid())
