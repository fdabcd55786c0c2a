"""Write the references in docs/ from the input models, the commands and the public docstrings."""

import inspect
import json
import re
import textwrap
import types
import typing
from collections.abc import Callable, Iterator
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import typer.main
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import furnacefoam
from furnacebase.nested import grouped
from furnacebase.reading.schema import nested_models
from furnacefoam._cli.app import app
from heatcore._calc import Header
from heatcore._models import kinds as calculations
from meshing import _kinds as geometries
from pyfoamtools._campaign.case_file import CampaignKeys
from pyfoamtools._campaign.slurm.site import Site
from pyfoamtools._campaign.sweep_table import Hypercube
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._own_case.keys import KIND as OWN_CASE, OwnKeys

DOCS = Path(__file__).parents[1] / "docs"
START = "<!-- From here to the next comment, scripts/references.py writes this page from the code. -->"
END = "<!-- End of the generated part. -->"
FUNCTIONS = """
    doctor examples init mesh estimate run status cancel post fit grid_convergence calc calc_batch report
    tables load_correlations Correlation.nusselt Correlation.uncertainty regenerate_table compare_tables
    validate
"""
"""In the page's order, in which their examples run."""
PLAIN = {float: "number", int: "integer", bool: "true or false", str: "text", Path: "file", dict: "table"}
WIDEST = 360
"""A range is shown if it ends at or below this, as those of fractions, angles and most counts do."""
Model = type[BaseModel]


class Entry(NamedTuple):
    """What the reference says of a key."""

    name: str
    default: str
    meaning: str
    inner: tuple[Model, ...]


Place = tuple[str, str]
"""A section, and the prefix of a table's keys in it."""


def allowed(annotation: Any, constraints: list[Any]) -> str:
    """A type and its range, in words."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return allowed(arguments[0], [c for extra in arguments[1:] for c in getattr(extra, "metadata", [])])
    if origin in (typing.Union, types.UnionType):
        members = (allowed(member, constraints) for member in arguments if member is not type(None))
        return " or ".join(dict.fromkeys(members))
    if origin is typing.Literal:
        return ", ".join(f"`{json.dumps(value)}`" for value in arguments)
    if origin in (list, tuple):
        return f"list: {allowed(arguments[0], [])}"
    kind = PLAIN.get(origin or annotation, "table")
    return f"{kind} {limits(constraints)}".strip()


def limits(constraints: list[Any]) -> str:
    """The tightest bounds, unless they are so wide that they only catch slips."""
    lows, highs = (
        [(getattr(c, key), sign) for c in constraints for key, sign in signs.items() if hasattr(c, key)]
        for signs in ({"gt": ">", "ge": "≥"}, {"lt": "<", "le": "≤"})
    )
    if not lows or not highs or min(highs)[0] > WIDEST:
        return ""
    (low, above), (high, below) = max(lows), min(highs)
    return f"{low:g} to {high:g}" if above + below == "≥≤" else f"{above} {low:g}, {below} {high:g}"


def default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if value in (None, "", [], (), {}) or (nested_models(field.annotation) and not isinstance(value, str)):
        return ""
    return f"`{json.dumps(value, ensure_ascii=False)}`".replace('":', '" =')


def entry(name: str, field: FieldInfo) -> Entry:
    """The type is left out where it is a plain number, or shows in the default or in the keys within."""
    kind, inner = allowed(field.annotation, field.metadata), tuple(nested_models(field.annotation))
    usual = default(field)
    if inner:
        named = dict in map(typing.get_origin, (field.annotation, *typing.get_args(field.annotation)))
        name, kind = name + ("[]" if kind.startswith("list") else ".NAME" * named), ""
    elif name.endswith("_m"):  # a length's bounds only catch slips
        kind = re.sub(r"number .*", "number", kind)
    if kind == usual or (kind in PLAIN.values() and usual.startswith("`")):
        kind = ""
    kind = re.sub(r"^number( (?!or)|$)", "", kind)
    return Entry(name, usual, (field.description or "") + f" ({kind})" * bool(kind), inner)


def link(there: Place, prefix: str) -> str:
    """To the table in which some keys were listed first. It is named if it is not called `prefix` too."""
    section, theirs = there
    table = "" if theirs == prefix else f"`{theirs[:-1]}` of " if theirs else "the top level of "
    return f"{table}[{section}](#{section.lower().replace(' ', '-')})"


def rows(model: Model, here: Place, seen: dict[Model | Entry, Place]) -> Iterator[tuple[str, str, str]]:
    """A row per key. A table that was listed before is only pointed to, and so are several keys of one."""
    section, prefix = here
    entries = [entry(field.alias or name, field) for name, field in model.model_fields.items()]
    for there, shared in grouped((seen[each], each) for each in entries if each in seen).items():
        if len(shared) > 1:
            entries = [each for each in entries if each not in shared]
            names = ", ".join(f"`{each.name}`" for each in shared)
            yield f"{prefix}*", "", f"{names} as in {link(there, prefix)}"
    for each in entries:
        key = prefix + each.name
        seen.setdefault(each, here)
        notes = [each.meaning, *(f"Keys as in {link(seen[m], f'{key}.')}" for m in each.inner if m in seen)]
        if any(notes) or not each.inner:
            yield key, each.default, ". ".join(filter(None, notes))
        for table in (m for m in each.inner if m not in seen):
            seen[table] = section, f"{key}."
            yield from rows(table, seen[table], seen)


def sections() -> Iterator[tuple[str, list[tuple[Model, str]]]]:
    yield "Every run", [(CampaignKeys, ""), (Hypercube, "sweep.hypercube."), (PointSpec, "")]
    for kind in geometries.KINDS:
        yield kind, [(geometries.geometry_class(kind), "geometry.")]
    yield OWN_CASE, [(OwnKeys, "")]
    yield "Site file", [(Site, "")]
    yield "Every calc", [(Header, "")]
    for kind in calculations.KINDS:
        yield kind, [(calculations.model(kind).Inputs, "")]


def inputs() -> Iterator[str]:
    seen: dict[Model | Entry, Place] = {}
    for title, models in sections():
        yield from (f"## {title}\n", "| Key | Default | Meaning |", "|---|---|---|")
        for model, prefix in models:
            for key, usual, meaning in rows(model, (title, prefix), seen):
                yield "| `{}` | {} | {} |".format(key, usual, meaning.replace("|", r"\|"))
        yield ""


def flag_row(parameter: Any) -> str:
    """An argument or an option of a command."""
    if parameter.param_type_name == "argument":
        name = parameter.metavar or parameter.name.upper()
    elif parameter.is_flag:
        name = ", ".join(parameter.opts + parameter.secondary_opts)
    else:
        name = f"{', '.join(sorted(parameter.opts, key=len))} {parameter.metavar}"
    usual = parameter.default
    usual = f" Default: `{parameter.opts[0] if usual is True else usual}`." if usual else ""
    return "| {} | {} |".format(*(cell.replace("|", r"\|") for cell in (f"`{name}`", parameter.help + usual)))


def usage(parameter: Any) -> str:
    """What the command's synopsis shows of a parameter: arguments, and options that are required."""
    name = parameter.metavar or parameter.name.upper()
    if parameter.param_type_name == "option":
        return f" {parameter.opts[0]} {name}" * parameter.required
    return f" {name}" if parameter.required else f" [{name}]"


def commands() -> Iterator[str]:
    for name, command in typer.main.get_command(app).commands.items():
        yield f"## {name}\n\n`furnacefoam {name}{''.join(map(usage, command.params))}`: {command.help}\n"
        if own := [parameter for parameter in command.params if parameter.name != "json"]:
            yield from ("| Argument | Meaning |", "|---|---|", *map(flag_row, own), "")


def functions() -> dict[str, Callable[..., Any]]:
    return {name: attrgetter(name)(furnacefoam) for name in FUNCTIONS.split()}


def signature(function: Callable[..., Any]) -> str:
    """Without the types, which editors show."""
    found = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in found if p.name != "self"]))


def api() -> Iterator[str]:
    for name, function in functions().items():
        summary, *rest = re.split(r"\n\n(Args|Returns|Example):\n", inspect.getdoc(function))
        parts = dict(zip(rest[::2], map(textwrap.dedent, rest[1::2]), strict=True))
        yield f"## {name}\n\n`{name}{signature(function)}`\n\n{summary}\n"
        if "Args" in parts:
            for entry in re.split(r"\n(?! )", parts["Args"]):
                names, _, meaning = " ".join(entry.split()).partition(": ")
                yield f"- `{names.replace(', ', '`, `')}`: {meaning}"
            yield ""
        if returns := parts.get("Returns"):
            yield f"**Returns** {returns[0].lower()}{returns[1:]}\n"
        yield f"```pycon\n{parts['Example']}\n```\n"


def pages() -> dict[Path, str]:
    """Each page with its generated part renewed."""
    written = {}
    for part in (inputs, commands, api):
        path = DOCS / f"{part.__name__}.md"
        text = path.read_text(encoding="utf-8")
        written[path] = "\n".join([text[: text.index(START)] + START, "", *part(), text[text.index(END) :]])
    return written


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
