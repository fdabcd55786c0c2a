"""The fuel that a schedule takes: the heat of the load and the lining, over what a cubic metre leaves."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from furnacebase.errors import warn
from furnacebase.units import HOUR, KELVIN
from heatcore._calculation.context import Context
from heatcore._calculation.fuel import Fuel
from heatcore._calculation.shaft import LinedShaft
from heatcore._models.forging.load import Heating, Load, Schedule
from heatcore._physics.combustion import AMBIENT, COAL_EQUIVALENT

PERIODS = 50


@dataclass(frozen=True)
class FuelUse:
    """The summary's figures, and the mean flow in each of `PERIODS` equal periods."""

    figures: dict[str, Any]
    flow: dict[str, np.ndarray]


def fuel_use(
    load: Load, heating: Heating, fuel: Fuel, furnace: LinedShaft | None, context: Context
) -> FuelUse:
    """The flue gas leaves at the furnace's temperature, and the burners cannot take heat back."""
    steps = heating.steps
    metal = sum(np.diff(h.stored) * s.area for s, h in zip(load.sections, heating.histories, strict=True))
    lining, lost = _lining_heat(furnace, steps) if furnace else (np.zeros(len(steps.times) - 1), 0.0)
    available = fuel.available_heat((steps.gas[1:] + steps.gas[:-1]) / 2)
    if available.min() <= 0:
        reason = f"the flame cannot reach {steps.gas.max() - KELVIN:.0f} °C; use less air, or preheat it"
        raise context.error("fuel.excess_air", fuel.excess_air, reason)
    demand = metal + lining
    if -demand[demand < 0].sum() > 0.01 * np.abs(demand).sum():
        warn("the schedule falls faster than the furnace cools by itself; no fuel is counted there")
    burnt = np.append(0.0, np.cumsum(np.maximum(demand, 0) / available))
    edges = np.linspace(steps.times[0], steps.times[-1], PERIODS + 1)
    flow = np.diff(np.interp(edges, steps.times, burnt)) / np.diff(edges) * HOUR
    heat = burnt[-1] * fuel.combustion().heating_value
    tonnes = load.steel.density * sum(section.volume for section in load.sections) / 1000
    figures = {
        "volume_m3": burnt[-1],
        "peak_m3_h": flow.max(),
        "fuel_kg_ce_per_t": heat / COAL_EQUIVALENT / tonnes,
        "efficiency": np.sum(metal) / heat if heat else None,
        "fuel_MJ": heat / 1e6,
        "load_MJ": np.sum(metal) / 1e6,
        "lining_MJ": (lining.sum() - lost) / 1e6,
        "shop_MJ": lost / 1e6,
        "flue_MJ": np.diff(burnt) @ (fuel.combustion().heating_value - available) / 1e6,
    }
    return FuelUse(figures, {"time_h": (edges[1:] + edges[:-1]) / 2 / HOUR, "fuel_m3_h": flow})


def _lining_heat(furnace: LinedShaft, steps: Schedule) -> tuple[np.ndarray, float]:
    """The heat into a lining that starts cold, per step, and all that it passes on to the shop; in J."""
    from heatcore._physics.network.grids import add_wall
    from heatcore._physics.network.network import Network

    layers, network = furnace.lining.build(), Network()
    blocks = add_wall(network, layers, furnace.area, np.full(len(layers) + 1, AMBIENT), 16)
    gas, shop = network.imposed(), network.imposed(AMBIENT)
    face = network.link(gas, blocks[0][0], 1e4 * furnace.area)[0]
    casing = network.link(blocks[-1][-1], shop, furnace.lining.outside_alpha_W_m2K * furnace.area)[0]
    heats = np.zeros((len(steps.times) - 1, 2))
    for i in np.flatnonzero(spans := np.diff(steps.times)):
        network.T[gas] = (steps.gas[i] + steps.gas[i + 1]) / 2
        heats[i] = network.advance(spans[i])[[face, casing]]
    layers[0].material.check_range(steps.gas.max())
    return heats[:, 0], float(heats[:, 1].sum())
