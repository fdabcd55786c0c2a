"""A campaign's correlations: one per zone, with the further swept keys as factors or as separate fits."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from furnacebase.contracts.correlation import Correlation, Definitions
from furnacebase.contracts.inputs import SPEED_KEYS, level
from furnacebase.contracts.mesh import read_mesh
from furnacebase.contracts.point import ALPHA
from furnacebase.contracts.run import MAKER, Point, Run, Study, mixture_note
from furnacebase.errors import InputError
from furnacebase.nested import Values, digest, grouped, is_number
from furnacebase.units import KELVIN
from postproc._fit.power_law import fit_power_law

METHOD_KEYS = ("mesh.", "solver.", "model.", "circulation.")
"""Keys that change the calculation and not the furnace, so Nu is no power of them."""
NOT_STORED = ["case_dir", "message", "core_seconds", *MAKER]
TEMPERATURES = {
    "gas": "the mass-weighted temperature of the gas around the zone",
    "mixing-cup": "the local mixing-cup temperature",
    "inlet": "the inlet gas's temperature",
}


@dataclass(frozen=True)
class _Selection:
    """The points of one fit."""

    group: Values
    factors: list[str]
    points: list[Point]


def fit_campaign(run: Run, results: pd.DataFrame, grid: pd.DataFrame) -> tuple[list[Correlation], list[str]]:
    """The correlations of the converged points, why any are missing, and whether their makers differ."""
    correlations, notes = [], []
    converged = results[results["status"] == "converged"]
    for selection in _selections(run.points):
        rows = converged[converged["point"].isin([point.id for point in selection.points])]
        for zone, frame in rows.groupby("zone", sort=False):
            try:
                correlations.append(_fit(run, selection, str(zone), frame, grid))
            except InputError as error:
                notes += [f"No {error}."] if zone == rows["zone"].iloc[0] else []
    if not correlations:
        notes = ["There is no correlation: a fit needs converged points at two velocities or more."]
    mixture = mixture_note(record.made_by for record in run.records.values() if record.state == "converged")
    return correlations, [*notes, *filter(None, [mixture])]


def factor_name(key: str) -> str:
    """The swept key itself, but that a temperature enters in kelvin."""
    return f"{key.removesuffix('_C')}_K" if key.endswith("_C") else key


def factor_value(key: str, value: float) -> float:
    return value + KELVIN if key.endswith("_C") else value


def _selections(points: list[Point]) -> Iterator[_Selection]:
    """All that a power law can join, and then each set of points that differ in their velocity alone."""
    keys = [
        key
        for key in points[0].values
        if key not in SPEED_KEYS and any(point.values[key] != points[0].values[key] for point in points)
    ]
    factors = [key for key in keys if _can_be_factor(key, [point.values[key] for point in points])]
    if factors:
        positive = [p for p in points if all(factor_value(key, p.values[key]) > 0 for key in factors)]
        for group, members in _grouped(positive, [key for key in keys if key not in factors]):
            yield _Selection(group, factors, members)
    for group, members in _grouped(points, keys):
        if len(members) > 1:
            yield _Selection(group, [], members)


def _can_be_factor(key: str, values: list[Any]) -> bool:
    if key.startswith(METHOD_KEYS) or not all(map(is_number, values)):
        return False
    return len({value for value in values if factor_value(key, value) > 0}) > 1


def _grouped(points: list[Point], keys: list[str]) -> list[tuple[Values, list[Point]]]:
    groups = grouped((json.dumps([point.values[key] for key in keys]), point) for point in points)
    return [({key: members[0].values[key] for key in keys}, members) for members in groups.values()]


def _fit(run: Run, selection: _Selection, zone: str, frame: pd.DataFrame, grid: pd.DataFrame) -> Correlation:
    names = {key: factor_name(key) for key in selection.factors}
    frame = frame.assign(**{name: factor_value(key, frame[key]) for key, name in names.items()})
    fitted = set(frame["point"])
    points = [point for point in selection.points if point.id in fitted]
    group = ",".join(f"{key}={_text(value)}" for key, value in selection.group.items())
    studies = _studies_of(run, points)
    uncertainty, notes = _grid_uncertainty(studies, zone, grid)
    used = [run.records.get(point) for point in sorted(fitted.union(*(s.levels.values() for s in studies)))]
    if mixture := mixture_note(record.made_by for record in used if record and record.state == "converged"):
        notes.append(mixture)
    if left_out := len(selection.points) - len(points):
        notes.append(
            f"{left_out} of its {len(selection.points)} points have not converged, and are left out."
        )
    lengths = frame["length_m"].round(9).unique()
    return fit_power_law(
        frame.drop(columns=NOT_STORED).dropna(axis=1, how="all"),
        name=f"{zone}@{group}" if group else zone,
        zone=zone,
        factors=list(names.values()),
        notes=notes,
        group=selection.group,
        length_m=float(lengths[0]) if len(lengths) == 1 else None,
        grid_uncertainty=uncertainty,
        definitions=_definitions(points[0], zone),
        origin=_origin(run, points),
    )


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.12g}" if is_number(value) else json.dumps(value, separators=(",", ":"))


def _definitions(point: Point, zone: str) -> Definitions:
    layout = read_mesh(point.case)
    reference = next((entry.reference for entry in layout.zones if entry.name == zone), "gas")
    return Definitions(
        velocity=layout.velocity_definition,
        length=layout.length_definition,
        temperature=f"properties at the inlet gas's temperature; α on {TEMPERATURES[reference]}",
    )


def _origin(run: Run, points: list[Point]) -> dict[str, Any]:
    """With every version and setting that any of the points had."""
    records = [run.records[point.id] for point in points]

    def joined(values: Iterator[Any]) -> Any:
        distinct = list(dict.fromkeys(values))
        return distinct[0] if len(distinct) == 1 else ", ".join(map(str, distinct))

    return {
        "kind": "cfd",
        "geometry": run.campaign.kind,
        "title": run.campaign.title,
        "turbulence": joined(record.inputs["model"]["turbulence"] for record in records),
        **{key: joined(record.inputs["mesh"][key] for record in records) for key in ("wall", "resolution")},
        "cells": max(record.result.cells for record in records if record.result),
        "input_hash": digest(sorted(record.hash for record in records)),
        "recipe": joined(record.recipe for record in records),
        "tools": {name: joined(record.tools.get(name) for record in records) for name in records[0].tools},
    }


def _studies_of(run: Run, points: list[Point]) -> list[Study]:
    """Those on these points' meshes, and those of which that is not known yet."""
    levels = {level(run.records[point.id].inputs) for point in points}
    owns = [(study, run.records.get(study.levels[study.level])) for study in run.campaign.studies]
    return [study for study, own in owns if own is None or level(own.inputs) in levels]


def _grid_uncertainty(studies: list[Study], zone: str, grid: pd.DataFrame) -> tuple[float | None, list[str]]:
    """The largest of the studies, unless any of them gives no error bar."""
    if not studies:
        return None, ["There is no grid study, so the mesh's error is unknown; grid_study = true makes one."]
    alphas = grid[grid["quantity"].str.startswith(ALPHA) & (grid["zone"] == zone)].set_index("point")
    errors = []
    for study in studies:
        own = study.levels[study.level]
        if own not in alphas.index or pd.isna(alphas.loc[own, "gci"]):
            why = alphas.loc[own, "note"] if own in alphas.index else "It is not solved."
            return None, [f"The grid study leaves the mesh's error unknown. {why}"]
        errors.append(_error_at_level(alphas.loc[own], study))
    return max(errors), []


def _error_at_level(row: pd.Series, study: Study) -> float:
    """The fine mesh's index, plus the way to the fine mesh's value if the sweep was solved on another."""
    own = row[study.level]
    return float((abs(own - row["fine"]) + row["gci"] * abs(row["fine"])) / abs(own))
