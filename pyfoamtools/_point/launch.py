"""A solver running under PyFoam."""

import io
import logging
import re
import shlex
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil
from PyFoam.Execution import FoamThread
from PyFoam.Execution.BasicRunner import BasicRunner
from PyFoam.Infrastructure import Logging

from furnacebase.foam.installation import OpenFoam, fatal_error

RESIDUAL = re.compile(r"Solving for (\w+), Initial residual = ([^,]+),")
DIVERGENCE = re.compile(
    r"sigFpe::sigHandler|Negative initial temperature|Maximum number of iterations|= -?nan"
)
SIGFPE = 8

# PyFoam keeps a log of its own in the home directory, which a cluster's nodes may not be able to write.
Logging._definedLoggers.append("general")
logging.getLogger("general").addHandler(logging.NullHandler())
logging.getLogger("general").propagate = False
# Its cure for macOS sets LD_LIBRARY_PATH in this process, and so gives conda's libraries to other programs.
FoamThread.shellExecutionPrefix = partial(FoamThread.shellExecutionPrefix, sys.platform == "darwin")


class SolverRun(BasicRunner):
    """PyFoam reads the solver's output in a thread of its own, so the caller is free to watch the fields.

    If Python is killed, the solver follows at its next line of output, by SIGPIPE.
    """

    def __init__(self, openfoam: OpenFoam, command: Sequence[str], case: Path, log: Path) -> None:
        """`case` must be a plain path: PyFoam hands the command to a shell unquoted."""
        settings = [f"{name}={value}" for name, value in openfoam.variables.items()]
        words = map(shlex.quote, ["env", *settings, *command])
        # Not from inside the case: if it is a link, mpirun would hand its real, awkward path to the solver.
        argv = ["cd", str(case.parent), "&&", "exec", *words, "-case", str(case)]
        super().__init__(argv=argv, silent=True, server=False, noLog=True, writeState=False, logname="solver")
        self.run.daemon = True  # it idles for seconds after the solver has ended
        self.residuals: dict[int, dict[str, float]] = {}
        self.is_up = False
        """Whether the solver has got past starting MPI."""
        self.write_error: OSError | None = None
        self._log = log.open("a", encoding="utf-8")
        self._tail: list[str] = []
        self._reader = threading.Thread(target=self.start, daemon=True)

    def __enter__(self) -> "SolverRun":
        self._reader.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._end()
        with suppress(OSError):
            self._log.close()

    @property
    def iteration(self) -> int:
        """The iteration in progress."""
        return int(self.nowTime or 0)

    def wait(self, seconds: float) -> bool:
        """Wait a while; whether the solver has ended."""
        self._reader.join(seconds)
        return not self._reader.is_alive()

    def fault(self) -> str | None:
        """Why the ended solver failed, or None. PyFoam's own verdict passes a killed solver."""
        status = self.run.run.wait()
        if status == 0 and self.endSeen:
            return None
        if error := fatal_error("\n".join(self._tail)):
            return error
        return f"killed by signal {-status}" if status < 0 else f"ended early with exit status {status}"

    def diverged(self) -> bool:
        """Whether the ended solver failed by its numerics."""
        by_signal = self.run.run.wait() in (-SIGFPE, 128 + SIGFPE)
        return by_signal or any(DIVERGENCE.search(line) for line in self._tail)

    def getSolutionDirectory(self, archive: Any = None) -> Any:
        """PyFoam would parse the whole case, only to look for parameters that ours never have."""
        return _NoParameters()

    def lineHandle(self, line: str) -> None:
        if isinstance(self.run.output, io.FileIO):
            self.run.output = io.BufferedReader(self.run.output)  # PyFoam reads a byte at a time
        self._tail.append(line)
        self.is_up |= line.startswith("Create time")
        if found := RESIDUAL.search(line):
            self.residuals.setdefault(self.iteration, {}).setdefault(found[1], float(found[2]))
        try:
            self._log.write(line + "\n")
            if line.startswith("ExecutionTime"):
                self._tail.clear()
                self._log.flush()
        except OSError as error:
            self.write_error = OSError(error.errno, error.strerror, self._log.name)

    def _end(self) -> None:
        """End the solver and its ranks, if they still run."""
        while not hasattr(self.run, "run") and not self.wait(0.01):
            pass
        if self.wait(0):
            return
        with suppress(psutil.NoSuchProcess):
            leader = psutil.Process(self.run.run.pid)
            for process in [*leader.children(recursive=True), leader]:
                with suppress(psutil.NoSuchProcess):
                    process.terminate()
                    process.resume()
            if not self.wait(5):
                leader.kill()
        self.wait(5)


class _NoParameters:
    def getParametersFromFile(self) -> dict[str, str]:
        return {}
