"""What solving one point gives. Values are means over the last window of iterations, or a longer stretch."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from furnacebase.reading.stored import read_stored

CONDITIONS_FILE = "conditions.json"
WHOLE_LOAD = "all"
ALPHA = "alpha_W_m2K"
AVERAGED = "averaged_iterations"
"""Among a point's extras only if its answers swing, and it converged by their average over this many."""

Status = Literal["converged", "unconverged", "failed"]


class Firing(BaseModel):
    """A fired furnace as one well-stirred volume, from which its CFD starts. SI units and kelvin."""

    gas_temperature: float
    wall_temperatures: dict[str, float]
    irradiation: float
    absorption: float | None
    """Of the grey gas, which the CFD keeps; None without radiation."""
    beam_length: float
    emissivities: dict[str, float]
    warnings: list[str] = []

    @property
    def radiates(self) -> bool:
        return self.absorption is not None


class Conditions(BaseModel):
    """The flow and the gas that a case was written for, in SI units and kelvin."""

    velocity: float
    inlet_temperature: float
    wall_temperature: float
    density: float
    viscosity: float
    heat_capacity: float
    conductivity: float
    buoyancy: bool = False
    recipe: int = 1
    """The version of the case's models and numerics."""
    firing: Firing | None = None
    """Only with radiation, burners that are given by their power, or walls that are not adiabatic."""

    @property
    def prandtl(self) -> float:
        return self.viscosity * self.heat_capacity / self.conductivity

    @property
    def bulk_temperature(self) -> float:
        """About that of most of the gas."""
        return self.firing.gas_temperature if self.firing else self.inlet_temperature

    @property
    def driving_pressure(self) -> str:
        """The field that drives the flow: without the gas's own weight, which recipe 1 left in p."""
        return "p_rgh" if self.buoyancy and self.recipe == 1 else "p"


def read_conditions(case: Path) -> Conditions:
    """The conditions stored in a case."""
    return read_stored(Conditions, case / CONDITIONS_FILE)


@dataclass(frozen=True)
class Fluid:
    """Of a user's case, for Re, Pr and Nu, in SI units. One that is neither known nor needed is NaN."""

    density: float
    viscosity: float
    heat_capacity: float
    conductivity: float | None
    """None leaves it to what an incompressible case solves T with."""


class ZoneResult(BaseModel):
    """One zone of the load. Heat into the load is positive."""

    zone: str
    Re: float
    Pr: float
    Nu: float
    alpha_W_m2K: float
    alpha_scatter_W_m2K: float = 0.0
    """Standard deviation over the window."""
    alpha_ci95_W_m2K: float | None = None
    """Half the 95 % interval of α, where the point converged by its average."""
    alpha_unevenness: float
    """Area-weighted standard deviation of local α over the zone, as a fraction of its mean."""
    heat_rate_W: float
    area_m2: float
    gas_C: float
    length_m: float
    velocity_m_s: float
    y_plus_mean: float
    y_plus_max: float
    gas_speed_m_s: float | None = None
    """The mean speed of the gas a tenth of `length_m` from the surface."""
    height_m: float | None = None
    """Its extent along gravity; `length_m` if it is level."""
    extras: dict[str, float] = {}
    """Further columns of `results.csv`, such as a duct's friction factor."""


class PointResult(BaseModel):
    """One point. A failed one has only its message and its cost."""

    status: Status
    message: str = ""
    diverged: bool = False
    """Whether it failed by its numerics, so that safer ones may help."""
    bad_input: bool = False
    """Whether it failed by a fault of the input that only preparing it could show."""
    cells: int = 0
    iterations: int = 0
    time: str | None = None
    """Of a user's case: the folder of its last fields, its gas's region, and how it was solved, in words."""
    region: str | None = None
    method: str | None = None
    core_seconds: float = 0.0
    energy_imbalance: float | None = None
    mass_imbalance: float | None = None
    circulation_ratio: float | None = None
    circulation_scatter: float | None = None
    jets: dict[str, float] = {}
    """Each jet's circulation ratio."""
    zones: list[ZoneResult] = []
    conditions: Conditions | None = None
    extras: dict[str, float] = {}
    """Further columns of `results.csv` that hold for the whole point, such as `Gr_Re2`."""
    warnings: list[str] = []
