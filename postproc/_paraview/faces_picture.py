"""The faces of a CAD file, numbered, from two opposite sides with z upward."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection

from furnacebase.contracts.mesh import CadFace
from furnacebase.output.charts import INK, image_bytes, new_figure, style
from furnacebase.output.files import write_atomically
from postproc._paraview.cutaway import shortening, view_frame

MOST_LABELS = 200
ROOM = 0.035
"""Between two labels, as a share of the picture's size."""


def draw_faces(faces: Sequence[CadFace], png: Path) -> None:
    points = np.concatenate([face.corners.reshape(-1, 3) for face in faces])
    frame, divisors = view_frame(points, np.eye(3)[2]), shortening(points)
    width, height = np.ptp(points / divisors @ frame[:2].T, axis=0)
    with style():
        figure = new_figure(8 if height > width else min(2 + 16 * height / width, 11), wide=True)
        panels = figure.subplots(*((1, 2) if height > width else (2, 1)))
        for axes, side, title in zip(panels, (1, -1), ("From the front", "From behind"), strict=True):
            _draw(axes, faces, frame * [[side], [1], [side]] / divisors)
            axes.set_title(
                title + f", shortened {divisors.max():g} times" * bool(divisors.max() > 1), fontsize=10
            )
        write_atomically(png, image_bytes(figure, "png"))


def _draw(axes: Any, faces: Sequence[CadFace], frame: np.ndarray) -> None:
    """Every face is half transparent, so that the loads and the far ports show through the walls."""
    largest, palette = max(face.area_m2 for face in faces), colormaps["tab10"]
    for face in sorted(faces, key=lambda face: -face.area_m2):
        corners, colour = face.corners @ frame[:2].T, palette(face.number % palette.N)
        strength = 0.1 + 0.45 * (1 - (face.area_m2 / largest) ** 0.25)
        axes.add_collection(
            PolyCollection(corners, facecolors=colour, alpha=strength, lw=0, antialiased=False)
        )
        axes.add_collection(PolyCollection(_outline(face) @ frame[:2].T, edgecolors=colour, lw=0.7))
    axes.set_aspect("equal")
    axes.autoscale_view()
    axes.set_axis_off()
    room, taken = ROOM * max(axes.dataLim.size), np.full((1, 2), np.inf)
    rings = np.arange(60)[:, None]
    spiral = room * np.sqrt(rings + 1) * np.hstack([np.cos(2.4 * rings), np.sin(2.4 * rings)])
    for face in faces[:MOST_LABELS]:
        centres = face.corners.mean(axis=1)
        anchor = centres[np.linalg.norm(centres - face.centre, axis=1).argmin()] @ frame[:2].T
        clear = np.linalg.norm((anchor + spiral)[:, None] - taken, axis=2).min(axis=1) > 1.2 * room
        taken = np.vstack([taken, anchor + spiral[clear.argmax()]])
        box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": palette(face.number % palette.N), "lw": 0.8}
        line = {"arrowstyle": "-", "color": INK, "lw": 0.5, "shrinkA": 0, "shrinkB": 0}
        axes.annotate(
            face.number, anchor, taken[-1], size=7, ha="center", va="center", bbox=box, arrowprops=line
        )


def _outline(face: CadFace) -> np.ndarray:
    """The edges that belong to one of its triangles only."""
    edges = np.stack([face.corners, np.roll(face.corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    _, first, counts = np.unique(edges.sum(axis=1), axis=0, return_index=True, return_counts=True)
    return edges[first[counts == 1]]
