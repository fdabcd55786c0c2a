"""The protective gas: up between muffle and coils, inwards through the plates, and down the bore to the fan.

Each plate takes an equal share of the flow, and the gas in each passage is well mixed.
"""

import math
from dataclasses import dataclass

import numpy as np

from furnacebase.units import HOUR, KELVIN
from heatcore._calculation.convection import Convector
from heatcore._models.bell.stack import Face, Stack
from heatcore._physics.combustion import AMBIENT, protective_gas
from heatcore._physics.gas_table import gas_at
from heatcore._physics.pipe_flow import duct_nusselt


@dataclass(frozen=True)
class Passage:
    """A duct, its gas node, and the faces that the gas wets."""

    node: int
    velocity: float
    diameter: float
    length: float
    faces: list[Face]


class Circuit:
    """`convectors` are those of the plates, and of annulus and bore; None stands for a smooth duct."""

    def __init__(
        self, stack: Stack, base: Face | None, convectors: tuple[Convector | None, Convector | None]
    ) -> None:
        inputs, self._stack, self._network = stack.inputs, stack, stack.network
        self._flow, self._mixture = inputs.gas.flow_m3_h / HOUR, protective_gas(inputs.gas.hydrogen_fraction)
        self.fan = int(self._network.weightless(1, inputs.initial_C + KELVIN)[0])
        top = min(inputs.hottest_C, inputs.max_hot_spot_C or math.inf)
        self._T = np.linspace(min(inputs.initial_C, inputs.cooling.unload_C), top, 24) + KELVIN
        gas = gas_at(self._mixture, self._T)
        self._capacity_rates = self._flow * gas.density * gas.heat_capacity
        groups = self._channels(base), self._annulus_and_bore()
        self._alphas = np.hstack([self._tabulate(*pair) for pair in zip(groups, convectors, strict=True)])
        self._add_links([*groups[0], *groups[1]])
        self._add_streams()
        self.cooler = self._network.link(self.fan, self._network.imposed(AMBIENT))

    def _channels(self, base: Face | None) -> list[Passage]:
        """Both sides of each plate, with the velocity at the mean radius."""
        stack, plates, passages = self._stack, self._stack.inputs.convectors, []
        for i, plate in enumerate(stack.plates):
            edges = [coil.end(-1) for coil in stack.coils[:i][-1:]] + [
                c.end(0) for c in stack.coils[i : i + 1]
            ]
            wetted = [
                Face(f.nodes, plates.open_fraction * f.areas) for f in (*edges, plate.end(0), plate.end(0))
            ]
            inner, outer = plate.radii.points[[0, -1]]
            area = 2 * plates.channel_m * plates.open_fraction * math.pi * (inner + outer)
            faces = [*wetted, base] if base and i == 0 else wetted
            velocity = self._flow / len(stack.plates) / area
            passages.append(Passage(stack.channels[i], velocity, 2 * plates.channel_m, outer - inner, faces))
        return passages

    def _annulus_and_bore(self) -> list[Passage]:
        stack, muffle, passages = self._stack, self._stack.inputs.muffle.diameter_m, []
        for i, (coil, size) in enumerate(zip(stack.coils, stack.inputs.coils, strict=True)):
            flow, outer = self._flow * (1 - (i + 1) / len(stack.plates)), size.outer_diameter_m
            beside = slice(i, None if coil is stack.coils[-1] else i + 1)
            faces = [coil.side(-1), Face(stack.muffle[beside], stack.muffle_areas[beside])]
            up, down = (4 * flow / (math.pi * square) for square in (muffle**2 - outer**2, size.bore_m**2))
            passages.append(Passage(stack.annulus[i], up, muffle - outer, size.width_m, faces))
            passages.append(Passage(stack.bore[i], down, size.bore_m, size.width_m, [coil.side(0)]))
        return passages

    def _tabulate(self, passages: list[Passage], convector: Convector | None) -> np.ndarray:
        """α by [temperature, passage]."""
        velocity, diameter, length = np.array([(p.velocity, p.diameter, p.length) for p in passages]).T
        T = np.repeat(self._T[:, None], len(passages), axis=1)
        if convector:
            return convector.alpha(T, diameter, self._mixture, velocity)
        gas = gas_at(self._mixture, T)
        Re = velocity * diameter * gas.density / gas.viscosity
        return np.vectorize(duct_nusselt)(Re, gas.prandtl, length / diameter) * gas.conductivity / diameter

    def _add_links(self, passages: list[Passage]) -> None:
        wetted = [(i, passage.node, face) for i, passage in enumerate(passages) for face in passage.faces]
        self._links = np.concatenate([self._network.link(node, face.nodes) for _, node, face in wetted])
        self._areas = np.concatenate([face.areas for _, _, face in wetted])
        self._passages = np.concatenate([np.full(face.nodes.size, i) for i, _, face in wetted])

    def _add_streams(self) -> None:
        stack, count = self._stack, len(self._stack.coils)
        rising, falling = np.append(self.fan, stack.annulus), np.append(self.fan, stack.bore)
        starts = np.concatenate((rising[:-1], falling[1:], rising, stack.channels))
        ends = np.concatenate((rising[1:], falling[:-1], stack.channels, falling))
        self._streams = self._network.stream(starts, ends)
        self._shares = np.concatenate((np.tile(np.arange(count, 0, -1), 2), np.ones(2 * count + 2))) / (
            count + 1
        )

    def alphas(self, T: float) -> np.ndarray:
        """In each plate, and then in the annulus and the bore of each coil."""
        return np.array([np.interp(T, self._T, column) for column in self._alphas.T])

    def update(self) -> None:
        """Take the gas's properties at the fan's present temperature."""
        T = self._network.T[self.fan]
        self._network.set(self._links, self.alphas(T)[self._passages] * self._areas)
        self._network.set_streams(self._streams, np.interp(T, self._T, self._capacity_rates) * self._shares)
