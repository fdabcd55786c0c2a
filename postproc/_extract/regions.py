"""Positions relative to an axis, and what lies within a cylinder."""

import numpy as np

from furnacebase.contracts.mesh import Axis, Cylinder


def cylindrical(points: np.ndarray, axis: Axis) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Axial position, radius and right-handed angle (0 to 2π) of points.

    The angle starts from x, or from y where the axis runs along x.
    """
    along = np.array(axis.direction)
    first = np.eye(3)[1 if abs(along[0]) > 0.9 else 0]
    first = first - (first @ along) * along
    first /= np.linalg.norm(first)
    offsets = points - axis.origin
    x, y = offsets @ first, offsets @ np.cross(along, first)
    return offsets @ along, np.hypot(x, y), np.arctan2(y, x) % (2 * np.pi)


def swirl(points: np.ndarray, U: np.ndarray, axis: Axis) -> np.ndarray:
    """The velocity around the axis, positive when right-handed."""
    radius = np.maximum(cylindrical(points, axis)[1], 1e-30)
    return np.cross(points - axis.origin, U) @ axis.direction / radius


def within(points: np.ndarray, region: Cylinder, *, span_only: bool = False) -> np.ndarray:
    """Which points lie in the region."""
    axial, radius, _ = cylindrical(points, region.axis)
    inside = np.ones(len(points), dtype=bool)
    if region.span_m:
        inside &= (axial >= region.span_m[0]) & (axial < region.span_m[1])
    if region.radius_m and not span_only:
        inside &= radius <= region.radius_m
    return inside


class Slabs:
    """Cells in slabs across an axis: one per ring of wall faces, or even ones on an irregular wall."""

    def __init__(self, cell_positions: np.ndarray, face_positions: np.ndarray) -> None:
        low, high = face_positions.min(), face_positions.max()
        ordered = np.sort(face_positions)
        rings = ordered[np.r_[True, np.diff(ordered) > 1e-6 * (high - low)]]
        if len(rings) > max(400, len(face_positions) // 4) or len(cell_positions) < 8 * len(rings):
            rings = np.linspace(low, high, max(2, round(len(cell_positions) ** (1 / 3))))
        _, self.index = np.unique(
            np.digitize(cell_positions, (rings[1:] + rings[:-1]) / 2), return_inverse=True
        )
        self.positions = self.sum(cell_positions) / np.bincount(self.index)

    def sum(self, values: np.ndarray) -> np.ndarray:
        """The sum over each slab's cells."""
        return np.bincount(self.index, values)
