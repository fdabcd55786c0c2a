"""How one periodic patch is carried onto its partner."""

from dataclasses import dataclass

import numpy as np

from furnacebase.contracts.mesh import Axis


@dataclass(frozen=True)
class Motion:
    """A translation, or a right-handed turn by `angle` about the main axis."""

    rotation: np.ndarray
    shift: np.ndarray
    angle: float = 0.0

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return points @ self.rotation.T + self.shift

    @property
    def matrix(self) -> np.ndarray:
        return np.block([[self.rotation, self.shift[:, None]], [np.eye(4)[3:]]])


def motions(here: np.ndarray, there: np.ndarray, axis: Axis | None) -> list[Motion]:
    """Those that might carry the first points onto the second: a turn, if there is an axis, and a shift."""
    from scipy.spatial.transform import Rotation

    start, end = here.mean(axis=0), there.mean(axis=0)
    shift = Motion(np.eye(3), end - start)
    if axis is None:
        return [shift]
    first, second = (np.cross(axis.direction, point - axis.origin) for point in (start, end))
    angle = float(np.arctan2(np.cross(first, second) @ axis.direction, first @ second))
    rotation = Rotation.from_rotvec(angle * np.array(axis.direction)).as_matrix()
    turn = Motion(rotation, axis.origin - rotation @ axis.origin, angle)
    return [shift, turn] if len(here) > 1 else [turn, shift]


def match(
    names: tuple[str, str],
    here: np.ndarray,
    there: np.ndarray,
    tolerance: np.ndarray | float,
    axis: Axis | None,
) -> tuple[Motion, np.ndarray]:
    """The motion between two patches, given their faces' centres; and the partner of each face."""
    from scipy.spatial import KDTree

    for motion in motions(here, there, axis) if len(here) == len(there) else ():
        distances, partners = KDTree(there).query(motion(here))
        if (distances <= tolerance).all():
            return motion, partners
    turn = " or a turn about geometry.axis" if axis else "; for a turn, give geometry.axis"
    raise ValueError(f"the faces of {names[0]!r} and {names[1]!r} do not match after a translation{turn}")
