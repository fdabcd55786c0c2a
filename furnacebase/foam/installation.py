"""Finding OpenFOAM, and running its utilities."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from furnacebase.errors import RunError
from furnacebase.machine import output_of

INSTALL = (
    "load your OpenFOAM (module load, or source its etc/bashrc); or install one, by conda install -c "
    "conda-forge openfoam=2412, or on Debian and Ubuntu by apt-get install openfoam openmpi-bin"
)
CONDA_PREFIXES = (Path(__file__).parents[2] / ".openfoam", Path(sys.prefix))
"""Where `scripts/install` puts OpenFOAM, and Python's own environment, which need not be activated."""
ACTIVATE = "etc/conda/activate.d/openfoam_activate.sh"
PACKAGED = Path("/usr/bin")
PREFIX = "FURNACEFOAM_PREFIX"
"""The variable for the words that go before each of OpenFOAM's programs, such as a container's."""


@dataclass(frozen=True)
class OpenFoam:
    """An installation that starts."""

    version: str
    """`v1912`, `v2412` for openfoam.com; `11`, `13`, `dev` for openfoam.org."""
    variables: Mapping[str, str]
    """What it needs beyond the user's environment."""
    prefix: Sequence[str] = ()

    @property
    def env(self) -> dict[str, str]:
        return {**os.environ, **self.variables}

    def which(self, program: str) -> Path | None:
        found = shutil.which(program, path=self.env.get("PATH"))
        if self.prefix:
            said = output_of(*self.prefix, "sh", "-c", r'printf "\0"; command -v "$0" || true', program)
            found = said.rpartition("\0")[2].strip()  # a greeting may come first
        return Path(found) if found else None

    def beside(self, name: str) -> Path | None:
        """A program, if it lies in the folder of OpenFOAM's. A distribution has all its others there too."""
        found, known = self.which(name) if "/" not in name else None, self.which("checkMesh")
        return found if found and known and found.parent == known.parent else None

    def has_program(self, name: str) -> bool:
        """Whether it came with OpenFOAM: it lies beside the others, and is linked to OpenFOAM's library."""
        return _has_program(name, tuple(self.prefix), self.env.get("PATH", ""))

    def library(self, name: str) -> Path | None:
        """The file of an entry of `libs`, if that is installed with OpenFOAM."""
        folder = self.env.get("FOAM_LIBBIN") or (self.which("checkMesh") or Path()).parent.parent / "lib"
        file = Path(folder, f"lib{name.removeprefix('lib').removesuffix('.so')}.so")
        return file if re.fullmatch(r"\w{1,99}(\.so)?", name) and file.is_file() else None

    def without_code(self, home: Path) -> "OpenFoam":
        """One that compiles nothing and calls no shell. Its settings go into the empty folder `home`."""
        (home / ".OpenFOAM").mkdir()
        for name in ("controlDict", "configDict"):
            (home / ".OpenFOAM" / name).write_text("InfoSwitches { allowSystemOperations 0; }\n")
        return replace(self, variables={**self.variables, "HOME": str(home)})

    def run(
        self,
        args: Sequence[str | Path],
        case: Path,
        *,
        watch: Callable[[], None] | None = None,
        names_case: bool = True,
    ) -> str:
        """Run a utility on a case and return its output, which is also kept there as `log.<utility>`.

        `watch` is called now and then, and ends the utility by raising. A script takes no `-case`.
        """
        log = case / f"log.{Path(args[0]).name}"
        if names_case and self.which(str(args[0])) is None:
            raise RunError(f"OpenFOAM's {args[0]} is not on PATH; {INSTALL}")
        with (
            plain_path(case) as plain,
            log.open("wb") as file,
            subprocess.Popen(
                [*self.prefix, *args, *(["-case", str(plain)] if names_case else [])],
                env={**self.env, "PWD": str(plain)},
                cwd=plain,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=subprocess.STDOUT,
            ) as process,
        ):
            status = _wait(process, watch)
        output = log.read_text(errors="replace")
        if status:
            raise RunError(f"{args[0]} failed: {fatal_error(output) or f'exit status {status}'}; see {log}")
        return output


def _wait(process: subprocess.Popen, watch: Callable[[], None] | None) -> int:
    try:
        while watch and process.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
            watch()
        return process.wait()
    except BaseException:
        import psutil

        with suppress(psutil.Error):
            leader = psutil.Process(process.pid)
            for child in [*leader.children(recursive=True), leader]:
                with suppress(psutil.Error):
                    child.kill()
        raise


@cache
def _has_program(name: str, prefix: tuple[str, ...], path: str) -> bool:
    if not (found := OpenFoam("", {"PATH": path}, prefix).beside(name)):
        return False
    if prefix:
        return subprocess.run([*prefix, "grep", "-qF", "libOpenFOAM.", found], check=False).returncode == 0
    return b"libOpenFOAM." in found.read_bytes()


@cache
def find_openfoam() -> OpenFoam:
    """The one that is loaded; else conda's; else the newest with a wrapper; else the distribution's."""
    words = words_in(PREFIX)
    openfoam = OpenFoam("", {} if words else _variables(), words)
    if (program := openfoam.which("checkMesh")) is None:
        raise RunError(f"OpenFOAM was not found on PATH; {INSTALL}")
    variables, prefix = dict(openfoam.variables), program.resolve().parents[1]
    for project in () if words or openfoam.env.get("WM_PROJECT_DIR") else (prefix, prefix / "share/openfoam"):
        if (project / "etc/controlDict").exists():
            variables["WM_PROJECT_DIR"] = str(project)
    banner = subprocess.run(
        [*words, program, "-help"], env={**os.environ, **variables}, capture_output=True, errors="replace"
    )
    found = re.search(r"Using: *OpenFOAM-?(\S*)(?: \((\d{4})\))?", banner.stdout)
    if not found:
        output = " ".join((banner.stdout + banner.stderr).split())[:300]
        raise RunError(f"OpenFOAM does not start ({output}); {INSTALL}")
    return OpenFoam(f"v{found[2]}" if found[2] else re.sub(r"^(\d{4})$", r"v\1", found[1]), variables, words)


def words_in(variable: str) -> list[str]:
    """The command that a variable holds, split as a shell would."""
    try:
        return shlex.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise RunError(f"{variable} = {os.environ[variable]}: {error}") from None


def _variables() -> dict[str, str]:
    """What loads it. The distribution's is always on PATH, and counts as loaded only with WM_PROJECT_DIR."""
    program = shutil.which("checkMesh")
    if program and (os.environ.get("WM_PROJECT_DIR") or Path(program).parent.resolve() != PACKAGED):
        return {}
    for prefix in map(Path.resolve, CONDA_PREFIXES):  # from a path with spaces or quotes it would not start
        if (prefix / ACTIVATE).exists() and not re.search(r"""[\s"']""", str(prefix)):
            script = f'export CONDA_PREFIX="$0" PATH="$0/bin:$PATH"; . "$0/{ACTIVATE}"; exec "$@"'
            return _set_by("/bin/sh", "-c", script, str(prefix))
    names = {path.name for folder in os.get_exec_path() for path in Path(folder).glob("openfoam*")}
    wrappers = [name for name in names if re.fullmatch(r"openfoam\d+", name) and shutil.which(name)]
    return _set_by(max(wrappers, key=lambda name: (len(name), name))) if wrappers else {}


def _set_by(*wrapper: str) -> dict[str, str]:
    """The variables that a wrapper sets for the command that it is given. It may print a greeting first."""
    try:
        listing = output_of(*wrapper, "/bin/sh", "-c", r'printf "\0"; exec /usr/bin/env -0')
    except RunError as error:
        raise RunError(f"OpenFOAM cannot be loaded: {error}; {INSTALL}") from None
    pairs = (entry.partition("=")[::2] for entry in listing.split("\0")[1:-1])
    return {
        name: value for name, value in pairs if os.environ.get(name) != value and name not in ("_", "PWD")
    }


def fatal_error(log: str) -> str:
    """The first lines of the fatal error in a log, or nothing."""
    found = re.search(r"FOAM FATAL (?:IO )?ERROR[^\n]*\n(.*?)(?:\n(?:\[\d+\])?\s*From |\Z)", log, re.DOTALL)
    return " ".join(re.sub(r"\[\d+\]", "", found[1]).split())[:300] if found else ""


def is_plain(path: Path) -> bool:
    """Whether OpenFOAM and a shell both take this absolute path as it is."""
    return re.fullmatch(r"[\w/.+@-]+", str(path), re.ASCII) is not None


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
