"""A pipe's heating as tables and plots."""

from collections.abc import Mapping

from furnacebase.output.result import Columns, Plot, Series
from furnacebase.units import KELVIN
from heatcore._models.pipe_heating.wall import Heating


def heating_columns(heating: Heating) -> Columns:
    """A row per time step."""
    means = heating.means
    return {
        "time_s": heating.times,
        "inlet_end_C": means[0] - KELVIN,
        "outlet_end_C": means[-1] - KELVIN,
        "end_to_end_spread_K": means.max(axis=0) - means.min(axis=0),
        "outlet_gas_C": heating.gas[-1] - KELVIN,
    }


def profile_columns(heating: Heating) -> Columns:
    """A row per ring: at the end, and when the ends differ most."""
    means = heating.means
    widest = (means.max(axis=0) - means.min(axis=0)).argmax()
    return {
        "distance_m": heating.centres,
        "wall_C": means[:, -1] - KELVIN,
        "wall_at_max_spread_C": means[:, widest] - KELVIN,
        "gas_at_max_spread_C": (heating.gas[1:, widest] + heating.gas[:-1, widest]) / 2 - KELVIN,
        "inside_alpha_W_m2K": heating.alphas[:, -1],
    }


def plots(tables: Mapping[str, Columns]) -> list[Plot]:
    """Without gas in the bore, nothing varies along the pipe."""
    heating, profile = tables["heating"], tables["profile"]
    time, x, along = heating["time_s"], profile["distance_m"], "Distance from the inlet, m"
    if not any(profile["inside_alpha_W_m2K"]):
        wall = [Series("wall", time, heating["inlet_end_C"])]
        return [Plot("heating", "Heating of the pipe", "Time, s", "Temperature, °C", wall), *_sizes(tables)]
    history = [
        Series("wall at the inlet", time, heating["inlet_end_C"]),
        Series("wall at the outlet", time, heating["outlet_end_C"]),
        Series("gas leaving the bore", time, heating["outlet_gas_C"], "dashed"),
    ]
    profiles = [
        Series("wall at the end", x, profile["wall_C"]),
        Series("wall at the largest spread", x, profile["wall_at_max_spread_C"]),
        Series("gas at that time", x, profile["gas_at_max_spread_C"], "dashed"),
    ]
    alpha = [Series("α", x, profile["inside_alpha_W_m2K"])]
    return [
        Plot("heating", "Heating of the pipe", "Time, s", "Temperature, °C", history),
        Plot("profile", "Along the pipe", along, "Temperature, °C", profiles),
        Plot("alpha", "Convection in the bore", along, "α, W/(m²·K)", alpha),
        *_sizes(tables),
    ]


def _sizes(tables: Mapping[str, Columns]) -> list[Plot]:
    if (sizes := tables.get("sizes")) is None:
        return []
    bars = [
        Series(label, sizes["size_mm"], sizes[column], "bars")
        for label, column in (("handbook formula", "handbook_min"), ("published", "published_min"))
    ]
    return [Plot("sizes", "Heating from one side", "Pipe, mm", "Time, min", bars)]
