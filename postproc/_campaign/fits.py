"""A campaign's correlations: one per zone, with the further swept keys as factors or as separate fits."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from furnacebase.contracts.correlation import DUTY, Correlation, Definitions
from furnacebase.contracts.inputs import SPEED_KEYS
from furnacebase.contracts.mesh import read_mesh
from furnacebase.contracts.run import MAKER, Point, Run, mixture_note
from furnacebase.errors import InputError
from furnacebase.nested import Values, digest, grouped, is_number
from furnacebase.units import KELVIN
from postproc._campaign.solved import calibration
from postproc._campaign.studies import Studies
from postproc._campaign.tables import CORRECTED
from postproc._fit.power_law import fit_power_law

METHOD_KEYS = ("mesh.", "solver.", "model.", "circulation.")
"""Keys that change the calculation and not the furnace, so Nu is no power of them."""
DUTY_KEYS = ("burners.on", "burners.duty")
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


def fit_campaign(studies: Studies, results: pd.DataFrame) -> tuple[list[Correlation], list[str]]:
    """The correlations of the converged points, why any are missing, and whether their makers differ."""
    run, correlations, notes = studies.run, [], []
    converged = results[results["status"] == "converged"].fillna({DUTY: 1.0})
    if run.campaign.search and len(run.swept) < 2:
        return [], []
    for selection in _selections([_by_duty(point) for point in run.swept]):
        rows = converged[converged["point"].isin([point.id for point in selection.points])]
        for zone, frame in rows.groupby("zone", sort=False):
            try:
                correlations.append(_fit(studies, selection, str(zone), frame))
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


def _by_duty(point: Point) -> Point:
    """The point with its duty for its swept burners: the share of them that fire, not which."""
    values = {key: value for key, value in point.values.items() if key not in DUTY_KEYS}
    duty = point.result.extras.get(DUTY, 1.0) if point.result else 1.0
    return point if len(values) == len(point.values) else replace(point, values=values | {DUTY: duty})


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


def _fit(studies: Studies, selection: _Selection, zone: str, frame: pd.DataFrame) -> Correlation:
    run, names = studies.run, {key: factor_name(key) for key in selection.factors}
    frame = frame.assign(**{name: factor_value(key, frame[key]) for key, name in names.items()})
    fitted = set(frame["point"])
    points = [point for point in selection.points if point.id in fitted]
    group = ",".join(f"{key}={_text(value)}" for key, value in selection.group.items())
    (grid, notes), (model, model_notes) = studies.of_grid(points, zone), studies.of_model(points, zone)
    notes += model_notes
    used = [run.records.get(point) for point in sorted(fitted.union(studies.finer(points)))]
    if studies.corrections(points, zone):
        for name, (corrected, raw) in CORRECTED.items():
            frame = frame.rename(columns={name: raw, corrected: name})
    if mixture := mixture_note(record.made_by for record in used if record and record.state == "converged"):
        notes.append(mixture)
    if left_out := len(selection.points) - len(points):
        notes.append(
            f"{left_out} of its {len(selection.points)} points have not converged, and are left out."
        )
    if DUTY in frame and DUTY not in names and frame[DUTY].max() < 1:
        notes.append(f"It holds at a duty of {frame[DUTY].max():.3g} already: leave surface.duty at 1.")
    lengths = frame["length_m"].round(9).unique()
    return fit_power_law(
        frame.drop(columns=NOT_STORED).dropna(axis=1, how="all"),
        name=f"{zone}@{group}" if group else zone,
        zone=zone,
        factors=list(names.values()),
        notes=notes,
        group=selection.group,
        length_m=float(lengths[0]) if len(lengths) == 1 else None,
        grid_uncertainty=grid,
        model_uncertainty=model,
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
        temperature="properties at, and α on, the gas temperature case.t_ref_C"
        if reference == "given"
        else f"properties at the inlet gas's temperature; α on {TEMPERATURES[reference]}",
    )


def _refinement(run: Run) -> dict[str, float]:
    accuracy = run.campaign.accuracy
    if not (accuracy and accuracy.refined):
        return {}
    return {
        "accuracy": accuracy.target,
        "finest_resolution": max(each.resolution for each in accuracy.refined),
    }


def _origin(run: Run, points: list[Point]) -> dict[str, Any]:
    """With every version and setting that any of the points had."""
    records = [run.records[point.id] for point in points]
    calibrated = calibration(points)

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
        **_refinement(run),
        **({"calibration": calibrated} if calibrated else {}),
    }
