"""The one import, the released ones, and a user's files that have our packages' names."""

import os
import subprocess
import sys
from importlib import import_module

import pytest

import furnacefoam

RELEASED = {
    "heatcore": "Correlation InputError RangeWarning calc calc_batch load_correlations tables",
    "postproc": "RunError fit grid_convergence post report",
    "pyfoamtools": "cancel doctor estimate init mesh run status validate",
}
PIPE = {"kind": "straight-pipe", "Re": 20_000}


@pytest.mark.parametrize("name", RELEASED)
def test_released_names_lead_to_the_same_objects(name):
    package = import_module(name)
    assert package.__all__ == RELEASED[name].split()
    assert all(getattr(package, each) is getattr(furnacefoam, each) for each in package.__all__)


def test_a_public_function_returns_a_public_type():
    public = [getattr(furnacefoam, name) for name in furnacefoam.__all__]
    returned = [each.__annotations__["return"] for each in public if not isinstance(each, type)]
    ours = {kind for kind in returned if isinstance(kind, type) and kind.__module__ != "builtins"}
    assert len(ours) > 8
    assert ours <= set(public)


def script(folder, code):
    (folder / "study.py").write_text(code)
    return subprocess.run([sys.executable, folder / "study.py"], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("package", ["furnacefoam", "pyfoamtools"])
@pytest.mark.parametrize("name", ["postproc", "meshing"])
def test_a_users_file_that_shadows_ours_is_named(tmp_path, package, name):
    (tmp_path / f"{name}.py").touch()
    done = script(tmp_path, f"import {package}\n{package}.estimate({PIPE})")
    assert f"{tmp_path / name}.py shadows furnacefoam's own package '{name}'" in done.stderr.splitlines()[-1]


def test_a_shadow_is_not_run_and_stops_only_what_needs_that_package(tmp_path):
    (tmp_path / "meshing.py").write_text("print('meshed')")
    done = script(tmp_path, "import furnacefoam\nprint(len(furnacefoam.tables()) > 1)\nfurnacefoam.run")
    assert (done.stdout, "Rename it" in done.stderr) == ("True\n", True)


def test_the_command_names_a_shadow_without_a_traceback(cli, tmp_path):
    (tmp_path / "postproc.py").touch()
    done = cli("tables", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert (done.returncode, done.stderr.startswith(f"error: {tmp_path}/postproc.py shadows")) == (1, True)
