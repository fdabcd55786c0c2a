"""`kind = "soaking-pit"`: ingots stand on the bottom of a pit, whose cover is drawn aside to load them."""

from pydantic import Field

from furnacebase.output.result import Result
from heatcore._calculation.context import Context
from heatcore._models.periodic.inputs import Charge, Periodic
from heatcore._models.periodic.layout import Layout
from heatcore._models.periodic.model import calculate_cycles


class Inputs(Periodic):
    """A soaking pit: cycle time, throughput, fuel and heat balance."""

    charges: list[Charge] = Field(min_length=1, max_length=20, description="One product, or a mix")


def calculate(inputs: Inputs, context: Context) -> Result:
    cover = inputs.handling.door
    area = cover.black_area() if cover else inputs.furnace.floor
    layouts = [Layout(c, upright=True, covered=True, door_area=area, car=False) for c in inputs.charges]
    return calculate_cycles(inputs, layouts, context)
