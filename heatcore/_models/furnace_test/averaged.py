"""Intervals that are already averaged: a user's, and those of the paper's Table 1."""

from typing import Any

import numpy as np

from furnacebase.output.result import Plot, Series
from furnacebase.units import KELVIN
from heatcore._models.furnace_test.inputs import Errors, Fluxes
from heatcore._models.furnace_test.split import Figures, Offsets, black_flux, propagate, split, with_errors
from heatcore._physics.radiation import SIGMA

# Interval in °C; gas and surface in °C; q total and q rad in W/m²; the printed α rad and α conv.
_TABLE_1 = (
    ("100-500 °C", 311, 239, 4143, 1556, 21.6, 35.9),
    ("500-700 °C", 616, 563, 12270, 4297, 81.1, 150.4),
    ("700-940 °C", 820, 788, 11466, 4921, 153.8, 204.5),
)
_KEYS = ("name", "gas_C", "surface_C", "q_total_W_m2", "q_rad_W_m2")
_EMISSIVITIES = (0.4, 0.6, 0.7, 0.8, 0.9, 1.0)
THERMOCOUPLE_K = 5.0


def reduce_fluxes(row: Fluxes, emissivity: float, errors: Errors) -> Figures:
    """A row's figures with their errors. A given q rad stands for the emissivity that it implies."""
    gas, surface = row.gas_C + KELVIN, row.surface_C + KELVIN
    if row.q_rad_W_m2 is not None:
        emissivity = row.q_rad_W_m2 / black_flux(gas, surface)

    def reduce(offsets: Offsets) -> Figures:
        temperatures = gas + offsets.gas, surface + offsets.surface
        radiated = (emissivity + offsets.emissivity) * black_flux(*temperatures)
        return split(*temperatures, row.q_total_W_m2 * (1 + offsets.heat), radiated)

    figures = {"interval": row.name, **with_errors(*propagate(reduce, errors))}
    return figures | {"emissivity": emissivity, "C_W_m2K4": emissivity * SIGMA * 1e8}


def published_table(errors: Errors) -> list[dict[str, Any]]:
    """Table 1's α from its own fluxes and temperatures, beside those that it prints."""
    rows = []
    for *given, printed_rad, printed_conv in _TABLE_1:
        figures = reduce_fluxes(Fluxes.model_validate(dict(zip(_KEYS, given, strict=True))), 0.0, errors)
        row = {key: figures[key] for key in ("interval", "emissivity", "C_W_m2K4", "alpha_rad_W_m2K")}
        row |= {"printed_alpha_rad_W_m2K": printed_rad, "alpha_conv_W_m2K": figures["alpha_conv_W_m2K"]}
        row |= {"printed_alpha_conv_W_m2K": printed_conv}
        rows.append(row | {"alpha_conv_error_W_m2K": figures["alpha_conv_error_W_m2K"]})
    return rows


def published_sensitivity() -> list[dict[str, float]]:
    """What is left of the hottest interval's α conv at other emissivities, and with a hotter gas too."""
    _, gas, surface, _, radiated, _, printed = _TABLE_1[-1]
    implied = radiated / black_flux(gas + KELVIN, surface + KELVIN)
    return [
        {
            "emissivity": emissivity,
            "alpha_conv_W_m2K": (alpha := _alpha(-1, emissivity)),
            "share_of_published": alpha / printed,
            "with_gas_5K_hotter_W_m2K": _alpha(-1, emissivity, THERMOCOUPLE_K),
        }
        for emissivity in sorted((implied, *_EMISSIVITIES))
    ]


def sensitivity_plot() -> Plot:
    emissivities, series = np.array([_EMISSIVITIES[0], 1.0]), []
    for i, (name, gas, surface, _, radiated, _, printed) in enumerate(_TABLE_1):
        low, high = (_alpha(i, emissivities, sign * THERMOCOUPLE_K) for sign in (1, -1))
        implied = radiated / black_flux(gas + KELVIN, surface + KELVIN)
        series += [
            Series(name, emissivities, _alpha(i, emissivities), colour=i),
            Series(f"gas ±{THERMOCOUPLE_K:g} K", emissivities, low, "band", high, i),
            Series("as published", [implied], [printed], "points", colour=i),
        ]
    title = "Spitchenko's (2019) convection, had another radiation been subtracted"
    return Plot("published", title, "Gas-lining-metal emissivity", "α conv, W/(m²·K)", series)


def _alpha(index: int, emissivity: Any, hotter: float = 0.0) -> Any:
    _, gas, surface, total, *_ = _TABLE_1[index]
    temperatures = gas + KELVIN + hotter, surface + KELVIN
    return split(*temperatures, total, emissivity * black_flux(*temperatures))["alpha_conv_W_m2K"]
