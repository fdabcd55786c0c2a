"""Heat rates and α of walls: in all, by patch, by face, along an axis and against time."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from furnacebase.output.result import Plot, Result, Series
from furnacebase.units import KELVIN
from postproc._post.choice import Chosen
from postproc._post.flux import Wall
from postproc._post.integrals import logged_heat_rate, stored_without_radiation

BINS = 50
MOST_ROWS = 500
"""Faces that stand in up to this many rows across the axis give a point of the profile for each row."""
AGREEMENT = 1e-3
ALPHA_LABEL = "α, W/(m²·K)"


class _Sums:
    """Each face's area, and its means over time multiplied by that area."""

    def __init__(self, wall: Wall, weights: np.ndarray, t_ref_C: float) -> None:
        self.areas = np.linalg.norm(wall.faces.measures[1], axis=1)
        self.differences = t_ref_C + KELVIN - wall.temperature
        means = [weights @ values for values in (wall.convective, wall.radiative, self.differences)]
        self._terms, self._t_ref_C = [self.areas, *(self.areas * mean for mean in means)], t_ref_C

    def by(self, groups: np.ndarray) -> dict[str, np.ndarray]:
        """The figures of each group of faces. Its α is its convection over its area and mean difference."""
        area, convective, radiative, difference = (np.bincount(groups, term) for term in self._terms)
        return {
            "heat_rate_W": convective + radiative,
            "area_m2": area,
            "alpha_W_m2K": _alpha(convective, difference, area),
            "convective_heat_rate_W": convective,
            "radiative_heat_rate_W": radiative,
            "wall_C": self._t_ref_C - difference / area,
        }


def wall_result(
    chosen: Chosen, wall: Wall, t_ref_C: float, axis: np.ndarray | None, bins: int | None
) -> Result:
    """The summary, and the tables `faces`, `profile` (with an axis) and `history` (with a range)."""
    sums, count = _Sums(wall, chosen.weights, t_ref_C), len(wall.faces)
    patch_of = np.arange(len(wall.sizes)).repeat(list(wall.sizes.values()))
    whole = {name: float(values[0]) for name, values in sums.by(np.zeros(count, int)).items()}
    logged, each = logged_heat_rate(chosen, list(wall.sizes)), sums.by(patch_of)
    summary = {**whole, "t_ref_C": t_ref_C, "source": wall.source, "logged_heat_rate_W": logged}
    faces = {"patch": np.array(list(wall.sizes))[patch_of], **coordinates(wall.faces.measures[0])}
    tables, plots = {"faces": faces | _per_area(sums.by(np.arange(count)))}, []
    if axis is not None:
        tables["profile"] = _profile(sums, wall.faces.measures[0] @ axis, bins)
        label = f"distance along ({', '.join(f'{part:.3g}' for part in axis)}), m"
        plots.append(_plot("profile", "α along the axis", label, tables["profile"], "position_m"))
    if len(chosen.times) > 1:
        tables["history"] = history = _history(chosen, wall, sums)
        summary["heat_rate_scatter_W"] = _scatter(history["heat_rate_W"], chosen.weights)
        summary["alpha_scatter_W_m2K"] = _scatter(history["alpha_W_m2K"], chosen.weights)
        plots.append(_plot("history", "α at each time", "time", history, "time"))
    patches = [{"patch": name} | {key: each[key][row] for key in each} for row, name in enumerate(wall.sizes)]
    warnings = [*_doubts(whole, sums), *_disagreement(chosen, wall, sums, whole, logged)]
    return Result({**summary, "patches": patches}, tables, plots, warnings)


def coordinates(points: np.ndarray) -> dict[str, np.ndarray]:
    """Points as three columns."""
    return dict(zip(("x_m", "y_m", "z_m"), points.T, strict=True))


def _alpha(heat: np.ndarray, difference: np.ndarray, area: np.ndarray | float) -> np.ndarray:
    """`difference` is an integral over `area`. Where it vanishes to rounding, α is not defined."""
    return heat / np.where(np.abs(difference) > 1e-9 * area, difference, np.nan)


def _per_area(figures: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {
        "area_m2": figures["area_m2"],
        "alpha_W_m2K": figures["alpha_W_m2K"],
        "heat_flux_W_m2": figures["heat_rate_W"] / figures["area_m2"],
        "convective_flux_W_m2": figures["convective_heat_rate_W"] / figures["area_m2"],
        "radiative_flux_W_m2": figures["radiative_heat_rate_W"] / figures["area_m2"],
        "wall_C": figures["wall_C"],
    }


def _profile(sums: _Sums, positions: np.ndarray, bins: int | None) -> dict[str, np.ndarray]:
    ordered = np.sort(positions)
    edges = ordered[1:][np.diff(ordered) > 1e-6 * max(np.ptp(ordered), math.sqrt(sums.areas.mean()))]
    if len(edges) and (bins or len(edges) >= MOST_ROWS):
        edges = np.linspace(ordered[0], ordered[-1], (bins or BINS) + 1)[1:-1]
    _, groups = np.unique(np.digitize(positions, edges), return_inverse=True)
    figures = _per_area(sums.by(groups))
    return {"position_m": np.bincount(groups, sums.areas * positions) / figures["area_m2"], **figures}


def _history(chosen: Chosen, wall: Wall, sums: _Sums) -> dict[str, np.ndarray]:
    convective = wall.convective @ sums.areas
    return {
        "time": np.array(chosen.times, float),
        "heat_rate_W": convective + wall.radiative @ sums.areas,
        "alpha_W_m2K": _alpha(convective, sums.differences @ sums.areas, sums.areas.sum()),
    }


def _scatter(values: np.ndarray, weights: np.ndarray) -> float:
    return math.sqrt(weights @ (values - weights @ values) ** 2)


def _plot(name: str, title: str, x_label: str, table: dict[str, np.ndarray], x: str) -> Plot:
    style: Literal["line", "points"] = "line" if len(table[x]) > 2 else "points"
    return Plot(name, title, x_label, ALPHA_LABEL, [Series("α", table[x], table["alpha_W_m2K"], style)])


def _doubts(whole: dict[str, float], sums: _Sums) -> Iterator[str]:
    if whole["wall_C"] < -200:
        yield f"the field T is read as kelvin, which puts the wall at {whole['wall_C']:.0f} °C"
    if math.isnan(whole["alpha_W_m2K"]):
        yield "the reference temperature equals the wall's, so α is not defined"
    elif whole["alpha_W_m2K"] < 0:
        yield "α is negative: heat flows against the difference between the reference and the wall"
    elif sums.differences[-1].min() < 0 < sums.differences[-1].max():
        yield "part of the wall is hotter than the reference and part is colder, so the mean α says little"


def _disagreement(
    chosen: Chosen, wall: Wall, sums: _Sums, whole: dict[str, float], logged: float | None
) -> Iterator[str]:
    if logged is None:
        return
    convective_only = wall.radiative.any() and stored_without_radiation(chosen)
    ours = whole["convective_heat_rate_W" if convective_only else "heat_rate_W"]
    gross = chosen.weights @ (np.abs(wall.convective) + np.abs(wall.radiative)) @ sums.areas
    if abs(ours - logged) > AGREEMENT * gross + 1e-9:
        yield f"the fields give {ours:.6g} W, but the case's postProcessing folder logs {logged:.6g} W"
