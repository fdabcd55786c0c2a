"""The data of the report's 3-D view: surfaces and α on them, packed small."""

import base64
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib import colormaps

from furnacebase.contracts.mesh import Axis
from furnacebase.output.cells import rounded
from furnacebase.output.charts import ALPHA_COLOURS, colour_limits
from postproc._paraview.cutaway import shortening, upright

MOST_BYTES = 5_000_000
MOST_TRIANGLES = 60_000
_MOST_POINTS = 2**16
_LEVELS = 128


@dataclass(frozen=True)
class Shape:
    """A surface as the viewer stores it, with the face that each triangle came from."""

    packed: dict[str, Any]
    faces: np.ndarray


@dataclass
class Scenes:
    """Surfaces and the points on them, until the page's allowance is spent."""

    shapes: dict[str, Shape] = field(default_factory=dict)
    points: dict[int, dict[str, Any]] = field(default_factory=dict)

    @property
    def full(self) -> bool:
        stored = sum(len(shape.packed["triangles"]) * 2 for shape in self.shapes.values())
        return stored + sum(len(point["levels"]) for point in self.points.values()) > MOST_BYTES

    def add(self, place: int, label: str, shape: str, alpha: np.ndarray, areas: np.ndarray) -> None:
        """α on the faces of a stored shape. `place` orders the points in the list."""
        low, high = colour_limits(alpha, areas)
        levels = np.nan_to_num((alpha - low) / (high - low)).clip(0, 1) * (_LEVELS - 1)
        self.points[place] = {
            "label": label,
            "shape": shape,
            "levels": _encoded(levels.round()[self.shapes[shape].faces], "u1"),
            "limits": [rounded(low, 3), rounded(high, 3)],
        }

    def data(self) -> dict[str, Any]:
        """The view opens on the point that was added first."""
        places = sorted(self.points)
        return {
            "shapes": {name: shape.packed for name, shape in self.shapes.items()},
            "points": [self.points[place] for place in places],
            "first": places.index(next(iter(self.points))),
            "colours": colormaps[ALPHA_COLOURS](np.linspace(0, 1, _LEVELS), bytes=True)[:, :3].tolist(),
        }


def shape_of(
    surface: pv.PolyData, up: np.ndarray, zones: np.ndarray, names: list[str], wedge: tuple[Axis, int] | None
) -> Shape:
    """`zones` is each face's place in `names`. A wedge is turned about its axis so many times."""
    surface = surface.copy()
    surface.cell_data["face"] = np.arange(surface.n_cells)
    if wedge:
        axis, count = wedge
        turned = [
            surface.rotate_vector(axis.direction, 360 * i / count, point=axis.origin) for i in range(count)
        ]
        surface = turned[0].append_polydata(*turned[1:])
    surface = surface.triangulate()
    divisors = shortening(np.asarray(surface.points, float))
    points = _standing(surface.points / divisors, upright(np.asarray(surface.points), up))
    points, triangles, kept = _simplified(points, np.asarray(surface.regular_faces))
    faces = np.asarray(surface.cell_data["face"])[kept]
    remarks = [f"Drawn shortened {divisors.max():g} times."] * bool(divisors.max() > 1)
    remarks += ["The surface is simplified here; ParaView has every face."] * (len(kept) < surface.n_cells)
    across = np.hypot(points[:, 0], points[:, 1]).max()
    packed = {
        "points": _encoded(points.round(), "<i2"),
        "triangles": _encoded(triangles, "<u2"),
        "zones": _encoded(zones[faces].clip(0, 255), "u1"),
        "names": names[:256],
        "across": float(across),
        "upright": float(np.abs(points[:, 2]).max() + 0.45 * across),
        "remark": " ".join(remarks),
    }
    return Shape(packed, faces)


def _standing(points: np.ndarray, up: np.ndarray) -> np.ndarray:
    """Centred, with z upward and x along the widest extent, and scaled to 16-bit integers."""
    side = np.eye(3)[np.argmax(np.ptp(points, axis=0) * (1 - up**2) + 1e-12 * (1 - up**2))]
    away = np.cross(up, side) / np.linalg.norm(np.cross(up, side))
    points = points @ np.array([np.cross(away, up), away, up]).T
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return points * 32767 / np.linalg.norm(points, axis=1).max()


def _simplified(points: np.ndarray, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Merge the points within ever larger cubes until few enough are left; also which triangles remain."""
    merged, kept, cube = triangles, np.arange(len(triangles)), 32.0
    centres = points
    while len(kept) > MOST_TRIANGLES or len(centres) > _MOST_POINTS:
        cubes = (points // cube).astype(np.int64) @ [1, 2**16, 2**32]
        _, index, counts = np.unique(cubes, return_inverse=True, return_counts=True)
        centres = np.column_stack([np.bincount(index, column) / counts for column in points.T])
        merged = index[triangles]
        kept = np.flatnonzero((merged != np.roll(merged, 1, axis=1)).all(axis=1))
        cube *= 1.3
    return centres, merged[kept], kept


def _encoded(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()
