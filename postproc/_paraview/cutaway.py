"""A mesh's boundary as seen from inside the gas: the near walls fall away and leave the load in view."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from furnacebase.contracts.mesh import MeshDescription
from furnacebase.foam.case import FoamCase
from furnacebase.foam.geometry import Polygons

SLENDER = 8.0
"""Anything much longer than this many times its width is drawn shortened."""
ROLE_COLOURS = {"load": "#f0a73a", "inlet": "#d7301f", "outlet": "#2b7bba", "opening": "#8fcbe8"}
ROLE_COLOURS |= {"wall": "#dfe3e8", "symmetry": "#dcecdc", "periodic": "#e6dff0", "wedge": "#dcecdc"}
ROLE_COLOURS |= {"empty": "#dcecdc"}
_MAX_OUTLINED = 40_000


def corners_of(polygons: Polygons) -> np.ndarray:
    """The polygons as one array (polygon, corner, xyz). Those with fewer corners repeat their last."""
    steps = np.minimum(np.arange(polygons.sizes.max()), polygons.sizes[:, None] - 1)
    return polygons.points[polygons.labels[polygons.offsets[:-1, None] + steps]]


def shortening(points: np.ndarray) -> np.ndarray:
    """What to divide x, y and z by, so that a slender body fills a picture."""
    extent = np.ptp(points, axis=0)
    excess = extent / (SLENDER * np.sort(extent)[1])
    return np.where(excess > 1.5, np.ceil(excess), 1)


def upright(points: np.ndarray, up: np.ndarray) -> np.ndarray:
    """What a picture shows upward: a very slender body lies on its side, whichever way is up."""
    extent = np.ptp(points, axis=0)
    if extent.max() > 1.5 * SLENDER * np.sort(extent)[1] and abs(up[extent.argmax()]) > 0.9:
        return np.eye(3)[(extent.argmax() + 1) % 3]
    return up


def view_frame(points: np.ndarray, up: np.ndarray) -> np.ndarray:
    """Rows: right, up, and towards the viewer."""
    extent, up = np.ptp(points, axis=0), upright(points, up)
    side = np.eye(3)[np.argmax(extent * (1 - up**2))]
    side = _unit(side - (side @ up) * up)
    towards = _unit(0.5 * side + np.cross(side, up) + 0.42 * up)
    right = _unit(np.cross(up, towards))
    return np.array([right, np.cross(towards, right), towards])


def draw_cutaway(axes: Any, case: FoamCase, colours: Mapping[str, np.ndarray], mesh: MeshDescription) -> None:
    """Paint patches from the far face to the near one. Each has one RGB colour, or one for every face.

    Inlets and outlets stay in view, and an arrow marks each jet.
    """
    parts = {name: corners_of(case.polygons(name)) for name in colours}
    most = max(part.shape[1] for part in parts.values())
    corners = np.concatenate(
        [np.pad(p, [(0, 0), (0, most - p.shape[1]), (0, 0)], "edge") for p in parts.values()]
    )
    paint = np.concatenate([np.broadcast_to(colours[name], (len(part), 3)) for name, part in parts.items()])
    divisors = shortening(corners.reshape(-1, 3))
    frame = view_frame(corners.reshape(-1, 3), np.array(mesh.up))
    corners = (corners / divisors) @ frame.T
    facing = -_unit(np.concatenate([case.face_areas(name) for name in parts]) * divisors) @ frame.T
    ports = np.repeat(np.isin(list(parts), mesh.names("inlet", "outlet")), list(map(len, parts.values())))
    seen = np.flatnonzero((facing[:, 2] > 0) | ports)
    seen = seen[np.argsort(corners[seen, :, 2].mean(axis=1))]
    lit = paint[seen] * (0.68 + 0.32 * (facing[seen] @ _unit(np.array([-0.4, 0.5, 0.8]))).clip(0))[:, None]
    edges = 0.72 * lit if len(seen) < _MAX_OUTLINED else lit
    faces = PolyCollection(corners[seen, :, :2], facecolors=lit, edgecolors=edges, lw=0.2, rasterized=True)
    axes.add_collection(faces)
    for jet in mesh.jets:
        tail = np.array(jet.origin)
        ends = np.array([tail, tail + 0.4 * jet.length_m * np.array(jet.direction)]) / divisors @ frame[:2].T
        arrow = {"arrowstyle": "-|>", "color": ROLE_COLOURS["inlet"], "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", ends[1], ends[0], arrowprops=arrow)
    axes.set_aspect("equal")
    axes.autoscale_view()
    axes.set_axis_off()
    if divisors.max() > 1:
        axes.set_title(f"Shortened {divisors.max():g} times", fontsize=9)


def draw_roles(axes: Any, case: FoamCase, mesh: MeshDescription) -> None:
    """The cutaway with every patch in its role's colour."""
    colours = {patch.name: np.array(to_rgb(ROLE_COLOURS[patch.role])) for patch in mesh.patches}
    draw_cutaway(axes, case, colours, mesh)
    roles = [role for role in ROLE_COLOURS if mesh.names(role)]
    handles = [Patch(facecolor=ROLE_COLOURS[role], label=role) for role in roles]
    axes.figure.legend(handles=handles, loc="outside lower center", ncols=len(roles), columnspacing=1)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
