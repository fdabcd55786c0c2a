"""A point's result from its samples, with what a reader must know before trusting it."""

from collections.abc import Iterator
from statistics import fmean, pstdev

import pandas as pd

from furnacebase.contracts.mesh import BuiltMesh
from furnacebase.contracts.point import Conditions, PointResult, ZoneResult
from furnacebase.units import GRAVITY, PRESSURE
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._point.monitor import Monitor, Sample

AVERAGED = ("Nu", "alpha_W_m2K", "alpha_unevenness", "heat_rate_W", "gas_C", "y_plus_mean", "y_plus_max")
SUBLAYER_EDGE = 5
LOG_LAYER = (30, 300)
MACH_LIMIT = 0.3


def summarise(monitor: Monitor, spec: PointSpec, layout: BuiltMesh, conditions: Conditions) -> PointResult:
    """Means and scatter over the last window."""
    objection = monitor.objection()
    zones = [_mean(list(series)) for series in zip(*(sample.zones for sample in monitor.window), strict=True)]
    circulations = monitor.circulations() if layout.jets else []
    ratios = [fmean(jets.values()) for jets in circulations]
    energy, mass = monitor.imbalances()
    richardson = _richardson(zones[0], conditions)
    return PointResult(
        status="unconverged" if objection else "converged",
        message=f"after {monitor.iteration} iterations, {objection}" if objection else "",
        cells=layout.quality.cells,
        iterations=monitor.iteration,
        energy_imbalance=energy,
        mass_imbalance=mass,
        circulation_ratio=fmean(ratios) if ratios else None,
        circulation_scatter=pstdev(ratios) if ratios else None,
        jets={jet.name: fmean(jets[jet.name] for jets in circulations) for jet in layout.jets if ratios},
        zones=zones,
        conditions=conditions,
        extras={"Gr_Re2": richardson},
        warnings=[*_wall_warnings(zones[0], spec), *_model_warnings(spec, layout, conditions, richardson)],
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


def _richardson(load: ZoneResult, conditions: Conditions) -> float:
    """Gr/Re² = g·(ΔT/T)·L/w², on the correlation's own velocity and length."""
    difference = abs(conditions.inlet_temperature - conditions.wall_temperature)
    return GRAVITY * difference / conditions.inlet_temperature * load.length_m / load.velocity_m_s**2


def _wall_warnings(load: ZoneResult, spec: PointSpec) -> Iterator[str]:
    if spec.model.turbulence == "laminar":
        return
    if spec.mesh.wall == "resolved" and load.y_plus_mean > SUBLAYER_EDGE:
        yield (
            f"the load's mean y+ is {load.y_plus_mean:.1f}, outside the viscous sublayer (below "
            f"{SUBLAYER_EDGE}); lower mesh.first_cell_m, or give your own mesh thinner cells there"
        )
    if spec.mesh.wall == "functions" and not LOG_LAYER[0] <= load.y_plus_mean <= LOG_LAYER[1]:
        yield (
            f"the load's mean y+ is {load.y_plus_mean:.0f}, and wall functions hold from {LOG_LAYER[0]} "
            f"to {LOG_LAYER[1]}; change mesh.first_cell_m in proportion"
        )


def _model_warnings(
    spec: PointSpec, layout: BuiltMesh, conditions: Conditions, richardson: float
) -> Iterator[str]:
    if richardson > 0.1 and not spec.model.buoyancy and spec.model.density != "constant":
        yield f"Gr/Re² = {richardson:.2g}: buoyancy matters; set model.buoyancy = true"
    fastest = conditions.velocity * max(patch.speed for patch in layout.patches if patch.role == "inlet")
    mach = fastest / (1.35 * PRESSURE / conditions.density) ** 0.5
    if mach > MACH_LIMIT:
        yield f"the inlet's Mach number is {mach:.2f}, and the gas is modelled as incompressible"
    for fault in layout.quality.faults:
        yield f"checkMesh: {fault}"
