"""Nu = C·Re^n·Pr^0.43 through a test's points, with the systematic errors in its covariance."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from furnacebase.contracts.correlation import PRANDTL_EXPONENT, Correlation, Definitions, parameter_intervals

USUAL_EXPONENT = 0.8
_LEAST_SPAN = 1.5  # of Re, to fit its exponent
_LEAST_ERROR = 0.01
_DEFINITIONS = Definitions(
    velocity="the given velocity at the nozzles",
    length="the section's diameter",
    temperature="the gas's, averaged over the interval",
)


def fit_points(
    points: Mapping[str, np.ndarray], shifts: np.ndarray, exponent: float | None, source: str
) -> Correlation | None:
    """Least squares on ln Nu, weighted by the points' errors. None if the points give no power law.

    `shifts[source, point]` is the change of ln Nu at the end of a source's 95 % interval.
    """
    Re, Pr = points["Re"], points["Pr"]
    if len(Re) < 2:
        return None
    notes = ["The covariance holds the errors of the thermocouples, the emissivity and the load's heat."]
    if exponent is None and (len(Re) < 4 or Re.max() < _LEAST_SPAN * Re.min()):
        exponent = USUAL_EXPONENT
        notes.append(f"The points are too few or too close to determine n, which is held at {exponent:g}.")
    weights = 1 / np.maximum((shifts**2).sum(axis=0), _LEAST_ERROR**2)
    columns = {**points, "weight": weights / weights.mean()}
    if (fitted := _least_squares(columns, shifts, exponent)) is None:
        return None
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return Correlation(
        range={"Re": (Re.min(), Re.max()), "Pr": (Pr.min(), Pr.max())},
        definitions=_DEFINITIONS,
        origin={"kind": "furnace-test", "source": source},
        points=[dict(zip(columns, row, strict=True)) for row in rows],
        notes=notes,
        **fitted,
    )


def _least_squares(
    points: Mapping[str, np.ndarray], shifts: np.ndarray, exponent: float | None
) -> dict[str, Any] | None:
    """A source of error moves all points at once, so it adds to the covariance the change that it makes."""
    from scipy.special import stdtrit

    Re, weights = points["Re"], points["weight"]
    design = np.column_stack([np.ones_like(Re), np.log(Re)][: 2 if exponent is None else 1])
    target = np.log(points["Nu"] / points["Pr"] ** PRANDTL_EXPONENT / Re ** (exponent or 0.0))
    solver = np.linalg.pinv(design * np.sqrt(weights)[:, None]) * np.sqrt(weights)
    solution, dof = solver @ target, len(Re) - design.shape[1]
    if abs(solution[0]) > 300:
        return None
    variance = float(weights @ (target - design @ solution) ** 2 / dof)
    moved = solver @ shifts.T / stdtrit(dof, 0.975)
    return {
        "C": math.exp(solution[0]),
        "n": solution[1] if exponent is None else exponent,
        "m": PRANDTL_EXPONENT,
        "parameters": ["lnC", "n"][: len(solution)],
        "covariance": (variance * (solver / weights) @ solver.T + moved @ moved.T).tolist(),
        "dof": dof,
        "residual_std": math.sqrt(variance),
    }


def fit_figures(correlation: Correlation) -> dict[str, Any]:
    """The fit for the summary. `Nu_error` is the widest 95 % half-width of ln Nu over its range."""
    span, Pr = correlation.range["Re"], correlation.range["Pr"][0]
    return {
        **correlation.model_dump(include={"C", "n", "m"}),
        "n_ci95": parameter_intervals(correlation).get("n"),
        "Nu_error": max(correlation.uncertainty(Re, Pr) or 0.0 for Re in span),
        "scatter": correlation.residual_std,
        "Re_range": span,
        "points": len(correlation.points),
    }
