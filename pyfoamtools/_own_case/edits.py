"""Where in its file an entry gets its new value. Every other byte stays as the user wrote it.

foamlib would not do: it refuses `#eval{}`, `#if` and a byte-order mark, and follows no include.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from furnacebase.errors import InputError, suggest
from furnacebase.foam.entries import Entries, key_for, section
from furnacebase.foam.files import content
from furnacebase.foam.lists import Buffer
from furnacebase.foam.parser import Block
from pyfoamtools._own_case.template import Edits, Splice, Template

_STEP = re.compile(r'"[^"]*"|[^/]+')
_PROBE = "furnacefoamProbe"


def edits_of(template: Template, values: Mapping[str, str]) -> Edits:
    """The splices that give each `FILE:ENTRY` its text."""
    edits: dict[str, list[Splice]] = {}
    seen: dict[tuple[str, tuple[str, ...]], str] = {}
    for target, text in values.items():
        try:
            name, keys, places = _find(template, target)
        except InputError as error:
            raise InputError(f'case.set."{target}": {error}') from None
        if (other := seen.setdefault((name, keys), target)) != target:
            raise InputError(f'case.set: "{other}" and "{target}" are the same entry')
        for start, stop, form in places:
            edits.setdefault(name, []).append((start, stop, form.replace(_PROBE.encode(), text.encode())))
    return edits


@lru_cache(maxsize=1000)
def _find(template: Template, target: str) -> tuple[str, tuple[str, ...], list[Splice]]:
    """The file, the keys, and splices that hold a probe for the value. Reading it back proves them right."""
    file, colon, entry = target.partition(":")
    if not colon or not _STEP.search(entry):
        raise InputError('write it as "FILE:ENTRY", such as "0/U:boundaryField/inlet/value"')
    if (name := template.name_of(file)) not in template.files:
        raise InputError(f"the case has no file {file}; {suggest(name, template.files)}")
    included: list[str] = []
    entries, parser = template.read(name, {}, included), template.parser(name, {})
    keys, block = _keys(entries, _STEP.findall(entry), name), parser.statements()

    def holds(splices: list[Splice]) -> bool:
        after = section(template.read(name, {name: splices}), *keys[:-1])
        return after.get(keys[-1]) == [_PROBE] and after.keys() >= section(entries, *keys[:-1]).keys()

    if (in_place := list(_written(block, keys))) and holds(in_place):
        return name, keys, in_place
    # It comes from an include, a macro or a pattern: a new entry follows the statement that brings it in.
    # A pattern's dictionary is copied only when the whole file has been read.
    addition = f"\n{_nested(entries, keys)}\n".encode()
    for _, end in block.spans[-1:] if b"$" in addition else block.spans:
        if holds(splices := [(end, end, addition)]):
            earlier = {name: parser.data[:end], **{n: content(template.files[n]) for n in included}}
            _check_unused(keys[-1], earlier)
            return name, keys, splices
    raise InputError(f"it is not written in {name} itself, and cannot be added there; write it out")


def _keys(entries: Entries, steps: Sequence[str], name: str) -> tuple[str, ...]:
    """The steps as the file spells them, where a pattern has quotation marks."""
    keys: list[str] = []
    holder: object = entries
    for step in steps:
        within = f"{name}:{'/'.join(keys)}".rstrip(":")
        if not isinstance(holder, dict):
            raise InputError(f"{within} is a value, and holds no entries")
        key = f'"{step}"' if step not in holder and f'"{step}"' in holder else step
        if (found := key_for(holder, key)) is None or key[0] == "#":
            known = [known for known in holder if known[0] != "#"]
            raise InputError(f"{within} has no entry {step}; {suggest(step, known)}")
        keys.append(key)
        holder = holder[found]
    if isinstance(holder, dict):
        raise InputError(f"it is a dictionary; name one of its entries: {', '.join(holder)}")
    return tuple(keys)


def _written(block: Block, keys: Sequence[str]) -> Iterator[Splice]:
    """Each place where the file itself spells the entry out."""
    for (key, value), (start, stop) in zip(block, block.spans, strict=True):
        if key == keys[0] and isinstance(value, Block) and keys[1:]:
            yield from _written(value, keys[1:])
        elif key == keys[0] and not keys[1:]:
            yield start, stop, f" {_PROBE};".encode()


def _nested(entries: Entries, keys: Sequence[str]) -> str:
    """A name that only a pattern stood for starts as a copy of that pattern's dictionary."""
    text = f"{keys[-1]} {_PROBE};"
    for depth in range(len(keys) - 1, 0, -1):
        is_named = keys[depth - 1] in section(entries, *keys[: depth - 1])
        copy = "" if is_named else f"${{/{'/'.join(keys[:depth])}}}; "
        text = f"{keys[depth - 1]} {{ {copy}{text} }}"
    return text


def _check_unused(key: str, texts: Mapping[str, Buffer]) -> None:
    """A macro that is read before the new entry would keep the old value."""
    macro = re.compile(rb"\$[\w{\[/.:]*?(?<!\w)%b(?!\w)" % re.escape(key.encode()))
    if user := next((name for name, text in texts.items() if macro.search(text)), None):
        raise InputError(
            f"{user} uses ${key} before it could be changed here; set it in the file that defines it, "
            f"among {', '.join(texts)}"
        )
