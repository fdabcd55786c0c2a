"""The solids under the hood: coils in (z, r), the plates between them, and the muffle."""

import math
from dataclasses import dataclass

import numpy as np

from furnacebase.units import KELVIN
from heatcore._models.bell.inputs import Coil, Inputs
from heatcore._physics.coil import radial_conductivity
from heatcore._physics.combustion import protective_gas
from heatcore._physics.gas_table import gas_at
from heatcore._physics.network import grids
from heatcore._physics.network.network import Network
from heatcore._physics.radiation import enclosed_emissivity
from heatcore._physics.steel import Steel, grade, tabulated_steel


@dataclass(frozen=True)
class Face:
    """Nodes of a surface, and their areas."""

    nodes: np.ndarray
    areas: np.ndarray


@dataclass(frozen=True)
class Ring:
    """A coil or a plate: nodes by [height, radius]."""

    nodes: np.ndarray
    heights: grids.Axis
    radii: grids.Axis

    def end(self, index: int) -> Face:
        return Face(self.nodes[index], self.radii.sizes)

    def side(self, index: int) -> Face:
        return Face(self.nodes[:, index], 2 * math.pi * self.radii.points[index] * self.heights.sizes)


def across_wraps(inputs: Inputs, coil: Coil, steel: Steel) -> Steel:
    """The steel with the coil's radial conductivity in place of its own."""
    T = np.arange(200.0, 2801.0, 10.0)
    gas = gas_at(protective_gas(inputs.gas.hydrogen_fraction), T).conductivity
    pressure, wraps = 1e6 * coil.winding_pressure_MPa, inputs.strip.wraps()
    radial = radial_conductivity(T, steel.conductivity(T), gas, coil.strip_m, pressure, wraps)
    return tabulated_steel(steel.name, steel.density, (T, radial), (T, steel.heat_capacity(T)))


class Stack:
    """Plate i lies under coil i. Muffle node i surrounds coil i, and the last is the dome.

    `gas` has a node for each plate's channels, and for the annulus and the bore beside each coil. All are
    added level by level, which keeps the network's band narrow.
    """

    def __init__(self, network: Network, inputs: Inputs, steel: Steel, fine: int) -> None:
        self.network, self.inputs, self._fine = network, inputs, fine
        self._start, self.muffle_areas = inputs.initial_C + KELVIN, muffle_areas(inputs)
        self.plates, self.coils, gas, muffle = list[Ring](), list[Ring](), [], []
        for i, coil in enumerate([*inputs.coils, None]):
            self.plates.append(self._add_plate())
            if coil:
                self.coils.append(self._add_coil(coil, steel))
            gas += list(network.weightless(3 if coil else 1, self._start))
            volume = self.muffle_areas[i] * inputs.muffle.thickness_m
            muffle.append(network.solids(grade("stainless"), volume, self._start)[0])
        self.channels, self.annulus, self.bore = (np.array(gas[i::3]) for i in range(3))
        self.muffle = np.array(muffle)
        self.metal = np.concatenate([coil.nodes.ravel() for coil in self.coils])
        self.fixtures = np.concatenate([self.muffle, *(plate.nodes[0] for plate in self.plates)])
        self._join_solids()

    def _add_coil(self, coil: Coil, steel: Steel) -> Ring:
        heights = grids.plane(grids.towards_both_ends(0, coil.width_m, 6 * self._fine))
        radii = self._radii(coil.bore_m, coil.outer_diameter_m)
        sideways = across_wraps(self.inputs, coil, steel)
        nodes = grids.add_block(self.network, steel, heights, radii, self._start, sideways=sideways)
        return Ring(nodes, heights, radii)

    def _add_plate(self) -> Ring:
        plates, coils = self.inputs.convectors, self.inputs.coils
        solid = grids.uniform(plates.core_m + 2 * plates.channel_m * (1 - plates.open_fraction))
        radii = self._radii(min(coil.bore_m for coil in coils), max(coil.outer_diameter_m for coil in coils))
        return Ring(grids.add_block(self.network, grade("carbon"), solid, radii, self._start), solid, radii)

    def _radii(self, bore: float, diameter: float) -> grids.Axis:
        return grids.radial(grids.towards_both_ends(bore / 2, diameter / 2, 6 * self._fine))

    def _join_solids(self) -> None:
        """Radiation from the muffle, and contact and radiation between plates and coils."""
        network, inputs, plates = self.network, self.inputs, self.inputs.convectors
        strip, dark = inputs.strip.emissivity, inputs.muffle.emissivity
        contact = plates.contact_W_m2K * (1 - plates.open_fraction)
        radiation = plates.open_fraction * enclosed_emissivity(strip, dark, 1.0)
        for i, coil in enumerate(self.coils):
            outside = coil.side(-1)
            emissivity = enclosed_emissivity(strip, dark, outside.areas.sum() / self.muffle_areas[i])
            network.link(self.muffle[i], outside.nodes, 0.0, emissivity * outside.areas)
            for plate, edge in ((self.plates[i], coil.nodes[0]), (self.plates[i + 1], coil.nodes[-1])):
                shared = _overlap(plate.radii.points, coil.radii.points)
                rows, columns = np.nonzero(shared)
                areas = shared[rows, columns]
                network.link(plate.nodes[0, rows], edge[columns], contact * areas, radiation * areas)
        top = self.plates[-1].end(0)
        emissivity = enclosed_emissivity(dark, dark, top.areas.sum() / self.muffle_areas[-1])
        network.link(self.muffle[-1], top.nodes, 0.0, emissivity * top.areas)


def _overlap(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The area that each ring around the first radii shares with each around the second."""
    a, b = math.pi * grids.cell_faces(first)[:, None] ** 2, math.pi * grids.cell_faces(second) ** 2
    return np.maximum(np.minimum(a[1:], b[1:]) - np.maximum(a[:-1], b[:-1]), 0)


def muffle_heights(inputs: Inputs) -> np.ndarray:
    """Of the muffle's wall beside each coil with its plate, and above the stack."""
    return (
        np.array([*(coil.width_m for coil in inputs.coils), inputs.muffle.headroom_m])
        + inputs.convectors.thickness
    )


def muffle_areas(inputs: Inputs) -> np.ndarray:
    heights, diameter = muffle_heights(inputs), inputs.muffle.diameter_m
    heights[-1] += diameter / 4
    return math.pi * diameter * heights
