"""Which OpenFOAM is used. The installations here are stand-ins that only name their release."""

import shutil

import pytest

from furnacebase.foam import installation
from furnacefoam import RunError


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """A machine on whose PATH is only `usr/bin`, and a way to install a release there."""
    monkeypatch.setenv("PATH", str(tmp_path / "usr/bin"))
    monkeypatch.delenv("WM_PROJECT_DIR", raising=False)
    monkeypatch.setattr(installation, "PACKAGED", tmp_path / "usr/bin")
    monkeypatch.setattr(
        installation, "CONDA_PREFIXES", [tmp_path / "my checkout/.openfoam", tmp_path / "conda"]
    )

    def install(folder, release, project=""):
        prefix = tmp_path / folder
        script(prefix / project / "etc/controlDict", "")
        check = f'[ "$WM_PROJECT_DIR" = "{prefix / project}" ]'
        script(prefix / "bin/checkMesh", f"{check} && echo 'Using: OpenFOAM-v{release} ({release})'")
        script(prefix / installation.ACTIVATE, 'export WM_PROJECT_DIR="$CONDA_PREFIX"')
        if folder.startswith("opt"):
            load = f'export WM_PROJECT_DIR="{prefix}" PATH="{prefix}/bin:$PATH"'
            script(tmp_path / f"usr/bin/openfoam{release}", f'echo "Welcome, a=b"; {load}; exec "$@"')
        return prefix

    return install


def found():
    return installation.find_openfoam.__wrapped__().version


def test_each_installation_wins_over_those_before_it(install, tmp_path, monkeypatch):
    with pytest.raises(RunError, match=r"not found on PATH.*conda install"):
        found()
    install("usr", 1912, "share/openfoam")
    assert found() == "v1912"
    install("opt/a", 2406), install("opt/b", 2312)
    assert found() == "v2406"
    install("conda", 2412)
    assert found() == "v2412"
    monkeypatch.setenv("PATH", f"{install('own', 2506)}/bin:{tmp_path}/usr/bin")
    assert found() == "v2506"


def test_the_distributions_is_chosen_by_its_variable(install, monkeypatch):
    install("conda", 2412)
    monkeypatch.setenv("WM_PROJECT_DIR", str(install("usr", 1912, "share/openfoam") / "share/openfoam"))
    assert found() == "v1912"


def test_one_in_a_path_with_spaces_is_used_only_if_it_is_a_link(install, tmp_path):
    install("usr", 1912, "share/openfoam")
    prefix = install("my checkout/.openfoam", 2412)
    assert found() == "v1912"
    shutil.rmtree(prefix)
    prefix.symlink_to(install("cache", 2412))
    assert found() == "v2412"


def test_a_wrapper_that_fails_is_named(install, tmp_path):
    script(tmp_path / "usr/bin/openfoam2412", "echo file not found: bashrc >&2; exit 2")
    with pytest.raises(RunError, match=r"openfoam2412 failed: file not found: bashrc"):
        found()
