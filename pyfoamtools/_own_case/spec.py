"""One point of a user's case, checked against the case's files before anything is run."""

import re
import shlex
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

from pydantic import Field, InstanceOf

from furnacebase.errors import InputError, suggest
from furnacebase.foam.entries import Entries
from furnacebase.foam.installation import find_openfoam
from furnacebase.nested import Values, digest
from furnacebase.reading.schema import validate
from pyfoamtools._own_case import guard, settings
from pyfoamtools._own_case.cells import estimate_cells
from pyfoamtools._own_case.edits import edits_of
from pyfoamtools._own_case.keys import OwnKeys, Variables
from pyfoamtools._own_case.template import Edits, Template, read_template
from pyfoamtools._own_case.values import Filler

RECIPE = "own case 2"
"""Raise it when the same case is run or judged in another way."""
_MESHERS = re.compile(r"blockMesh|snappyHexMesh|extrudeMesh|checkMesh|surface\w+|\w+ToFoam")
"""Utilities that read no field, so that points can share what they make."""
_OURS = ("-case", "-parallel", "decomposePar", "mpirun", "mpiexec")


@dataclass(frozen=True)
class Setup:
    """How the template becomes this point."""

    template: str
    """Its hash."""
    start: str
    edits: Edits
    meshing: list[list[str]]
    """The first commands, which the points of one mesh share."""
    finishing: list[list[str]]
    schedule: settings.Schedule
    cells: int
    """An estimate."""
    code: list[str]
    described: Values
    """What later stages ask of every point's inputs. It follows from the rest, and so is not hashed."""
    idle: list[str]
    """The variables that no braces name."""


class OwnCase(OwnKeys):
    """The keys, with what they and the case's files come to."""

    setup: InstanceOf[Setup] = Field(exclude=True)

    def template(self) -> Template:
        """As it is now."""
        return _template(self)

    def inputs(self) -> Values:
        """Every key, defaults included. The case stands as its hash."""
        inputs = self.model_dump(mode="json")
        inputs["case"]["folder"] = self.setup.template
        return inputs

    def mesh_hash(self) -> str:
        setup = self.setup
        edits = {
            name: [[start, stop, text.decode()] for start, stop, text in sorted(splices)]
            for name, splices in setup.edits.items()
            if not name.startswith(f"{setup.start}/")
        }
        return digest([setup.template, setup.meshing, edits])

    def cautions(self) -> list[str]:
        idle = (key for key in self.setup.idle if key.startswith("parameters."))
        return [f"{key} is named in no braces, so it changes nothing in the case" for key in idle]

    def check(self, *, allow_code: bool, max_cells: int) -> int:
        """About how many cells. What should not be run is refused."""
        if self.setup.code and not allow_code:
            raise InputError(
                f"{self.setup.code[0]}, so code other than OpenFOAM's could run. If you trust the case, "
                "pass --allow-code"
            )
        if self.setup.cells > max_cells:
            raise InputError(
                f"the case has about {self.setup.cells:,} cells, past the limit of {max_cells:,}; "
                "raise campaign.max_cells"
            )
        return self.setup.cells


def own_case(data: Mapping[str, Any], varied: Collection[str], *, source: str, base: Path) -> OwnCase:
    """Check one point's inputs. Each of the `varied` keys must change something."""
    names = {key: data[key] for key in Variables.model_fields if key in data}
    variables = validate(Variables, names, source=source)
    try:
        filler = Filler(variables)
        data = _with_references(data, filler)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    keys = validate(OwnKeys, data, source=source)
    keys = keys.model_copy(update={"case": keys.case.model_copy(update={"folder": base / keys.case.folder})})
    try:
        setup = _setup(keys, filler.named)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except OSError as error:
        raise InputError(f"{source}: {error.filename}: {error.strerror}") from None
    solver = keys.solver.model_copy(update={"max_iterations": setup.schedule.steps})
    for key in set(setup.idle) & {*varied, *["mesh.resolution"] * (keys.mesh.resolution != 1)}:
        example = "round(20 * mesh.resolution)" if key == "mesh.resolution" else key
        raise InputError(
            f"{source}: {key} would change nothing in the case; name it in a value of case.set or "
            f'case.prepare, as in "{{{example}}}"'
        )
    return OwnCase.model_validate(dict(keys) | {"solver": solver, "setup": setup})


def _with_references(data: Mapping[str, Any], filler: Filler) -> Values:
    """With the numbers for a length and a temperature that are in braces."""
    case = data.get("case")
    for key in ("length_m", "t_ref_C"):
        if isinstance(case, dict) and isinstance(text := case.get(key), str) and "{" in text:
            text = filler.fill(text, f"case.{key}")
            with suppress(ValueError):
                case = case | {key: float(text)}
    return {**data, "case": case} if case is not None else dict(data)


def _template(keys: OwnKeys) -> Template:
    tops = [Path(target.partition(":")[0]).parts[:1] for target in keys.case.set]
    return read_template(keys.case.folder, [top for parts in tops for top in parts])


def _setup(keys: OwnKeys, in_references: set[str]) -> Setup:
    template, filler, case = _template(keys), Filler(keys), keys.case
    fields = (f"{template.start}/", "0.orig/")
    commands = [_command(line, template, filler) for line in case.prepare]
    values = {
        target: filler.entry(value, f'case.set."{target}"')
        for target, value in case.set.items()
        if not target.startswith(fields)
    }
    shaping = {key: filler.values[key] for key in sorted(filler.named) if key.startswith("parameters.")}
    values |= {target: filler.entry(value, f'case.set."{target}"') for target, value in case.set.items()}
    edits = edits_of(template, values)

    @cache
    def read(name: str) -> Entries:
        return template.read(name, edits)

    settings.check_region(read, case.region)
    schedule = settings.schedule_of(read, keys, float(template.start))
    if settings.properties_of(read, case.region):
        settings.fluid_of(read, case, template.start, flows=bool(keys.velocity_m_s))
    found = guard.search(template, frozenset(word for command in commands for word in command[1:]))
    code = [*found.code, *guard.code_in_values(values)]
    code += guard.code_in_commands([*commands, _command(schedule.solver, template, filler)], find_openfoam())
    shared = [] if found.shares_start else list(takewhile(lambda c: _MESHERS.fullmatch(c[0]), commands))
    if not commands and not any(name.endswith("polyMesh/faces") for name in template.files):
        raise InputError('the case has no mesh; say how it is made, as in case.prepare = ["blockMesh"]')
    return Setup(
        template=template.digest,
        start=template.start,
        edits=edits,
        meshing=shared,
        finishing=commands[len(shared) :],
        schedule=schedule,
        cells=estimate_cells(keys, template, read, commands, values),
        code=code,
        described={
            "geometry": {"case": template.digest, **shaping},
            "model": {"turbulence": settings.turbulence_of(read, case.region), "buoyancy": None},
            "mesh": {"resolution": keys.mesh.resolution, "wall": None},
        },
        idle=[key for key in filler.values if key not in filler.named | in_references],
    )


def _command(line: str, template: Template, filler: Filler) -> list[str]:
    """Split as a shell would, before anything is filled in. No shell runs it."""
    where = f"case.prepare holds {line!r}"
    try:
        words = shlex.split(re.sub(r"\{[^{}]*\}", lambda braces: re.sub(r"\s", "", braces[0]), line))
    except ValueError as error:
        raise InputError(f"{where}: {str(error).lower()}") from None
    if not words or any(re.fullmatch(r"[|&;]+|\d?[<>]+.*|.*;", word) for word in words):
        raise InputError(f"{where}: give one program with its options; no shell reads the line")
    if ours := next((word for word in words if word in _OURS), None):
        raise InputError(f"{where}: leave out {ours}, as `run` chooses the folder and the ranks")
    program = words[0]
    if template.name_of(program) in template.files:
        program = f"./{template.name_of(program)}"
    elif not find_openfoam().which(program):
        known = ["blockMesh", "snappyHexMesh", "topoSet", "setFields", "splitMeshRegions", "changeDictionary"]
        near = suggest(program, known, listed_as="usual")
        raise InputError(f"{program} is neither a program on PATH nor a file of the case; {near}")
    return [program, *(filler.fill(word, "case.prepare") for word in words[1:])]
