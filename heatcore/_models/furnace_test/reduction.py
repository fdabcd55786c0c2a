"""Eqs 1, 2, 8 and 9: each section's heat from its mean temperature, and the averages over the load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from heatcore._models.furnace_test.inputs import Inputs
from heatcore._models.furnace_test.log import Readings
from heatcore._models.furnace_test.split import Figures, Offsets, black_flux, split
from heatcore._physics.combustion import AIR
from heatcore._physics.conduction import Boundary, History, conduct, tube
from heatcore._physics.resolution import diffusivity, grading
from heatcore._physics.steel import Steel

CELLS = 60
_CONTACT = 1e8  # W/(m²·K): holds the surface at the logged temperature


@dataclass(frozen=True)
class Reduction:
    """A log and its intervals, `edges[interval] = start, end`. SI units and kelvin."""

    inputs: Inputs
    steel: Steel
    readings: Readings
    edges: np.ndarray
    _histories: dict[float, list[History]] = field(default_factory=dict)

    @cached_property
    def mixture(self) -> Mapping[str, float]:
        return self.inputs.fuel.combustion().flue if self.inputs.medium == "flue" else AIR

    def histories(self, offset: float = 0.0) -> Sequence[History]:
        """Conduction inwards from each logged surface, which gives the mean temperature that eq. 1 needs."""
        if offset not in self._histories:
            self._histories[offset] = [self._history(i, offset) for i in range(len(self.inputs.sections))]
        return self._histories[offset]

    def stepwise(self, offsets: Offsets) -> Figures:
        """Figures by [section, interval], with the whole load as a last section.

        Eq. 4 is applied at each step of the log, and every average over the load is by area, so that the
        fluxes add up to the heat.
        """
        gas, surface = self.readings.gas + offsets.gas, self.readings.surfaces + offsets.surface
        radiated = self._emissivity(gas, offsets) * black_flux(gas, surface)
        means = self._mean(gas), self._mean(surface), self._total(offsets), self._mean(radiated)
        return split(*(np.vstack((values, self._by_area(values))) for values in means))

    def as_published(self, offsets: Offsets) -> Figures:
        """The whole load's figures by [interval]: eq. 4 at the mean temperatures, and eq. 8 by mass."""
        gas = self._mean(self.readings.gas) + offsets.gas
        surface = self._mean(self.readings.surfaces) + offsets.surface
        radiated = self._emissivity(gas, offsets) * black_flux(gas, surface)
        total = np.average(self._total(offsets), 0, [section.volume for section in self.inputs.sections])
        return split(self._by_area(gas), self._by_area(surface), total, self._by_area(radiated))

    def weighted_gas(self) -> np.ndarray:
        """The gas's geometric mean by [section, interval], weighted like α by its excess over the metal."""
        weights = np.abs(self.readings.gas - self.readings.surfaces) + 1e-9
        return np.exp(self._mean(weights * np.log(self.readings.gas)) / self._mean(weights))

    def _history(self, index: int, offset: float) -> History:
        section, times = self.inputs.sections[index], self.readings.times
        surface, centre = self.readings.surfaces[index] + offset, self.readings.centres[index, 0] + offset
        a = diffusivity(self.steel, surface.min(), surface.max())
        ratio = grading(section.thickness, a, np.diff(self.edges).min())
        body = tube(section.bore_m / 2, section.diameter_m / 2, CELLS, min(ratio, 1000))
        depth = 1 - ((body.nodes - body.nodes[0]) / section.thickness) ** 2
        initial = surface[0] + np.nan_to_num(centre - surface[0]) * depth
        return conduct(self.steel, body, times, initial, Boundary(surface, _CONTACT))

    def _total(self, offsets: Offsets) -> np.ndarray:
        return (1 + offsets.heat) * self._rate(np.array([h.stored for h in self.histories(offsets.surface)]))

    def _emissivity(self, gas: np.ndarray, offsets: Offsets) -> np.ndarray | float:
        inputs, metal = self.inputs, self.inputs.surface.emissivity + offsets.emissivity
        if inputs.furnace is None or inputs.medium == "air":
            return metal
        return inputs.furnace.reduced_emissivity(gas, self.mixture, metal, inputs.sections)

    def _mean(self, values: np.ndarray) -> np.ndarray:
        steps = np.diff(self.readings.times) * (values[:, 1:] + values[:, :-1]) / 2
        return self._rate(np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))))

    def _rate(self, sums: np.ndarray) -> np.ndarray:
        """The mean rate of change over each interval."""
        ends = np.array([np.interp(self.edges, self.readings.times, row) for row in sums])
        return (np.diff(ends) / np.diff(self.edges))[..., 0]

    def _by_area(self, values: np.ndarray) -> np.ndarray:
        return np.average(values, 0, [section.area for section in self.inputs.sections])
