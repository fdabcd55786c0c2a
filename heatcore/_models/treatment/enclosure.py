"""Radiation among the load, the lining, the zones' gas and the thermocouples."""

from collections.abc import Sequence

import numpy as np

from heatcore._models.treatment.inputs import Furnace
from heatcore._models.treatment.load import Load
from heatcore._physics.network.grids import cell_faces
from heatcore._physics.radiation import SIGMA, GreyGases, grey_gases, mean_beam_length, one_grey_gas
from heatcore._physics.zones.exchange import Spectrum, total_areas
from heatcore._physics.zones.rays import Face, trace

_RAYS = 150, 1500  # of a patch of the load, and of one of the lining, on the coarsest grid


class Enclosure:
    """The links of radiation. Its members are the load's surface, the `faces`, the `gas` and the `sensors`.

    `faces` are the roof, the wall's bands and the hearth; like the gas, from the top. The load's radiation to
    itself would fill the network's band, so it is a source, from the temperatures at a step's start.
    """

    def __init__(
        self,
        load: Load,
        furnace: Furnace,
        bottom: float,
        nodes: Sequence[np.ndarray],
        groups: np.ndarray,
        fine: int,
    ) -> None:
        """`nodes` are those three lists, and `groups[control zone, zone]` is 1 where that holds it."""
        self._load, self._furnace, self._groups = load, furnace, groups
        surface, own = np.unique(load.patches, return_inverse=True)
        self._nodes, self._metal = np.concatenate((surface, *nodes)), surface.size
        self._trace(bottom, own, fine)
        size, sensed = self._nodes.size, self._nodes.size - nodes[2].size
        a, b = np.triu_indices(size, 1)
        a, b = a[(b >= surface.size) & (a < sensed)], b[(b >= surface.size) & (a < sensed)]
        solid = b < sensed
        self._a, self._b = np.append(b[solid], a[~solid]), np.append(a[solid], b[~solid])
        network, ends = load.network, (self._nodes[self._a], self._nodes[self._b])
        self._links = np.append(
            network.link(*(end[: solid.sum()] for end in ends)),
            network.sense(*(end[solid.sum() :] for end in ends)),
        )
        self.into_load = self._links[self._b < surface.size]
        self._totals: dict[float, tuple[GreyGases, np.ndarray, np.ndarray]] = {}

    def _trace(self, bottom: float, own: np.ndarray, fine: int) -> None:
        """The chords, and the share of each traced surface and layer that belongs to each member."""
        load, furnace, members = self._load, self._furnace, np.eye(self._nodes.size)
        faces = [_lifted(skin.face, bottom) for skin in load.grid.skins if not skin.inside]
        shares = [members[own[~load.inside]]]
        for block, row, sign in ((load.grid.blocks[0], -1, 1), (load.grid.blocks[-1], 0, -1)):
            if bore := block.radii[0]:
                faces.append(Face(False, block.heights[row] + bottom, np.array([0, bore]), sign))
                wall = members[np.searchsorted(self._nodes[: self._metal], block.nodes[:, 0])]
                shares.append(_down_the_bore(block.heights, row, bore)[None] @ wall)
        metal, zones = sum(map(len, shares)), furnace.zones
        levels, disc = np.linspace(0, furnace.height_m, zones + 1), np.array([0, furnace.diameter_m / 2])
        faces += [
            Face(False, 0.0, disc, 1),
            Face(True, disc[1], levels, -1),
            Face(False, levels[-1], disc, -1),
        ]
        upwards = self._metal + np.append(np.arange(zones + 2)[::-1], zones + 2 + np.arange(zones)[::-1])
        self._shares = np.vstack((*shares, members[upwards]))
        self._emissivities = np.repeat(
            [load.job.inputs.surface.emissivity, furnace.emissivity], [metal, zones + 2]
        )
        self._chords = trace(faces, levels, fine * np.repeat(_RAYS, [metal, zones + 2]))

    def expose(self, excess_air: float, gas: np.ndarray, strength: float) -> None:
        """Set the links, with the zones' `gas` at these temperatures; `strength` of it is flue gas."""
        if excess_air not in self._totals:
            self._totals[excess_air] = self._exchange(excess_air)
        (gases, pairs, within), network, metal = self._totals[excess_air], self._load.network, self._metal
        T = network.T[self._nodes]
        T[metal + gas.size + 2 :][: gas.size] = gas
        spectrum = Spectrum.at(T, gases, strength)
        network.set(self._links, 0.0, spectrum.between(self._a, self._b, pairs))
        emitted = SIGMA * spectrum.weights[:, :metal] * spectrum.fourth[:metal]
        network.source[self._nodes[:metal]] = emitted.ravel() @ within

    def _exchange(self, excess_air: float) -> tuple[GreyGases, np.ndarray, np.ndarray]:
        """The gases; their total areas by [gas, link]; and what takes the load's emission to its gain."""
        inputs, furnace, metal = self._load.job.inputs, self._furnace, self._metal
        if furnace.absorption_1_m is None:
            beam = mean_beam_length(np.pi / 4 * furnace.diameter_m**2 * furnace.height_m, furnace.area)
            gases = grey_gases(inputs.fuel.with_excess_air(excess_air).combustion().flue, beam)
        else:
            gases = one_grey_gas(furnace.absorption_1_m)
        totals = self._shares.T @ total_areas(self._chords, self._emissivities, gases) @ self._shares
        totals[:, :, -len(self._groups) :] = self._sensed(totals) * inputs.thermocouples.emissivity
        within = totals[:, :metal, :metal]
        within = (within + within.swapaxes(1, 2)) / 2
        within = within - np.eye(metal) * within.sum(axis=1)[:, None]
        return gases, totals[:, self._a, self._b], within.reshape(-1, metal)

    def _sensed(self, totals: np.ndarray) -> np.ndarray:
        """What 1 m² of a black sheath sees: half is what falls on its bands, half what leaves them."""
        furnace, bands = self._furnace, self._metal + 1 + np.arange(self._furnace.zones)
        area = np.pi * furnace.diameter_m * furnace.height_m / furnace.zones
        falling, own = totals[:, :, bands] / (furnace.emissivity * area), np.eye(self._nodes.size)[:, bands]
        seen = falling + furnace.emissivity / 2 * (own - falling)
        return seen @ (self._groups.T / self._groups.sum(axis=1))


def _lifted(face: Face, by: float) -> Face:
    return (
        Face(True, face.at, face.edges + by, face.sign)
        if face.upright
        else Face(False, face.at + by, face.edges, face.sign)
    )


def _down_the_bore(heights: np.ndarray, mouth: int, radius: float) -> np.ndarray:
    """The view factor from a bore's mouth to each of its nodes' bands, by that between two equal discs."""
    x = np.abs(cell_faces(heights) - heights[mouth])
    return np.abs(np.diff((2 / (x / radius + np.sqrt((x / radius) ** 2 + 4))) ** 2))
