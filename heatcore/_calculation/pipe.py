"""The `[pipe]` table's sizes."""

import math
from typing import Self

from pydantic import Field, model_validator

from furnacebase.reading.schema import Table


class Pipe(Table):
    """A round pipe."""

    outer_diameter_m: float = Field(ge=1e-3, le=10, description="The outer diameter")
    wall_m: float = Field(ge=1e-4, description="The wall's thickness")
    length_m: float = Field(12, ge=0.01, le=1000, description="From end to end")

    @model_validator(mode="after")
    def _has_bore(self) -> Self:
        if self.wall_m > 0.4995 * self.outer_diameter_m:
            raise ValueError(
                f"pipe.wall_m = {self.wall_m:g} leaves no bore; it should be less than half of "
                f"pipe.outer_diameter_m = {self.outer_diameter_m:g}"
            )
        return self

    @property
    def bore(self) -> float:
        return self.outer_diameter_m - 2 * self.wall_m

    @property
    def volume(self) -> float:
        """Of the metal."""
        return math.pi * (self.outer_diameter_m - self.wall_m) * self.wall_m * self.length_m
