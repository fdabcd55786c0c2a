"""Axisymmetric meshes: rectangles in the (r, z) plane, revolved by gmsh into a wedge one cell thick."""

import math
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from furnacebase.contracts.mesh import Patch, Plane
from furnacebase.nested import grouped
from meshing._gmsh import session, write_msh

ANGLE = math.radians(2)
FRACTION = ANGLE / (2 * math.pi)
SIDES = (Patch("front", "wedge"), Patch("back", "wedge"))
MERIDIAN = Plane("meridian", (0.0, 0.0, 0.0), (0.0, 1.0, 0.0))


def write_wedge(
    path: Path,
    radial: Sequence[np.ndarray],
    axial: Sequence[np.ndarray],
    patch_at: Callable[[float, float], str],
    solid: Collection[tuple[int, int]] = (),
) -> None:
    """Mesh a wedge about the z axis, astride the plane y = 0.

    `radial` and `axial` hold the rising nodes of each band of blocks; the blocks (i, j) in `solid` are left
    out. `patch_at(r, z)` names the patch of the block's edge that has this midpoint.
    """
    with session() as gmsh:
        geo = gmsh.model.geo
        blocks = _rectangles(geo, radial, axial)
        gas = [(2, tag) for index, tag in blocks.items() if index not in solid]
        made = geo.revolve(gas, 0, 0, 0, 0, 0, 1, ANGLE, [1], recombine=True)
        geo.synchronize()
        volumes = [entity for entity in made if entity[0] == 3]
        boundary = gmsh.model.getBoundary(volumes, oriented=False)
        patches = grouped((_patch(gmsh, surface, patch_at), surface) for _, surface in boundary)
        for name, surfaces in patches.items():
            gmsh.model.addPhysicalGroup(2, surfaces, name=name)
        gmsh.model.addPhysicalGroup(3, [tag for _, tag in volumes], name="gas")
        gmsh.model.mesh.generate(3)
        write_msh(gmsh, path)


def _rectangles(
    geo: Any, radial: Sequence[np.ndarray], axial: Sequence[np.ndarray]
) -> dict[tuple[int, int], int]:
    """The blocks' surfaces on the wedge's back side, by (radial, axial) index."""
    outwards = np.array([math.cos(ANGLE / 2), -math.sin(ANGLE / 2), 0.0])
    point = (0, geo.addPoint(0, 0, axial[0][0]))
    blocks = {}
    for i, radii in enumerate(radial):
        point, line = _extrude(geo, point, outwards, radii)
        for j, heights in enumerate(axial):
            line, (_, blocks[i, j]) = _extrude(geo, line, np.array([0.0, 0.0, 1.0]), heights)
    return blocks


def _extrude(geo: Any, entity: tuple[int, int], direction: np.ndarray, nodes: np.ndarray) -> Any:
    """Sweep an entity through `nodes`; gives its copy at the far end, and what it swept."""
    length = nodes[-1] - nodes[0]
    heights = (nodes[1:] - nodes[0]) / length
    return geo.extrude([entity], *(length * direction), [1] * len(heights), heights, recombine=True)[:2]


def _patch(gmsh: Any, surface: int, patch_at: Callable[[float, float], str]) -> str:
    corners = gmsh.model.getBoundary([(2, surface)], combined=False, recursive=True)
    x, y, z = np.array([gmsh.model.getValue(0, tag, []) for _, tag in corners]).T
    if y.min() < 0 < y.max() and math.isclose(-y.min(), y.max(), rel_tol=1e-6):
        radii = np.hypot(x, y)
        return patch_at((radii.min() + radii.max()) / 2, (z.min() + z.max()) / 2)
    return "front" if y.mean() > 0 else "back"
