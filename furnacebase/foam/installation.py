"""Finding OpenFOAM, and running its utilities."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from furnacebase.errors import RunError

INSTALL = (
    "load your OpenFOAM (module load, or source its etc/bashrc), "
    "or on Debian and Ubuntu: apt-get install openfoam openmpi-bin"
)
PACKAGED_PROJECT = Path("/usr/share/openfoam")


@dataclass(frozen=True)
class OpenFoam:
    """An installation that starts."""

    version: str
    """`v1912`, `v2412` for openfoam.com; `11`, `13`, `dev` for openfoam.org."""
    variables: Mapping[str, str]
    """What it needs beyond the user's environment."""

    @property
    def env(self) -> dict[str, str]:
        return {**os.environ, **self.variables}

    def run(self, args: Sequence[str | Path], case: Path) -> str:
        """Run a utility on a case and return its output, which is also kept there as `log.<utility>`."""
        log = case / f"log.{args[0]}"
        if shutil.which(args[0]) is None:
            raise RunError(f"OpenFOAM's {args[0]} is not on PATH; {INSTALL}")
        with plain_path(case) as plain, log.open("wb") as file:
            status = subprocess.run(
                [*args, "-case", plain],
                env={**self.env, "PWD": str(plain)},
                cwd=plain,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=subprocess.STDOUT,
                check=False,
            ).returncode
        output = log.read_text(errors="replace")
        if status:
            raise RunError(f"{args[0]} failed: {fatal_error(output) or f'exit status {status}'}; see {log}")
        return output


@cache
def find_openfoam() -> OpenFoam:
    """The OpenFOAM that is loaded, else the distribution's package."""
    if shutil.which("checkMesh") is None:
        raise RunError(f"OpenFOAM was not found on PATH; {INSTALL}")
    variables = {}
    if "WM_PROJECT_DIR" not in os.environ and (PACKAGED_PROJECT / "etc/controlDict").exists():
        variables["WM_PROJECT_DIR"] = str(PACKAGED_PROJECT)
    banner = subprocess.run(
        ["checkMesh", "-help"], env={**os.environ, **variables}, capture_output=True, text=True, check=False
    )
    found = re.search(r"Using: *OpenFOAM-?(\S*)(?: \((\d{4})\))?", banner.stdout)
    if not found:
        output = " ".join((banner.stdout + banner.stderr).split())[:300]
        raise RunError(f"OpenFOAM does not start ({output}); {INSTALL}")
    return OpenFoam(f"v{found[2]}" if found[2] else re.sub(r"^(\d{4})$", r"v\1", found[1]), variables)


def fatal_error(log: str) -> str:
    """The first lines of the fatal error in a log, or nothing."""
    found = re.search(r"FOAM FATAL (?:IO )?ERROR[^\n]*\n(.*?)(?:\n(?:\[\d+\])?\s*From |\Z)", log, re.DOTALL)
    return " ".join(re.sub(r"\[\d+\]", "", found[1]).split())[:300] if found else ""


def is_plain(path: Path) -> bool:
    """Whether OpenFOAM and a shell both take this absolute path as it is."""
    return re.fullmatch(r"[\w/.+-]+", str(path), re.ASCII) is not None


@contextmanager
def plain_path(directory: Path) -> Iterator[Path]:
    """The directory, or a temporary link to it if its path holds spaces or other awkward characters."""
    directory = directory.resolve()
    if is_plain(directory):
        yield directory
        return
    parent = None if is_plain(Path(tempfile.gettempdir())) else "/tmp"
    with tempfile.TemporaryDirectory(prefix="furnacefoam-", dir=parent) as scratch:
        link = Path(scratch, "case")
        link.symlink_to(directory)
        yield link
