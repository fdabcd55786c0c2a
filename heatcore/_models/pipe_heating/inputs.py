"""The keys of `kind = "pipe-heating"`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from furnacebase.reading.schema import Celsius, Fraction, Table
from heatcore._calculation.convection import Convection, ConvectionSource
from heatcore._calculation.material import Material
from heatcore._calculation.pipe import Pipe


class PipeInRow(Pipe):
    """One of a row of equal pipes."""

    pitch_m: float = Field(gt=0, le=1000, description="Between the axes of neighbours")

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if self.pitch_m < self.outer_diameter_m * (1 - 1e-9):
            raise ValueError(
                f"pipe.pitch_m = {self.pitch_m:g}: neighbours overlap; it should be at least "
                f"pipe.outer_diameter_m = {self.outer_diameter_m:g}"
            )
        return self

    @property
    def pitch_ratio(self) -> float:
        return self.pitch_m / self.outer_diameter_m


class Outside(Convection):
    """A given α is that of a lone pipe, and is multiplied by the row's K′; a correlation's is not."""

    emissivity: Fraction = Field(0, description="Towards black surroundings at the gas's temperature")


class Inside(ConvectionSource):
    """Gas blown through the bore. With neither α nor a correlation, α is Gnielinski's for a plain pipe."""

    velocity_m_s: float = Field(ge=0.01, le=300, description="The bulk velocity in the bore, at the inlet")
    inlet_gain: float | None = Field(
        None, ge=1, le=100, description="Without a correlation: α at the inlet over α far along the bore"
    )
    decay_diameters: float | None = Field(
        None,
        ge=0.1,
        le=1e4,
        description="The bores over which the swirl's gain falls by e; by default the correlation's, or 10",
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.correlation is not None and (self.alpha_W_m2K, self.inlet_gain) != (None, None):
            raise ValueError("a correlation sets α and its gain; remove alpha_W_m2K and inlet_gain")
        return self


class Handbook(Table):
    """The handbook formula's own inputs."""

    alpha_W_m2K: float | None = Field(None, ge=0.01, le=1e6, description="By default the outside's")
    both_sides_factor: float = Field(
        1.75, ge=1, le=100, description="How many times faster heating from both sides is assumed to be"
    )


class Inputs(Table):
    """A pipe put into gas of a constant temperature."""

    initial_C: Celsius = Field(ge=-70, description="The pipe's uniform temperature at the start")
    target_C: Celsius = Field(description="Heating ends when the pipe's coldest point reaches this")
    gas_C: Celsius = Field(description="Around the pipe, and entering its bore")
    medium: Literal["air", "flue"] = Field("air", description="Flue gas is methane's, with 10 % excess air")
    material: Material = Field(description="The steel")
    pipe: PipeInRow = Field(description="Sizes")
    outside: Outside = Field(description="Heat transfer to the outer face")
    inside: Inside | None = Field(None, description="Without it, the bore takes no heat")
    handbook: Handbook = Field(default_factory=Handbook, description="Optional")

    @model_validator(mode="after")
    def _reachable(self) -> Self:
        if not self.initial_C + 0.1 <= self.target_C <= self.gas_C - 0.1:
            raise ValueError(
                f"target_C = {self.target_C:g}: should be above initial_C, {self.initial_C:g}, "
                f"and below gas_C, {self.gas_C:g}"
            )
        return self
