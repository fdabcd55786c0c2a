"""A first guess of the swirl that jets drive in a round shaft, from a balance of angular momentum."""

import math
from dataclasses import dataclass

import numpy as np

from furnacebase.contracts.mesh import MeshDescription
from furnacebase.foam.case import FoamCase

STOPPED = 5.0
"""The gas that loses its swirl in the pockets, over the nozzles' flow. Calibrated on the vertical furnace."""
FRICTION = 0.003
"""The walls' shear stress over ρu²."""
CORE = 0.7
"""Within this share of the shaft's radius the swirl falls towards the axis."""


@dataclass(frozen=True)
class Swirl:
    """Speeds are multiples of the reference velocity, and signed about the main axis."""

    speed: float
    radius: float
    velocities: np.ndarray


def guess_swirl(mesh: MeshDescription, cells: FoamCase) -> Swirl | None:
    """The jets' torque turns the gas against the pockets and the walls. None where nothing swirls."""
    if not (radius := mesh.numerics.swirl_radius_m):
        return None
    origin, axis = np.array(mesh.axis.origin), np.array(mesh.axis.direction)
    nozzles = np.array([math.pi / 4 * jet.diameter_m**2 for jet in mesh.jets])
    arms = np.array([np.cross(jet.origin - origin, jet.direction) @ axis for jet in mesh.jets])
    if abs(thrust := nozzles @ arms / radius) < 1e-9:
        return None
    pockets = STOPPED * nozzles.sum()
    walls = FRICTION * np.linalg.norm(cells.faces(mesh.names("wall")).measures[1], axis=1).sum()
    speed = 2 * thrust / (pockets + math.sqrt(pockets**2 + 4 * walls * abs(thrust)))
    around = np.cross(axis, cells.cell_centres - origin)
    r = np.linalg.norm(around, axis=1)
    profile = np.minimum(r / (CORE * radius), 1) ** 1.5 * (r < radius)
    return Swirl(speed, radius, around * (speed * profile / np.maximum(r, 1e-12))[:, None])
