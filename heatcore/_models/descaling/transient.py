"""The wall under a jet and after it: the surface's dip, and its recovery."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from furnacebase.units import KELVIN
from heatcore._calculation.pipe import Pipe
from heatcore._models.descaling.method import SATURATION
from heatcore._physics.combustion import AMBIENT
from heatcore._physics.conduction import Boundary, History, conduct, tube
from heatcore._physics.resolution import crossing, grading, refined
from heatcore._physics.steel import Steel

RECOVERED = 0.9
_CELLS = 40
_STEPS = 30


@dataclass(frozen=True)
class Quench:
    """One point of the pipe, which is under a jet for `contact` seconds. SI units and kelvin."""

    steel: Steel
    pipe: Pipe
    initial: float
    contact: float
    alpha: float
    air: Boundary

    @property
    def flux(self) -> float:
        """At the first instant."""
        return self.alpha * (self.initial - SATURATION)

    def semi_infinite_dip(self, *, constant_flux: bool) -> float:
        """The exact dip of a thick plane wall with the properties that the steel starts with.

        With β = α·√(τ/(λρc)), it is ΔT·2β/√π at a constant flux, and ΔT·[1 − exp(β²)·erfc β] at a constant α.
        """
        steel, T = self.steel, self.initial
        beta = self.alpha * math.sqrt(
            self.contact / float(steel.conductivity(T) * steel.density * steel.heat_capacity(T))
        )
        if constant_flux:
            return (T - SATURATION) * 2 * beta / math.sqrt(math.pi)
        left = math.exp(beta**2) * math.erfc(beta) if beta < 25 else 1 / (beta * math.sqrt(math.pi))
        return (T - SATURATION) * (1 - left)

    def solve(self, *, constant_flux: bool) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """The figures, and the temperatures against time."""
        (times, history, last), error = refined(
            lambda level: self._march(level, constant_flux), lambda run: run[1].outer[[run[2], -1]]
        )
        gap = (history.mean - history.outer)[last:]
        recovered = crossing(times[last:], -gap, -(1 - RECOVERED) * gap[0])
        figures = {
            "under_the_jet": "constant flux" if constant_flux else "constant alpha",
            "lowest_surface_C": history.outer.min() - KELVIN,
            "surface_dip_K": self.initial - history.outer[last],
            "semi_infinite_dip_K": self.semi_infinite_dip(constant_flux=constant_flux),
            "mean_drop_K": self.initial - history.mean[last],
            "recovery_time_s": None if recovered is None else recovered - self.contact,
            "energy_imbalance": history.imbalance,
            "numerical_error_K": error,
        }
        curves = {"surface_C": history.outer, "bore_C": history.inner, "mean_C": history.mean}
        return figures, {"time_s": times} | {name: T - KELVIN for name, T in curves.items()}

    def _march(self, level: int, constant_flux: bool) -> tuple[np.ndarray, History, int]:
        """The times, the history, and the index of the last time under the jet."""
        steel, pipe, count = self.steel, self.pipe, _STEPS * level
        a = float(steel.conductivity(self.initial) / (steel.density * steel.heat_capacity(self.initial)))
        wet = self.contact * np.linspace(0, 1, count + 1) ** 2
        reach = math.asinh(math.sqrt(max(pipe.wall_m**2 / a / self.contact / 2, 100)))
        dry = self.contact * np.cosh(np.linspace(0, reach, 3 * count + 1)) ** 2
        times = np.concatenate((wet, dry))
        under = np.arange(len(times)) <= count
        outer = Boundary(
            np.where(under, SATURATION, AMBIENT),
            np.where(under, 0.0 if constant_flux else self.alpha, self.air.alpha),
            np.where(under, 0.0, self.air.emissivity),
            flux=np.where(under & constant_flux, -self.flux, 0.0),
        )
        body = tube(
            pipe.bore / 2, pipe.outer_diameter_m / 2, _CELLS * level, grading(pipe.wall_m, a, self.contact)
        )
        return times, conduct(steel, body, times, self.initial, outer), count
