"""The pieces of a charge as one body: rounds in (z, r), rectangles in their cross-section."""

import math
from dataclasses import dataclass

import numpy as np

from furnacebase.units import KELVIN
from heatcore._models.fired.chamber import Load
from heatcore._models.periodic.layout import Layout
from heatcore._physics.network import grids
from heatcore._physics.network.network import Network
from heatcore._physics.steel import Steel
from heatcore._physics.view_factors import between_cylinders, between_strips


@dataclass(frozen=True)
class Piece:
    """Its nodes, their temperatures at charging, and its heated surface."""

    nodes: np.ndarray
    charged: np.ndarray
    load: Load


def add_piece(network: Network, layout: Layout, steel: Steel, emissivity: float, fine: int) -> Piece:
    """Each axis runs from a plane of symmetry, or from the face on the hearth, to a heated face.

    The last nodes of the second axis face the neighbours.
    """
    charge = layout.charge
    thickness, width = charge.section
    if charge.diameter_m:
        depth = charge.length_m if layout.covered else charge.length_m / 2
        copies = charge.count * charge.length_m / depth
    else:
        depth = thickness if layout.covered and not layout.upright else thickness / 2
        copies = charge.count * charge.length_m * 2 * thickness / depth
    points = [grids.towards_end(x, 5 * fine, 3 * x / min(depth, width / 2)) for x in (depth, width / 2)]
    first = grids.scaled(grids.plane(points[0]), copies)
    second = (grids.radial if charge.diameter_m else grids.plane)(points[1])
    nodes = grids.add_block(network, steel, first, second, charge.initial_C + KELVIN)

    ends, sides = copies * second.sizes, first.sizes * (math.pi * width if charge.diameter_m else 1)
    areas, outline = np.concatenate((ends, sides)), np.concatenate((ends, sides * (1 - _shade(layout))))
    surface = np.concatenate((nodes[-1], nodes[:, -1]))
    load = Load(surface, areas, outline, emissivity, 2 * thickness * width / (thickness + width))
    core = 0 if charge.initial_centre_C is None else charge.initial_centre_C - charge.initial_C
    parabola = np.outer(*(1 - (x / x[-1]) ** 2 for x in points))
    return Piece(nodes.ravel(), (KELVIN + charge.initial_C + core * parabola).ravel(), load)


def _shade(layout: Layout) -> float:
    """The view factor from the sides to the neighbours, averaged over the row."""
    charge = layout.charge
    if charge.gap_m is None:
        return 0.0
    ratio = charge.gap_m / charge.section[0]
    inner = 2 * between_cylinders(1 + ratio) if charge.diameter_m else between_strips(ratio)
    return inner * (1 - 1 / charge.count)
