"""The chamber's dimensions.

x runs along the pipes from their mouths at the nozzles, y across the row, z upwards. The first pipe's axis
is the x axis.
"""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from furnacebase.reading.schema import Table
from meshing._geometry import Length

Angle = Annotated[float, Field(ge=-60, le=60)]


def _within(key: str, value: float, low: float, high: float, rule: str) -> None:
    if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
        raise ValueError(f"{key} = {value:g} must lie between {low:.4g} and {high:.4g} ({rule})")


class Pipes(Table):
    """The `[geometry.pipes]` table."""

    outer_diameter_m: Length = Field(default=0.325, description="The paper's worked example")
    wall_m: Length = Field(default=0.01, description="Thickness of the pipe's wall")
    pitch_m: Length = Field(default=0.475, description="Between the axes of neighbours")
    length_m: Length = Field(default=6.0, description="Assumed")
    count: int = Field(default=1, ge=1, le=50, description="Pipes in the mesh; see `chamber.sides`")

    @property
    def bore_m(self) -> float:
        return self.outer_diameter_m - 2 * self.wall_m

    @model_validator(mode="after")
    def _possible(self) -> Self:
        d = self.outer_diameter_m
        _within("wall_m", self.wall_m, 0.004 * d, 0.3 * d, "0.004 to 0.3 outer diameters")
        _within("pitch_m", self.pitch_m, 1.1 * d, 12 * d, "1.1 to 12 outer diameters, so that gas can pass")
        _within("length_m", self.length_m, d, 300 * d, "1 to 300 outer diameters")
        return self


class Chamber(Table):
    """The `[geometry.chamber]` table."""

    sides: Literal["periodic", "mirror", "walls"] = Field(
        default="periodic",
        description="Beyond the meshed pipes the row repeats (`periodic`), repeats with swirl and louvres "
        "mirrored (`mirror`), or ends at walls half a pitch from the outermost axes (`walls`)",
    )
    below_m: Length = Field(default=0.3, description="Clear space between the floor and the pipes")
    above_m: Length = Field(default=0.3, description="Clear space between the pipes and the roof")
    near_gap_m: Length = Field(default=0.1, description="Between the nozzles' wall and the pipes' mouths")
    far_gap_m: Length = Field(default=0.3, description="Between the pipes' far ends and the other end wall")
    flue_width_m: Length = Field(
        default=0.15, description="A slot in the roof above each pipe leads to the flue"
    )


class Louvres(Table):
    """The `[geometry.louvres]` table. Their gas has the reference velocity."""

    width_m: Length = Field(
        default=0.08, description="An opening in the floor under each pipe, as long as the pipe"
    )
    angle_deg: Angle = Field(default=0, description="From the vertical, across the row")


class Nozzles(Table):
    """The `[geometry.nozzles]` table."""

    enabled: bool = Field(default=True, description="False shuts them; the bores stay open")
    diameter_m: Length = Field(default=0.12, description="One in the end wall faces each bore")
    offset_m: float = Field(
        default=0.05, ge=0, le=1000, description="Of the nozzle's centre above the pipe's axis"
    )
    angle_deg: Angle = Field(
        default=30, description="From the pipe's axis, sideways, which makes the jet spiral"
    )
    speed: float = Field(default=1.0, ge=0.05, le=20, description="The jet's velocity over the louvres'")

    @property
    def half_width_m(self) -> float:
        """Of the ellipse in which the inclined nozzle meets the wall."""
        return self.diameter_m / 2 / math.cos(math.radians(self.angle_deg))


class Shape(Table):
    """All of the chamber's dimensions."""

    pipes: Pipes = Pipes()
    chamber: Chamber = Chamber()
    louvres: Louvres = Louvres()
    nozzles: Nozzles = Nozzles()

    @property
    def floor_m(self) -> float:
        return -self.pipes.outer_diameter_m / 2 - self.chamber.below_m

    @property
    def roof_m(self) -> float:
        return self.pipes.outer_diameter_m / 2 + self.chamber.above_m

    @property
    def nozzle_reach_m(self) -> float:
        """How far the nozzle's rim reaches from the pipe's axis."""
        wide, high = self.nozzles.half_width_m, self.nozzles.diameter_m / 2
        angles = [math.radians(degree) for degree in range(91)]
        return max(math.hypot(wide * math.cos(a), self.nozzles.offset_m + high * math.sin(a)) for a in angles)

    @model_validator(mode="after")
    def _room(self) -> Self:
        d, pitch = self.pipes.outer_diameter_m, self.pipes.pitch_m
        for key in ("below_m", "above_m", "near_gap_m", "far_gap_m"):
            _within(f"chamber.{key}", getattr(self.chamber, key), 0.1 * d, 20 * d, "0.1 to 20 pipe diameters")
        slots = {"louvres.width_m": self.louvres.width_m, "chamber.flue_width_m": self.chamber.flue_width_m}
        for key, width in slots.items():
            _within(key, width, 0.02 * pitch, 0.9 * pitch, "0.02 to 0.9 pitches")
        return self

    @model_validator(mode="after")
    def _aimed(self) -> Self:
        nozzles, radius = self.nozzles, self.pipes.bore_m / 2
        _within("nozzles.diameter_m", nozzles.diameter_m, 0.1 * radius, 1.7 * radius, "0.05 to 0.85 bores")
        if self.nozzle_reach_m > 0.85 * radius:
            raise ValueError(
                f"nozzles.diameter_m = {nozzles.diameter_m:g} at offset_m = {nozzles.offset_m:g} and "
                f"angle_deg = {nozzles.angle_deg:g} reaches {self.nozzle_reach_m:.4g} m from the pipe's "
                f"axis; allowed is {0.85 * radius:.4g} m, 0.85 of the bore's radius"
            )
        drift = self.chamber.near_gap_m * math.tan(math.radians(nozzles.angle_deg))
        if nozzles.enabled and math.hypot(drift, nozzles.offset_m) >= radius:
            raise ValueError(
                f"nozzles.angle_deg = {nozzles.angle_deg:g}: across chamber.near_gap_m = "
                f"{self.chamber.near_gap_m:g} the jet's axis misses the bore; lessen one of them, or offset_m"
            )
        return self
