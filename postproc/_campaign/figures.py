"""The numbers that a point gives for `results.csv`, and their names before any point is solved."""

from furnacebase.contracts.correlation import BYPASS, DUTY, EXCHANGE_RATIO, LINING_ALPHA
from furnacebase.contracts.mesh import JET_PEAK
from furnacebase.contracts.point import WHOLE_LOAD, PointResult, ZoneResult
from furnacebase.nested import Values

_OF_POINT = ("energy_imbalance", "cells", "iterations", "core_seconds", "status", "mass_imbalance")
_OF_JETS = ("circulation_ratio", "circulation_scatter")
_EXTRAS = """
    friction_factor gain gain_decay_diameters length_diameters pressure_drop_Pa swirl_number
    swirl_decay_diameters pitch_m two_sided_factor Gr_Re2 time_step_s averaged_iterations circulation_ci95
    alpha_around_min_W_m2K alpha_around_max_W_m2K alpha_around_spread
    convective_heat_rate_W radiative_heat_rate_W heat_flux_W_m2 convective_flux_W_m2 radiative_flux_W_m2
    alpha_radiative_W_m2K alpha_total_W_m2K convective_share flux_unevenness peak_flux_W_m2 surface_C
    inlet_C mass_flow_kg_s inlet_heat_W flue_heat_W flue_C wall_loss_W lining_C lining_max_C thermocouple_C
    absorption_1_m opening_loss_W fuel_heat_W air_heat_W wall_C time_s
"""
FIGURES = [
    name
    for name in (*ZoneResult.model_fields, *_OF_JETS, *_OF_POINT, *_EXTRAS.split())
    if name not in ("zone", "extras", "status")
] + [DUTY, LINING_ALPHA, EXCHANGE_RATIO, BYPASS]
"""Every one that the whole load can have. A search refuses other names at once, so list a new one here."""


def is_figure(name: str) -> bool:
    return name in FIGURES or name.startswith(JET_PEAK)


def zone_rows(result: PointResult) -> list[Values]:
    """Each zone's figures, after those of the whole point. A failed point has one row."""
    names = [*_OF_POINT, *(_OF_JETS if result.circulation_ratio is not None else ())]
    shared = {name: getattr(result, name) for name in names} | result.extras
    zones = [zone.model_dump(exclude={"extras"}) | zone.extras for zone in result.zones]
    return [shared | zone for zone in zones or [{"zone": WHOLE_LOAD}]]


def whole_load(result: PointResult) -> Values:
    return zone_rows(result)[0]
