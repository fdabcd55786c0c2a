import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import settings

from furnacebase.errors import RunError
from furnacebase.foam.installation import find_openfoam

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")
# Tests share the cores, and a rank that spins would starve the one that it waits for.
os.environ.update(OMPI_MCA_mpi_yield_when_idle="1")
with suppress(RunError):  # the tests that need OpenFOAM then fail by themselves
    os.environ.update(find_openfoam().variables)  # load it, so that a test can put a stand-in before it
find_openfoam.cache_clear()


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[1] / "cases"


@pytest.fixture
def read_in_this_process(monkeypatch, tmp_path_factory):
    """A user's shape is read in a process of its own, whose start takes longer than a tiny file does."""
    for module in ("meshing._own_mesh.read", "meshing._own_mesh.cad.shape"):
        monkeypatch.setattr(
            f"{module}.apart", lambda job, *rest, **_: job(tmp_path_factory.mktemp("job"), *rest)
        )


@pytest.fixture(scope="session")
def cli():
    """Run the installed command as a user would."""

    def run(*arguments, **options):
        command = [Path(sys.executable).with_name("furnacefoam"), *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)

    return run


@pytest.fixture(scope="session")
def cli_without_openfoam():
    """The same on a machine that has none."""
    code = "import furnacebase.foam.installation as i, furnacefoam._cli.app as app; i.CONDA_PREFIXES = ()"

    def run(*arguments):
        command = [sys.executable, "-c", f"{code}; app.main()", *map(str, arguments)]
        return subprocess.run(command, env={"PATH": ""}, capture_output=True, text=True, check=False)

    return run
