"""Heat rates and α of walls: in all, by patch, by face, along an axis and against time."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from furnacebase.output.result import Plot, Result, Series
from furnacebase.units import KELVIN
from postproc._extract.wall import Figures, WallHeat, coordinates
from postproc._post.choice import Chosen
from postproc._post.flux import Wall
from postproc._post.integrals import logged_heat_rate, stored_without_radiation

BINS = 50
MOST_ROWS = 500
"""Faces that stand in up to this many rows across the axis give a point of the profile for each row."""
AGREEMENT = 1e-3
ALPHA_LABEL = "α, W/(m²·K)"


def wall_result(
    chosen: Chosen, wall: Wall, t_ref_C: float, axis: np.ndarray | None, bins: int | None
) -> Result:
    """The summary, and the tables `faces`, `profile` (with an axis) and `history` (with a range)."""
    mean, t_ref = WallHeat(*np.tensordot(chosen.weights, wall.samples, 1)), t_ref_C + KELVIN
    patch_of = np.arange(len(wall.sizes)).repeat(list(wall.sizes.values()))
    whole, each = mean.whole(t_ref), mean.by(patch_of, t_ref)
    logged = logged_heat_rate(chosen, list(wall.sizes))
    summary = {**whole, "t_ref_C": t_ref_C, "source": wall.source, "logged_heat_rate_W": logged}
    faces = {"patch": np.array(list(wall.sizes))[patch_of], **coordinates(wall.faces.measures[0])}
    tables, plots = {"faces": faces | mean.local(t_ref)}, []
    if axis is not None:
        tables["profile"] = _profile(mean, t_ref, wall.faces.measures[0] @ axis, bins)
        label = f"distance along ({', '.join(f'{part:.3g}' for part in axis)}), m"
        plots.append(_plot("profile", "α along the axis", label, tables["profile"], "position_m"))
    if len(chosen.times) > 1:
        tables["history"] = history = {
            "time": np.array(chosen.times, float),
            "heat_rate_W": np.array([sample.rate for sample in wall.samples]),
            "alpha_W_m2K": np.array([sample.whole(t_ref)["alpha_W_m2K"] for sample in wall.samples]),
        }
        summary["heat_rate_scatter_W"] = _scatter(history["heat_rate_W"], chosen.weights)
        summary["alpha_scatter_W_m2K"] = _scatter(history["alpha_W_m2K"], chosen.weights)
        plots.append(_plot("history", "α at each time", "time", history, "time"))
    patches = [{"patch": name} | {key: each[key][row] for key in each} for row, name in enumerate(wall.sizes)]
    doubts = _doubts(whole, t_ref - wall.samples[-1].temperature)
    warnings = [*doubts, *_disagreement(chosen, wall, whole, logged)]
    return Result({**summary, "patches": patches}, tables, plots, warnings)


def _profile(heat: WallHeat, t_ref: float, positions: np.ndarray, bins: int | None) -> Figures:
    ordered = np.sort(positions)
    edges = ordered[1:][np.diff(ordered) > 1e-6 * max(np.ptp(ordered), math.sqrt(heat.area.mean()))]
    if len(edges) and (bins or len(edges) >= MOST_ROWS):
        edges = np.linspace(ordered[0], ordered[-1], (bins or BINS) + 1)[1:-1]
    _, groups = np.unique(np.digitize(positions, edges), return_inverse=True)
    figures = heat.local(t_ref, groups)
    return {"position_m": np.bincount(groups, heat.area * positions) / figures["area_m2"], **figures}


def _scatter(values: np.ndarray, weights: np.ndarray) -> float:
    return math.sqrt(weights @ (values - weights @ values) ** 2)


def _plot(name: str, title: str, x_label: str, table: Figures, x: str) -> Plot:
    style: Literal["line", "points"] = "line" if len(table[x]) > 2 else "points"
    return Plot(name, title, x_label, ALPHA_LABEL, [Series("α", table[x], table["alpha_W_m2K"], style)])


def _doubts(whole: dict[str, float], differences: np.ndarray) -> Iterator[str]:
    if whole["wall_C"] < -200:
        yield f"the field T is read as kelvin, which puts the wall at {whole['wall_C']:.0f} °C"
    if math.isnan(whole["alpha_W_m2K"]):
        yield "the reference temperature equals the wall's, so α is not defined"
    elif whole["alpha_W_m2K"] < 0:
        yield "α is negative: heat flows against the difference between the reference and the wall"
    elif differences.min() < 0 < differences.max():
        yield "part of the wall is hotter than the reference and part is colder, so the mean α says little"


def _disagreement(chosen: Chosen, wall: Wall, whole: dict[str, float], logged: float | None) -> Iterator[str]:
    if logged is None:
        return
    convective_only = stored_without_radiation(chosen)
    ours = whole["convective_heat_rate_W" if convective_only else "heat_rate_W"]
    gross = chosen.weights @ [
        heat.area @ (abs(heat.convective) + abs(heat.radiative)) for heat in wall.samples
    ]
    if abs(ours - logged) > AGREEMENT * gross + 1e-9:
        yield f"the fields give {ours:.6g} W, but the case's postProcessing folder logs {logged:.6g} W"
