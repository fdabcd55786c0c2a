"""What of a user's case, or of its preparation, would run code that is not OpenFOAM's own."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from furnacebase.errors import InputError
from furnacebase.foam.files import open_file
from furnacebase.foam.installation import OpenFoam, find_openfoam
from furnacebase.foam.parser import Parser
from postproc.internal import inspect, path_in_case
from pyfoamtools._own_case.template import ELF, Template

_SURFACES = re.compile(r".*\.(stlb?|obj|vt[kpu]|nas|ste?p|i?ge?s|msh|unv|csv|png|pdf|md|txt)", re.IGNORECASE)
_ELSEWHERE = re.compile(r"""^-lib$|(^|[\s("'=])[/~]|\.\.|[$#<]""")


@dataclass
class Search:
    """What the files that OpenFOAM may read hold."""

    code: list[str] = field(default_factory=list)
    shares_start: bool = False
    """Whether a dictionary outside the first time includes a file of that time."""


@lru_cache(maxsize=8)
def search(template: Template, arguments: frozenset[str]) -> Search:
    """Search `system`, `constant` and the first time, and every file that they or the `arguments` name."""
    found, openfoam, files = Search(), find_openfoam(), template.files
    tops = ("system/", "constant/", f"{template.start}/")
    named = {template.name_of(text) for text in arguments}
    waiting = [(name, False) for name in files if name.startswith(tops) or name in named]
    done = set()
    while waiting:
        name, included = item = waiting.pop()
        if item in done or not (included or _may_be_dictionary(name, files[name])):
            continue
        done.add(item)
        held = inspect(files[name], included=included, is_own=openfoam.library)
        found.code += [f"{files[name]} holds {what}" for what in held.code]
        for text in held.includes:
            if (place := path_in_case(text, Path(name).parent)) is None:
                found.code.append(f'{files[name]} holds #include "{text}", which cannot be followed')
            elif (target := template.name_of(str(place))) in files:
                waiting.append((target, True))
                found.shares_start |= target.startswith(tops[2]) and not name.startswith(tops[2])
            elif (template.folder / place).exists():
                raise InputError(
                    f"{files[name]} includes {text}, which a point's copy of the case would lack; "
                    "put that file, or a link to it, into the case's system folder"
                )
        places = filter(None, (path_in_case(text, Path()) for text in held.strings))
        waiting += [(target, False) for place in places if (target := os.path.normpath(place)) in files]
    found.code += [f"{path} is a compiled program" for path in files.values() if _is_compiled(path)]
    return found


def code_in_values(values: Mapping[str, str]) -> Iterator[str]:
    """Of the entries that are set."""
    for target, text in values.items():
        if what := _code_in(f"{re.split('[:/]', target)[-1]} {text};"):
            yield f'case.set."{target}" holds {what}'


def code_in_commands(commands: Sequence[Sequence[str]], openfoam: OpenFoam) -> Iterator[str]:
    for program, *arguments in commands:
        if not openfoam.has_program(program):
            yield f"{program} is not one of OpenFOAM's own utilities or solvers"
        elif outside := next(filter(_ELSEWHERE.search, arguments), None):
            yield f"{program} is given {outside}, which may reach outside the case"
        elif what := _code_in(" ".join(arguments)):
            yield f"{program} is given {what}"


def _code_in(text: str) -> str | None:
    held = inspect(Parser(Path(), text.encode()), included=True, is_own=find_openfoam().library)
    return next(iter(held.code), None)


def _may_be_dictionary(name: str, path: Path) -> bool:
    """Not a surface or a document, nor one of the binary lists that lie beside a mesh."""
    if _SURFACES.fullmatch(name) and not name.startswith("system/"):
        return False
    header = open_file(path).header if name.startswith("constant/") or "/polyMesh/" in name else {}
    return header.get("format") != "binary" or not re.search("List|Set|^map", header.get("class", ""))


def _is_compiled(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == ELF
