"""A point's result from its samples, with what a reader must know before trusting it."""

from statistics import fmean, pstdev

import pandas as pd

from furnacebase.contracts.mesh import BuiltMesh
from furnacebase.contracts.point import Conditions, PointResult, ZoneResult
from pyfoamtools._point.monitor import Monitor, Sample

AVERAGED = ("Nu", "alpha_W_m2K", "alpha_unevenness", "heat_rate_W", "gas_C", "y_plus_mean", "y_plus_max")


def summarise(monitor: Monitor, mesh: BuiltMesh, conditions: Conditions) -> PointResult:
    """Means and scatter over the last window."""
    objection = monitor.objection()
    zones = [_mean(list(series)) for series in zip(*(sample.zones for sample in monitor.window), strict=True)]
    circulations = monitor.circulations() if mesh.jets else []
    ratios = [fmean(jets.values()) for jets in circulations]
    energy, mass = monitor.imbalances()
    warnings = [warning for model in monitor.models for warning in model.warnings(zones[0])]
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
        extras={name: value for model in monitor.models for name, value in model.figures(zones[0]).items()},
        warnings=[*warnings, *(f"checkMesh: {fault}" for fault in mesh.quality.faults)],
    )


def history(samples: list[Sample]) -> pd.DataFrame:
    """A row per sample."""
    return pd.DataFrame(
        {
            "iteration": sample.iteration,
            "alpha_W_m2K": sample.zones[0].alpha_W_m2K,
            "energy_imbalance": sample.energy_imbalance,
            "mass_imbalance": sample.mass_imbalance,
            **{f"residual_{name}": value for name, value in sample.residuals.items()},
        }
        for sample in samples
    )


def _mean(series: list[ZoneResult]) -> ZoneResult:
    means = {name: fmean(getattr(zone, name) for zone in series) for name in AVERAGED}
    scatter = pstdev([zone.alpha_W_m2K for zone in series])
    return series[-1].model_copy(update={**means, "alpha_scatter_W_m2K": scatter})
