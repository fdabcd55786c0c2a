"""Heat rates, α and Nu of walls: in all, by patch, by face, along an axis and against time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from furnacebase.errors import InputError
from furnacebase.output.result import Plot, Result, Series
from furnacebase.units import KELVIN
from postproc._extract.wall import Figures, WallHeat, coordinates
from postproc._post.arguments import FluxOptions
from postproc._post.bulk import bulk_temperatures
from postproc._post.choice import Chosen
from postproc._post.conduction import Conduction
from postproc._post.flux import Wall

BINS = 50
MOST_ROWS = 500
"""Faces that stand in up to this many rows across the axis give a point of the profile for each row."""
LABELS = {"alpha_W_m2K": ("α", "α, W/(m²·K)"), "Nu": ("Nu", "Nu")}


def wall_result(
    chosen: Chosen, wall: Wall, t_ref_C: float | None, axis: np.ndarray | None, bins: int | None
) -> Result:
    """The summary, and the tables `faces`, `profile` (with an axis) and `history` (with a range).

    Without `t_ref_C`, α refers to the bulk temperature along the axis.
    """
    mean, centres = wall.mean(chosen), wall.faces.measures[0]
    if t_ref_C is None and axis is not None:
        references = bulk_temperatures(chosen, axis, centres @ axis)
    else:
        references = np.full((len(chosen.times), len(centres)), (t_ref_C or 0) + KELVIN)
    t_ref = chosen.weights @ references
    patch_of = np.arange(len(wall.sizes)).repeat(list(wall.sizes.values()))
    whole, each = mean.whole(t_ref), mean.by(patch_of, t_ref)
    level = np.average(t_ref, weights=mean.area) - KELVIN if t_ref_C is None else t_ref_C
    summary = {**whole, "t_ref_C": level, "source": wall.source, "logged_heat_rate_W": wall.logged}
    faces = {"patch": np.array(list(wall.sizes))[patch_of], **coordinates(centres)}
    tables, plots = {"faces": faces | mean.local(t_ref)}, []
    if t_ref_C is None:
        tables["faces"]["t_ref_C"] = t_ref - KELVIN
    if axis is not None:
        tables["profile"] = _profile(mean, t_ref, centres @ axis, bins)
        label = f"distance along ({', '.join(f'{part:.3g}' for part in axis)}), m"
        plots.append(_plot("profile", "α along the axis", label, tables["profile"], "position_m"))
    if len(chosen.times) > 1:
        pairs = zip(wall.samples, references, strict=True)
        tables["history"] = history = {
            "time": np.array(chosen.times, float),
            "heat_rate_W": np.array([sample.rate for sample in wall.samples]),
            "alpha_W_m2K": np.array([sample.whole(reference)["alpha_W_m2K"] for sample, reference in pairs]),
        }
        summary["heat_rate_scatter_W"] = _scatter(history["heat_rate_W"], chosen.weights)
        summary["alpha_scatter_W_m2K"] = _scatter(history["alpha_W_m2K"], chosen.weights)
        plots.append(_plot("history", "α at each time", "time", history, "time"))
    if wall.other_sides:
        each["other_side_heat_rate_W"] = np.array([wall.other_sides.get(n, math.nan) for n in wall.sizes])
    patches = [{"patch": name} | {key: each[key][row] for key in each} for row, name in enumerate(wall.sizes)]
    warnings = list(doubts(whole, t_ref - wall.samples[-1].temperature))
    return Result({**summary, "patches": patches}, tables, plots, warnings)


def with_nusselt(result: Result, chosen: Chosen, options: FluxOptions, length_m: float) -> Result:
    """Nu beside every α, with one conductivity: that at the mean reference temperature."""
    summary, T = result.summary, np.array([result.summary["t_ref_C"] + KELVIN])
    conduction = Conduction(chosen, options)
    if conduction.is_solid and not options.conductivity:
        chosen.warnings.append(
            "Nu is on the solid's conductivity, so it is a Biot number; see --conductivity"
        )
    each = [np.mean(conduction.conductivity(chosen.last, row["patch"], T)) for row in summary["patches"]]
    conductivity = float(np.average(each, weights=[row["area_m2"] for row in summary["patches"]]))
    if not conductivity > 0:
        raise InputError("Nu needs a conductivity, and the case's is not positive; give --conductivity")

    def extended(figures: Mapping[str, Any]) -> dict[str, Any]:
        return {**figures, "Nu": figures["alpha_W_m2K"] * length_m / conductivity}

    tables = {name: extended(table) for name, table in result.columns.items()}
    plots = [
        _plot("profile_nu", "Nu along the axis", plot.x_label, tables["profile"], "position_m", "Nu")
        for plot in result.plots
        if plot.name == "profile"
    ]
    summary = extended(summary) | {"length_m": length_m, "conductivity_W_mK": conductivity}
    summary["patches"] = [extended(row) for row in summary["patches"]]
    return replace(result, summary=summary, columns=tables, plots=[*result.plots, *plots])


def _profile(heat: WallHeat, t_ref: np.ndarray, positions: np.ndarray, bins: int | None) -> Figures:
    ordered = np.sort(positions)
    edges = ordered[1:][np.diff(ordered) > 1e-6 * max(np.ptp(ordered), math.sqrt(heat.area.mean()))]
    if len(edges) and (bins or len(edges) >= MOST_ROWS):
        edges = np.linspace(ordered[0], ordered[-1], (bins or BINS) + 1)[1:-1]
    _, groups = np.unique(np.digitize(positions, edges), return_inverse=True)
    figures = heat.local(t_ref, groups)
    position, level = (
        np.bincount(groups, heat.area * values) / figures["area_m2"] for values in (positions, t_ref)
    )
    return {"position_m": position, **figures, "t_ref_C": level - KELVIN}


def _scatter(values: np.ndarray, weights: np.ndarray) -> float:
    return math.sqrt(weights @ (values - weights @ values) ** 2)


def _plot(name: str, title: str, x_label: str, table: Figures, x: str, y: str = "alpha_W_m2K") -> Plot:
    style: Literal["line", "points"] = "line" if len(table[x]) > 2 else "points"
    symbol, y_label = LABELS[y]
    return Plot(name, title, x_label, y_label, [Series(symbol, table[x], table[y], style)])


def doubts(whole: dict[str, float], differences: np.ndarray) -> Iterator[str]:
    """What makes a wall's α mean little. `differences` are between the reference and each face."""
    if whole["wall_C"] < -200:
        yield f"the field T is read as kelvin, which puts the wall at {whole['wall_C']:.0f} °C"
    if math.isnan(whole["alpha_W_m2K"]):
        yield "the reference temperature equals the wall's, so α is not defined"
    elif whole["alpha_W_m2K"] < 0:
        yield "α is negative: heat flows against the difference between the reference and the wall"
    elif differences.min() < 0 < differences.max():
        yield "part of the wall is hotter than the reference and part is colder, so the mean α says little"
