"""Pipes that are heated from both sides: α around each, the split of the gas, and what the bore adds."""

import numpy as np
import pandas as pd

from furnacebase.contracts.mesh import MeshDescription, Zone
from furnacebase.contracts.point import Conditions
from furnacebase.foam.case import FoamCase
from furnacebase.units import KELVIN
from postproc._extract.duct_sections import wall_profile
from postproc._extract.regions import within

RESULTS = ("two_sided_factor",)
"""As `duct.RESULTS`."""
Figures = dict[str, dict[str, float]]


def tube_results(
    case: FoamCase, time: str, mesh: MeshDescription, conditions: Conditions, surface: pd.DataFrame
) -> tuple[dict[str, pd.DataFrame], Figures]:
    """The tables `tube_around` and `tube_along`, and further results for each pipe's two zones."""
    zones = {zone.name: zone for zone in mesh.zones}
    sides = {
        name: surface[surface["patch"].isin(zones[name].patches)]
        for tube in mesh.tubes
        for name in (tube.outside, tube.inside)
    }
    around = {name: wall_profile(faces, "angle_deg") for name, faces in sides.items()}
    along = {name: wall_profile(faces, "axial_m") for name, faces in sides.items()}
    figures = {name: _spread(profile) for name, profile in around.items()}
    supply = sum(_inflow(case, time, name) for name in mesh.names("inlet")) / len(mesh.tubes)
    for tube in mesh.tubes:
        bore = _bore_flow(case, time, zones[tube.inside])
        nozzle = _inflow(case, time, tube.nozzle) if tube.nozzle else 0.0
        figures[tube.inside] |= _split(bore, nozzle, supply) | {
            "alpha_on_supply_W_m2K": _alpha_on_supply(sides[tube.inside], conditions)
        }
    return {"tube_around": _stacked(around), "tube_along": _stacked(along)}, _with_factors(
        figures, mesh, sides
    )


def _stacked(profiles: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(profiles, names=["zone"]).reset_index("zone").drop(columns="area_m2")


def _spread(around: pd.DataFrame) -> dict[str, float]:
    """The range of α around a pipe, each angle averaged along it."""
    alpha = around["alpha_W_m2K"]
    return {
        "alpha_around_min_W_m2K": float(alpha.min()),
        "alpha_around_max_W_m2K": float(alpha.max()),
        "alpha_around_spread": float(np.ptp(alpha) / np.average(alpha, weights=around["area_m2"])),
    }


def _inflow(case: FoamCase, time: str, patch: str) -> float:
    return -float(case.boundary("phi", time, patch).sum())


def _bore_flow(case: FoamCase, time: str, bore: Zone) -> float:
    """The mass flow along the axis, which is the gas's momentum per unit of the bore's length."""
    cells = within(case.cell_centres, bore.region)
    mass = (case.internal("rho", time) * case.cell_volumes)[cells]
    start, end = bore.region.span_m or (0.0, np.nan)
    return float(mass @ case.internal("U", time)[cells] @ bore.region.axis.direction / (end - start))


def _split(bore: float, nozzle: float, supply: float) -> dict[str, float]:
    """Shares of the gas supplied for one pipe. The bore also draws in gas of the chamber, or spills some."""
    split = {"bore_flow_kg_s": bore, "bore_gas_share": bore / supply, "nozzle_gas_share": nozzle / supply}
    return split | ({"bore_flow_ratio": bore / nozzle} if nozzle else {})


def _heat(faces: pd.DataFrame) -> float:
    return float(faces["heat_flux_W_m2"] @ faces["area_m2"])


def _alpha_on_supply(faces: pd.DataFrame, conditions: Conditions) -> float:
    """The α of a calculation that ignores the gas's cooling along the bore."""
    difference = conditions.inlet_temperature - KELVIN - faces["wall_C"]
    return float(faces["convective_flux_W_m2"] @ faces["area_m2"] / (difference @ faces["area_m2"]))


def _with_factors(figures: Figures, mesh: MeshDescription, sides: dict[str, pd.DataFrame]) -> Figures:
    """Add the heat through both sides over that through the outside: of the row, and of each pipe in it."""
    outside = np.array([_heat(sides[tube.outside]) for tube in mesh.tubes])
    both = outside + [_heat(sides[tube.inside]) for tube in mesh.tubes]
    for tube, factor in zip(mesh.tubes, both / outside, strict=True):
        figures[tube.inside]["two_sided_factor"] = float(factor)
    return figures | {mesh.zones[0].name: {"two_sided_factor": float(both.sum() / outside.sum())}}
