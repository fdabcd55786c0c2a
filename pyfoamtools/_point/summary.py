"""A point's result from its samples, with what a reader must know before trusting it."""

from collections.abc import Sequence
from statistics import fmean, pstdev

import pandas as pd

from furnacebase.contracts.mesh import BuiltMesh
from furnacebase.contracts.point import ALPHA, AVERAGED, Conditions, PointResult, ZoneResult
from postproc.internal import mean_interval
from pyfoamtools._point.monitor import Monitor, Sample, imbalances

MEANS = ("Nu", ALPHA, "alpha_unevenness", "heat_rate_W", "gas_C", "y_plus_mean", "y_plus_max")


def summarise(monitor: Monitor, mesh: BuiltMesh, conditions: Conditions) -> PointResult:
    """Means and scatter over the last window, or over the stretch of a point that is averaged."""
    objection, averaged = monitor.objection(), monitor.is_averaged()
    samples = monitor.stretch if averaged else monitor.window
    zones = [_mean(series, averaged) for series in zip(*(sample.zones for sample in samples), strict=True)]
    circulations = monitor.stretch_circulations() if averaged else monitor.circulations() if mesh.jets else []
    ratios = [fmean(jets.values()) for jets in circulations]
    energy, mass = imbalances(samples, averaged=averaged or monitor.pulsed)
    warnings = [warning for model in monitor.models for warning in model.warnings(zones[0])]
    warnings += monitor.field_warnings()
    extras = _means([sample.measures for sample in samples])
    extras |= {name: value for model in monitor.models for name, value in model.figures(zones[0]).items()}
    if averaged:
        extras[AVERAGED] = monitor.iteration - monitor.samples[-len(samples) - 1].iteration
        extras |= {"circulation_ci95": mean_interval(ratios)} if ratios else {}
        warnings.insert(0, average_note(zones[0], extras[AVERAGED]))
    return PointResult(
        status="unconverged" if objection else "converged",
        message=f"after {monitor.iteration} iterations, {objection}" if objection else "",
        cells=mesh.quality.cells,
        iterations=monitor.iteration,
        energy_imbalance=energy,
        mass_imbalance=mass,
        circulation_ratio=fmean(ratios) if ratios else None,
        circulation_scatter=pstdev(ratios) if ratios else None,
        jets={jet.name: fmean(jets[jet.name] for jets in circulations) for jet in mesh.jets if ratios},
        zones=zones,
        conditions=conditions,
        extras=extras,
        warnings=[*warnings, *(f"checkMesh: {fault}" for fault in mesh.quality.faults)],
    )


def history(samples: list[Sample]) -> pd.DataFrame:
    """A row per sample."""
    return pd.DataFrame(
        {
            "iteration": sample.iteration,
            "alpha_W_m2K": sample.zones[0].alpha_W_m2K,
            **({"heat_rate_W": sample.zones[0].heat_rate_W} if sample.zones[0].extras else {}),
            "energy_imbalance": sample.energy_imbalance,
            "mass_imbalance": abs(sample.mass_imbalance),
            **{f"residual_{name}": value for name, value in sample.residuals.items()},
        }
        for sample in samples
    )


def _mean(series: Sequence[ZoneResult], averaged: bool) -> ZoneResult:
    means = {name: fmean(getattr(zone, name) for zone in series) for name in MEANS}
    alphas = [zone.alpha_W_m2K for zone in series]
    errors = {
        "alpha_scatter_W_m2K": pstdev(alphas),
        "alpha_ci95_W_m2K": mean_interval(alphas) if averaged else None,
    }
    return series[-1].model_copy(update=means | errors | {"extras": _means([z.extras for z in series])})


def _means(rows: Sequence[dict[str, float]]) -> dict[str, float]:
    return {name: fmean(row[name] for row in rows) for name in rows[-1]}


def average_note(load: ZoneResult, iterations: float) -> str:
    scatter, interval = (
        value / load.alpha_W_m2K for value in (load.alpha_scatter_W_m2K, load.alpha_ci95_W_m2K or 0)
    )
    return (
        f"converged by its average: α swings by {scatter:.1%} (standard deviation), and its mean over the "
        f"last {iterations} iterations is known to ±{interval:.1%} (95 %); its fields are not averaged"
    )
