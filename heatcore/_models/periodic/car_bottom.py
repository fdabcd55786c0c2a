"""`kind = "car-bottom"`: pieces lie on a hearth that rolls out through the door."""

from typing import Self

from pydantic import Field, model_validator

from furnacebase.output.result import Result
from heatcore._calculation.context import Context
from heatcore._models.periodic.inputs import Charge, Periodic
from heatcore._models.periodic.layout import Layout
from heatcore._models.periodic.model import calculate_cycles


class LyingCharge(Charge):
    """One product: equal pieces side by side on the car, and how they are heated."""

    on_piers: bool = Field(True, description="If false, a rectangular piece takes no heat from below")

    @model_validator(mode="after")
    def _flat_below(self) -> Self:
        if self.diameter_m and not self.on_piers:
            raise ValueError("on_piers = false: only for rectangles; a round piece is heated all round")
        return self


class Inputs(Periodic):
    """A chamber furnace with a car hearth: cycle time, throughput, fuel and heat balance."""

    charges: list[LyingCharge] = Field(min_length=1, max_length=20, description="One product, or a mix")


def calculate(inputs: Inputs, context: Context) -> Result:
    door, furnace = inputs.handling.door, inputs.furnace
    area = door.black_area() if door else furnace.width_m * furnace.height_m
    layouts = [
        Layout(c, upright=False, covered=not c.on_piers, door_area=area, car=True) for c in inputs.charges
    ]
    return calculate_cycles(inputs, layouts, context)
