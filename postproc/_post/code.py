"""Finding what would make OpenFOAM compile, load or start a case's own code."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from furnacebase.foam.entries import matches
from furnacebase.foam.files import open_file
from furnacebase.foam.parser import Parser

_TOKEN = re.compile(
    rb'//[^\n]*|/\*.*?\*/|"(?:[^"\\]|\\.)*+"|List<(\w+)>\s*(\d+)\s*\('
    rb"|\$\{[^;\s]*\}|\$[\w.:!/]*|[#A-Za-z_][\w.:]*|[-+.\d][-+.\de\s()]*|[;{}()]",
    re.DOTALL,
)
_CODE = re.compile(
    r"#(code\w*|calc|stream)|coded([A-Z_]\w*)?|Coded\w*|systemCall|timeActivatedFileUpdate|\w*[lL]ibs"
)
_INCLUDE = re.compile(r"#(s?include|includeIfPresent|s?includeEtc)")
_LIBRARY_KEYS = ("libs", "motionSolverLibs", "functionObjectLibs")
_ROOTS = {"<case>": "", "<system>": "system", "<constant>": "constant", "$FOAM_CASE": "", "${FOAM_CASE}": ""}
_PLAIN_LISTS = re.compile(r"(points|faces|owner|neighbour|\w+ProcAddressing)(\.gz)?")


@dataclass
class Findings:
    """What one file holds."""

    code: list[str] = field(default_factory=list)
    """Each thing that runs code, or that could hide some, in words."""
    includes: list[str] = field(default_factory=list)
    strings: list[str] = field(default_factory=list)
    """Every other quoted text. Some name files of data."""


def inspect(
    file: Path | Parser, *, included: bool = False, is_own: Callable[[str], object] | None = None
) -> Findings:
    """Read a file without evaluating it. OpenFOAM reads an `included` file as text, whatever its header.

    With `is_own`, a list of libraries that all pass that test is no code.
    """
    parser, found = open_file(file) if isinstance(file, Path) else file, Findings()
    path = parser.path
    if parser.data[:4] == b"\x7fELF":
        return Findings(["a compiled program"])
    only_header = not included and path.parent.name == "polyMesh" and _PLAIN_LISTS.fullmatch(path.name)
    binary = not included and parser.header.get("format") == "binary"
    tokens = list(_tokens(parser, parser.position if only_header else len(parser.data), binary=binary))
    for place, (before, token, after) in enumerate(
        zip([";", *tokens], tokens, [*tokens[1:], ";"], strict=False)
    ):
        if is_own and token in _LIBRARY_KEYS and after != "{":
            found.code += _strangers(tokens[place + 1 : place + 100], is_own)
        elif _CODE.fullmatch(token.strip('"')) and (token[0] == "#" or after != "{"):
            found.code.append(token)
        elif _INCLUDE.fullmatch(before):
            _note_include(before, token, found)
        elif (before in ";{}" or before[0] == '"') and _may_name_libraries(token, after):
            found.code.append(f"the key {token}, which could stand for libs")
        elif token[0] == '"':
            found.strings.append(token[1:-1])
    return found


def path_in_case(text: str, folder: Path) -> Path | None:
    """The path from the case of a file that is named in `folder`; None if that depends on the machine."""
    head, _, rest = text.partition("/")
    if head in _ROOTS:
        folder, text = Path(_ROOTS[head]), rest
    return None if re.search(r"^[/~<]|[$\\\0]", text) else folder / text


def _strangers(following: list[str], is_own: Callable[[str], object]) -> list[str]:
    """Of the libraries that an entry lists."""
    if ";" not in following:
        return ["libs"]
    names = (token.strip('"') for token in following[: following.index(";")] if token not in "()")
    return [f"the library {name}" for name in names if not is_own(name)]


def _note_include(directive: str, name: str, found: Findings) -> None:
    if name[0] == '"' and not directive.endswith("Etc"):
        found.includes.append(name[1:-1])
    elif not re.fullmatch(r'"\w[\w/.+-]*"', name) or ".." in name:
        found.code.append(f"{directive} {name}, which cannot be followed")


def _may_name_libraries(key: str, value: str) -> bool:
    """A key that is a macro or a pattern, before a list, a text or a macro, any of which may hold a path."""
    if value[0] not in '("$':
        return False
    return key[0] == "$" or (key[0] == '"' and any(matches(key[1:-1], name) for name in _LIBRARY_KEYS))


def _tokens(parser: Parser, stop: int, *, binary: bool) -> Iterator[str]:
    """Without comments or the contents of binary lists. A run of numbers is `0`, or `(` if a list."""
    position = 0
    while match := _TOKEN.search(parser.data, position, stop):
        position = match.end()
        if match[1] and binary:
            end = position + parser.list_size(match[1].decode(), position, int(match[2]))
            position = end if parser.data[end : end + 1] == b")" else position
        head = parser.data[match.start() : min(match.end(), match.start() + 20)]
        if head[:1] in b"+-.0123456789":
            yield "(" if b"(" in head else "0"
        elif head[:1] != b"/":
            yield match[0].decode(errors="replace")
