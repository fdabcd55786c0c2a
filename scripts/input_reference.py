"""Write docs/inputs.md from the input models. Run it after changing a key."""

import json
import types
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from furnacebase.reading.schema import nested_models
from heatcore._calc import Header
from heatcore._models import kinds as calculations
from meshing import _kinds as geometries
from pyfoamtools._campaign.case_file import CampaignKeys
from pyfoamtools._campaign.slurm.site import Site
from pyfoamtools._campaign.sweep_table import Hypercube
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._own_case.keys import KIND as OWN_CASE, OwnKeys

PAGE = Path(__file__).parents[1] / "docs/inputs.md"
INTRODUCTION = """# Input reference

<!-- Written by scripts/input_reference.py; change the models, not this page. -->

Input files are TOML, and a key's name carries its unit. `furnacefoam init NAME` writes a commented example.
`--set dotted.key=VALUE` overrides a key. `a[].b` is the key `b` of each table in the list `a`.
"""
PLAIN = {float: "number", int: "integer", bool: "true, false", str: "text", Path: "file", dict: "table"}
Model = type[BaseModel]


def allowed(annotation: Any, constraints: list[Any]) -> str:
    """A type and its bounds, in words."""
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
    return f"{PLAIN.get(origin or annotation, 'table')} {', '.join(limits(constraints))}".strip()


def limits(constraints: list[Any]) -> Iterator[str]:
    """The tightest lower bound and the tightest upper one."""
    for tightest, signs in ((max, {"gt": ">", "ge": "≥"}), (min, {"lt": "<", "le": "≤"})):
        if bounds := [
            (getattr(c, k), sign) for c in constraints for k, sign in signs.items() if hasattr(c, k)
        ]:
            value, sign = tightest(bounds)
            yield f"{sign} {value:,.10g}"


def default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if value in (None, "", [], (), {}) or (nested_models(field.annotation) and not isinstance(value, str)):
        return ""
    return f"`{json.dumps(value, ensure_ascii=False)}`".replace('":', '" =')


def rows(model: Model, prefix: str, section: str, seen: dict[Model, str]) -> Iterator[str]:
    """A row per key. A table that was listed before is only pointed to."""
    for name, field in model.model_fields.items():
        key, inner = prefix + (field.alias or name), nested_models(field.annotation)
        kind = allowed(field.annotation, field.metadata)
        notes = [field.description or "", *(f"Keys as in {seen[m]}" for m in inner if m in seen)]
        meaning = ". ".join(filter(None, notes)).replace("|", r"\|")
        if meaning or not inner:
            yield f"| `{key}` | {kind} | {default(field)} | {meaning} |"
        named = dict in map(typing.get_origin, (field.annotation, *typing.get_args(field.annotation)))
        joint = "[]." if kind.startswith("list") else ".NAME." if named else "."
        for table in (m for m in inner if m not in seen):
            seen[table] = f"`{key}` of [{section}](#{section.lower().replace(' ', '-')})"
            yield from rows(table, key + joint, section, seen)


def sections() -> Iterator[tuple[str, list[tuple[Model, str]]]]:
    yield "Every run", [(CampaignKeys, ""), (Hypercube, "sweep.hypercube."), (PointSpec, "")]
    for kind in geometries.KINDS:
        yield kind, [(geometries.geometry_class(kind), "geometry.")]
    yield OWN_CASE, [(OwnKeys, "")]
    yield "Site file", [(Site, "")]
    yield "Every calc", [(Header, "")]
    for kind in calculations.KINDS:
        yield kind, [(calculations.model(kind).Inputs, "")]


def page() -> str:
    seen: dict[Model, str] = {}
    lines = [INTRODUCTION]
    for title, models in sections():
        lines += [f"## {title}\n", "| Key | Allowed | Default | Meaning |", "|---|---|---|---|"]
        lines += [row for model, prefix in models for row in rows(model, prefix, title, seen)]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
