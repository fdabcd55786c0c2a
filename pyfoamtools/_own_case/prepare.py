"""From the template to a mesh that points share, and from that to a point that is ready for its solver."""

import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from furnacebase.contracts.run import RECORD
from furnacebase.errors import InputError, RunError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.files import locate
from furnacebase.foam.installation import OpenFoam, find_openfoam, plain_path
from furnacebase.foam.times import time_names
from furnacebase.output.files import write_atomically
from pyfoamtools._own_case.keys import READY
from pyfoamtools._own_case.spec import OwnCase
from pyfoamtools._own_case.template import ORIGINAL, apply
from pyfoamtools._point.errors import Interrupted

_FIELDS = ".furnacefoam.fields"
"""The first time's files, beside a shared mesh. They stay as they were until a point edits its copy."""


@contextmanager
def guarded_openfoam(*, allow_code: bool) -> Iterator[OpenFoam]:
    """Unless code is allowed, one that refuses to compile or to call the shell."""
    with tempfile.TemporaryDirectory(prefix="furnacefoam-") as folder, plain_path(Path(folder)) as home:
        yield find_openfoam() if allow_code else find_openfoam().without_code(home)


def share_mesh(spec: OwnCase, folder: Path, *, allow_code: bool) -> None:
    """Copy the template, which no point then reads again, and run the commands that need no field."""
    setup, template = spec.setup, spec.template()
    template.copy(folder, folder / _FIELDS)
    if spec.template().digest != setup.template:
        raise RunError(f"{spec.case.folder} has changed since this run began; run again")
    (folder / _FIELDS).mkdir(exist_ok=True)
    fields = f"{setup.start}/"
    apply(folder, {name: edit for name, edit in setup.edits.items() if not name.startswith(fields)})
    with guarded_openfoam(allow_code=allow_code) as openfoam:
        _run(openfoam, setup.meshing, folder, setup.start, lambda: False)
    cells = 0
    with suppress(InputError):
        cells = FoamCase(folder).pieces[0].cell_count
    write_atomically(folder / READY, str(cells))


def prepare_point(
    openfoam: OpenFoam, spec: OwnCase, mesh: Path, case: Path, should_stop: Callable[[], bool]
) -> None:
    """Make the point anew, whatever an earlier attempt has left."""
    setup, start = spec.setup, case / spec.setup.start
    for path in case.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != RECORD and not path.name.startswith("."):
            path.unlink()
    shutil.copytree(mesh, case, ignore=shutil.ignore_patterns(READY, _FIELDS), dirs_exist_ok=True)
    shutil.copytree(mesh / _FIELDS, start, dirs_exist_ok=True)
    fields = f"{setup.start}/"
    apply(start, {n.removeprefix(fields): edit for n, edit in setup.edits.items() if n.startswith(fields)})
    if any(not openfoam.has_program(command[0]) for command in setup.finishing):
        _keep_originals(spec, case)
    _run(openfoam, setup.finishing, case, setup.start, should_stop)
    if not locate(case / "constant" / (spec.case.region or "") / "polyMesh/faces"):
        raise InputError(
            f"case.prepare has left no mesh in {case / 'constant' / (spec.case.region or '')}; "
            "one that was made in parallel must be joined, by reconstructParMesh -constant"
        )
    (case / "case.foam").touch()


def _keep_originals(spec: OwnCase, case: Path) -> None:
    """A script may restore the fields from their originals, which must then hold the new values too."""
    start = case / spec.setup.start
    shutil.copytree(start, case / ORIGINAL)
    for path in filter(Path.is_file, list(start.iterdir())):
        if (spec.case.folder / spec.setup.start / f"{path.name}.orig").exists():
            shutil.copyfile(path, f"{path}.orig")


def _run(
    openfoam: OpenFoam,
    commands: Sequence[Sequence[str]],
    case: Path,
    start: str,
    should_stop: Callable[[], bool],
) -> None:
    def watch() -> None:
        if should_stop():
            raise Interrupted

    for command in commands:
        is_own = openfoam.has_program(command[0])
        openfoam.run(command, case, watch=watch, names_case=is_own)
        later = [time for time in time_names(case) if float(time) > float(start)]
        if is_own and any(next((case / time).rglob("polyMesh"), None) for time in later):
            raise InputError(f"case.prepare: {command[0]} wrote its mesh as time {later[0]}; add -overwrite")
