"""The `[furnace]` table of a vertical furnace: the cylindrical space around a hanging load."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import Field

from furnacebase.reading.schema import Table
from heatcore._calculation.context import Context
from heatcore._calculation.lining import Lining
from heatcore._calculation.sections import Section
from heatcore._physics.radiation import gas_emissivity, gas_lining_metal_emissivity, mean_beam_length


class Shaft(Table):
    """The working space, inside the lining."""

    diameter_m: float = Field(gt=0, le=100, description="Inside the lining")
    height_m: float = Field(gt=0, le=2000, description="From the hearth to the lid")

    @property
    def area(self) -> float:
        """Of the wall, the hearth and the lid."""
        return math.pi * self.diameter_m * (self.height_m + self.diameter_m / 2)

    def check_holds(self, sections: Sequence[Section], context: Context) -> None:
        widest, length = max(s.diameter_m for s in sections), sum(s.length_m for s in sections)
        if widest >= self.diameter_m:
            raise context.error(
                "furnace.diameter_m", self.diameter_m, f"should exceed the load's {widest:g} m"
            )
        if length > self.height_m:
            raise context.error("furnace.height_m", self.height_m, f"should hold the load's {length:g} m")

    def reduced_emissivity(
        self, T: Any, flue: Mapping[str, float], metal: float, sections: Sequence[Section]
    ) -> Any:
        """The gas-lining-metal emissivity, with the flue gas at T kelvin."""
        load = sum(section.area for section in sections)
        solid = sum(section.diameter_m**2 * section.length_m for section in sections)
        volume = math.pi / 4 * (self.diameter_m**2 * self.height_m - solid)
        gas = gas_emissivity(T, flue, mean_beam_length(volume, self.area + load))
        return gas_lining_metal_emissivity(gas, metal, self.area / load)


class LinedShaft(Shaft):
    """The working space and what encloses it."""

    lining: Lining = Field(description="Of the wall, the hearth and the lid alike")
