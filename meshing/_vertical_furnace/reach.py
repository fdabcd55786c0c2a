"""The gas that the jets pass through, whose cells are split in eight."""

import numpy as np

from meshing._vertical_furnace.shape import Shape

SPREAD = 0.15
"""The radius of a jet's cone over its length: one and a half times a free jet's half-width."""
BEND = 0.25
"""The slope by which the cone is widened towards the wall, to which the swirl bends the jet."""
LENGTH = 0.4
"""In quarter turns of the shaft. Beyond, a jet has turned into the swirl, and is several rings wide."""
MOUTH = 1.0
"""In pocket diameters. The flow round a pocket's rim decides how much of the jet's thrust is kept."""


def in_jets(shape: Shape, points: np.ndarray) -> np.ndarray:
    """Which of these points lie in a jet's cone, or near a pocket's mouth."""
    inside = np.zeros(points.shape[:-1], dtype=bool)
    pocket = shape.pocket_diameter_m
    for burner in shape.burners:
        frame = np.array([burner.direction, burner.outward, (0, 0, 1)])
        along, out, up = np.moveaxis((points - shape.nozzle(burner)) @ frame.T, -1, 0)
        beyond = along - shape.pocket_depth_m
        radius = np.maximum(0.6 * pocket + 0.5 * SPREAD * beyond, SPREAD * along)
        off_axis = np.hypot(out - np.clip(out, 0, BEND * np.maximum(beyond, 0)), up)
        inside |= (along > 0) & (beyond < LENGTH * shape.jet_length - pocket) & (off_axis < radius)
        inside |= beyond**2 + out**2 + (1.5 * up) ** 2 < (MOUTH * pocket) ** 2
    return inside
