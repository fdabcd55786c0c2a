"""Work on a user's file in a process of its own, since a damaged one can crash or hang its reader."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

Result = TypeVar("Result")


def apart(function: Callable[..., Result], *arguments: Any, timeout: float | None) -> Result:
    """What `function(scratch folder, *arguments)` returns. Its every failure is a ValueError."""
    with tempfile.TemporaryDirectory(prefix="furnacefoam-") as scratch:
        folder, nowhere = Path(scratch), subprocess.DEVNULL
        (folder / "job").write_bytes(pickle.dumps((function, arguments)))
        command = [sys.executable, "-P", "-Xutf8", "-m", __name__, scratch]
        process = psutil.Popen(command, cwd=folder, stdin=nowhere, stdout=nowhere, stderr=nowhere)
        try:
            process.wait(timeout)
        except psutil.TimeoutExpired:
            raise ValueError(f"reading it did not end within {timeout:.0f} s; it seems damaged") from None
        finally:
            with suppress(psutil.Error):
                for member in (*process.children(recursive=True), process):
                    member.kill()
                process.wait()
        if (folder / "error").exists():
            raise ValueError((folder / "error").read_text(encoding="utf-8"))
        if not (folder / "result").exists():
            raise ValueError("its reader stopped without a mesh; it is damaged, or a script that calls Exit")
        return pickle.loads((folder / "result").read_bytes())


def _work(folder: Path) -> None:
    try:
        function, arguments = pickle.loads((folder / "job").read_bytes())
        (folder / "result").write_bytes(pickle.dumps(function(folder, *arguments)))
    except (Exception, SystemExit) as error:  # the readers fail in every way on a damaged file
        reason = "".join(c if c.isprintable() else " " for c in str(error))[:600]
        (folder / "error").write_text(reason, encoding="utf-8")


if __name__ == "__main__":
    _work(Path(sys.argv[1]))
