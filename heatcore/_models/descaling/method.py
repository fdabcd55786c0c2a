"""The published method: a film-boiling flux over the wetted spots, for as long as the pipe is passing."""

import math
from typing import Any

from furnacebase.units import KELVIN
from heatcore._models.descaling.inputs import MovingPipe, Nozzles
from heatcore._physics.steel import Steel, constant_steel

SATURATION = KELVIN + 100
WATER_DENSITY, WATER_HEAT_CAPACITY, SURFACE_TENSION = 1020.0, 4220.0, 0.0727  # the paper's, in SI units

# The paper's table: outer diameter and wall in mm, nozzles; the printed heat in MJ and drop in K.
_PRINTED = ((168, 8, 9, 0.765, 3.0), (377, 9, 21, 1.784, 2.8))


def film_boiling_alpha(conductivity: float, contact: float) -> float:
    """q/ΔT = 0.5·√(π·λ·ρ·c/τ), W/(m²·K), with the steel's λ, the water's ρ and c, and the contact time τ."""
    return 0.5 * math.sqrt(math.pi * conductivity * WATER_DENSITY * WATER_HEAT_CAPACITY / contact)


def jet_velocity(pressure_bar: float) -> float:
    """v = 44·√(0.1·Δp), m/s (Vereshchagin)."""
    return 44 * math.sqrt(0.1 * pressure_bar)


def heat_loss(steel: Steel, initial: float, pipe: MovingPipe, nozzles: Nozzles) -> dict[str, float]:
    """The method's figures for a pipe at `initial` kelvin. The drop is NaN where it would pass 100 °C."""
    contact, velocity = nozzles.spot_length_m / pipe.speed_m_s, jet_velocity(nozzles.pressure_bar)
    alpha = nozzles.alpha_W_m2K or film_boiling_alpha(float(steel.conductivity(initial)), contact)
    flux, area = alpha * (initial - SATURATION), nozzles.count * nozzles.spot_length_m * nozzles.spot_width_m
    heat, mass = flux * area * pipe.length_m / pipe.speed_m_s, steel.density * pipe.volume
    final = float(steel.temperature(steel.enthalpy(initial) - heat / mass))
    return {
        "temperature_drop_K": initial - final if final > SATURATION else math.nan,
        "heat_MJ": heat / 1e6,
        "heat_rate_MW": flux * area / 1e6,
        "heat_flux_MW_m2": flux / 1e6,
        "alpha_W_m2K": alpha,
        "contact_time_s": contact,
        "spot_area_m2": area,
        "coverage": nozzles.count * nozzles.spot_width_m / (math.pi * pipe.outer_diameter_m),
        "mass_kg": mass,
        "jet_velocity_m_s": velocity,
        "weber": WATER_DENSITY * velocity**2 * nozzles.jet_thickness_m / SURFACE_TENSION,
    }


def published_table() -> list[dict[str, Any]]:
    """The paper's two pipes, worked out from its own inputs, beside what it prints."""
    rows, steel = [], constant_steel(28, 7850, 649)
    for diameter, wall, count, printed_heat, printed_drop in _PRINTED:
        pipe = MovingPipe.model_validate({"outer_diameter_m": diameter / 1000, "wall_m": wall / 1000})
        loss = heat_loss(steel, KELVIN + 900, pipe, Nozzles.model_validate({"count": count}))
        row = {"size_mm": f"{diameter}x{wall}", "nozzles": count}
        row |= {key: loss[key] for key in ("mass_kg", "heat_rate_MW", "heat_MJ")}
        row |= {"printed_heat_MJ": printed_heat, "temperature_drop_K": loss["temperature_drop_K"]}
        rows.append(row | {"printed_drop_K": printed_drop})
    return rows
