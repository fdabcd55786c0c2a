"""A case file: the inputs of a point, and the tables that make a campaign of it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from furnacebase.contracts.measured import Measured
from furnacebase.contracts.run import Level
from furnacebase.contracts.search import Search
from furnacebase.errors import InputError, suggest
from furnacebase.nested import Values, flatten, plain
from furnacebase.reading.schema import Positive, Table, validate
from furnacebase.reading.toml import read_toml, with_overrides
from heatcore.internal import KINDS as CALC_KINDS
from pyfoamtools._campaign.sweep_table import expand, flatten_inputs
from pyfoamtools._case.spec import PointSpec, point_spec
from pyfoamtools._case.submodels.turbulence import Name
from pyfoamtools._own_case.keys import KIND as OWN_CASE, NOT_APPLICABLE, OwnKeys
from pyfoamtools._own_case.spec import OwnCase, own_case
from pyfoamtools._point.mesh import MAX_CELLS

VARIANT_KEYS = ("variant", "variants")


class CampaignOptions(Table):
    """The `[campaign]` table."""

    max_points: int = Field(2000, ge=1, description="A larger sweep is refused")
    max_cells: int = Field(MAX_CELLS, ge=1, description="A larger mesh is refused")
    max_core_hours: Positive | None = Field(
        None, description="`accuracy` refines no further than should keep the campaign's points within this"
    )
    grid_level: Level = Field("fine", description="Which level of the grid study `mesh.resolution` is")
    grid_ratio: float = Field(1.4, ge=1.3, le=4, description="Step in cell size between the levels")
    grid_resolutions: list[Positive] | None = Field(
        None,
        max_length=8,
        description="Instead of `grid_level` and `grid_ratio`: the study's meshes beside `mesh.resolution`",
    )
    grid_point: dict[str, Any] = Field(
        {}, description="Swept values that a study's point should be nearest to; by default the fastest"
    )
    models: list[Name] = Field(
        ["kOmegaSST", "kEpsilon", "SSG"],
        min_length=1,
        description="The turbulence models of the model study",
    )


class CampaignKeys(Table):
    """The keys of a case file that belong to no single point."""

    format: Literal[1] = Field(1, description="The version of this file's format")
    title: str = Field("", description="The report's heading")
    grid_study: bool = Field(False, description="Solve one point of each geometry on three meshes or more")
    model_study: bool = Field(False, description="Solve that point with the other turbulence models too")
    accuracy: float | None = Field(
        None, gt=0, lt=1, description="Correct the fits for the mesh, and refine until this fraction is left"
    )
    search: Search | None = Field(
        None, description="Find a design, and solve the sweep and the studies at it"
    )
    sweep: dict[str, Any] = Field({}, description="Values per dotted key, `points`, and `hypercube`")
    campaign: CampaignOptions = CampaignOptions.model_validate({})
    heating: dict[str, Any] | None = Field(
        None, description="A `forging` file without convection; or, with its kind, a `heat-treatment` one"
    )
    measured: Measured | None = Field(None, description="A test to set a fired furnace beside")
    variants: dict[str, dict[str, Any]] = Field(
        {}, description="Named tables of keys that replace the file's"
    )
    variant: str | None = Field(None, description="Which of them applies; `--set` still wins over it")


@dataclass(frozen=True)
class CaseFile:
    """A case file with its overrides applied."""

    source: str
    base: Path
    keys: CampaignKeys
    point: Values
    """The point's keys as written, before any swept value."""
    content: Values
    """The whole file, in JSON's types."""

    def spec(self, values: Values) -> PointSpec | OwnCase:
        """The checked inputs of the point with these swept values."""
        source = f"{self.source} (with [sweep])" if values else self.source
        data = with_overrides(self.point, values)
        if data.get("kind") == OWN_CASE:
            _check_applicable(data, source)
            return own_case(data, values, source=source, base=self.base)
        return point_spec(data, source=source, base=self.base)

    def swept_values(self) -> list[Values]:
        return expand(
            self.keys.sweep,
            source=self.source,
            max_points=self.keys.campaign.max_points,
            resolve=lambda values: self.spec(values).model_dump(mode="json"),
        )


def read_case_file(file: str | Path | Mapping[str, Any], overrides: Mapping[str, Any]) -> CaseFile:
    """Read a case file, or a mapping with the same content."""
    if isinstance(file, Mapping):
        source, base, data = "the case", Path.cwd(), plain(file, keep_nan=True)
    else:
        source, base, data = str(file), Path(file).absolute().parent, read_toml(Path(file))
    if isinstance(data.get("sweep"), Mapping):
        # "a.b" = [..] and a.b = [..] are one key, which an override must find.
        data["sweep"] = with_overrides({}, flatten_inputs(data["sweep"]))
    data = _with_variant(data, plain(overrides, keep_nan=True), source)
    content = json.loads(json.dumps(data, default=str))
    own = {key: data.pop(key) for key in CampaignKeys.model_fields if key in data}
    case = CaseFile(source, base, validate(CampaignKeys, own, source=source), data, content)
    _check_keys(case, overrides)
    return case


def _with_variant(data: Values, overrides: Values, source: str) -> Values:
    """The file, then its chosen variant, then the overrides. What is left holds no variants."""
    choice = {key: value for key, value in with_overrides(data, overrides).items() if key in VARIANT_KEYS}
    keys = validate(CampaignKeys, choice, source=source)
    if keys.variant is not None:
        if keys.variant not in keys.variants:
            known = suggest(keys.variant, keys.variants)
            raise InputError(f"{source}: variant = {keys.variant!r} is not among [variants]; {known}")
        data = with_overrides(data, flatten(keys.variants[keys.variant]))
    return {key: value for key, value in with_overrides(data, overrides).items() if key not in VARIANT_KEYS}


def _check_applicable(data: Values, source: str) -> None:
    for key, reason in NOT_APPLICABLE.items():
        if data.get(key, False) is not False:
            raise InputError(f"{source}: {key} does not apply to kind = {OWN_CASE!r}: {reason}")


def _check_keys(case: CaseFile, overrides: Mapping[str, Any]) -> None:
    kind = case.point.get("kind")
    if isinstance(kind, str) and kind in CALC_KINDS:
        raise InputError(f"{case.source}: kind = {kind!r} needs no CFD; give this file to `furnacefoam calc`")
    fields = (OwnKeys if kind == OWN_CASE else PointSpec).model_fields
    if kind == OWN_CASE:
        _check_applicable(case.content, case.source)
    elif "case" in case.point:
        raise InputError(f"{case.source}: the table [case] needs kind = {OWN_CASE!r}, not {kind!r}")
    for key in case.point:
        if key not in fields:
            known = [*fields, *CampaignKeys.model_fields]
            raise InputError(f"{case.source}: unknown key {key}; {suggest(key, known)}")
    for key in overrides.keys() & flatten_inputs(case.keys.sweep).keys():
        raise InputError(
            f"{case.source}: {key} is swept, so setting it does nothing; set sweep.{key} instead"
        )
    for key in overrides.keys() & (case.keys.search.vary if case.keys.search else ()):
        raise InputError(f"{case.source}: {key} is in search.vary, so setting it does nothing")
