"""Plane cuts through a mesh, drawn to scale: its cells, or a field in them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.collections import PolyCollection
from matplotlib.tri import Triangulation
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkFiltersCore import vtkCutter

from furnacebase.contracts.mesh import MeshDescription, Plane
from furnacebase.foam.geometry import Polygons
from furnacebase.output.charts import INK, colour_limits
from postproc._paraview.cutaway import SLENDER, corners_of

_ARROWS = 24


@dataclass(frozen=True)
class Slice:
    """A cut, with the two directions that span its picture."""

    name: str
    surface: pv.PolyData
    frame: np.ndarray

    @cached_property
    def points(self) -> np.ndarray:
        return np.asarray(self.surface.points) @ self.frame.T

    @property
    def tallness(self) -> float:
        """Height over width, as drawn."""
        width, height = np.ptp(self.points, axis=0)
        return height / width if self.to_scale else 0.25

    @property
    def to_scale(self) -> bool:
        width, height = np.ptp(self.points, axis=0)
        return width < SLENDER * height

    @cached_property
    def polygons(self) -> Polygons:
        cells = self.surface.GetPolys()
        offsets, labels = (
            pv.convert_array(a) for a in (cells.GetOffsetsArray(), cells.GetConnectivityArray())
        )
        return Polygons(np.asarray(self.surface.points, float), offsets, labels)

    @cached_property
    def triangles(self) -> Triangulation:
        return Triangulation(*self.points.T, self.surface.triangulate().regular_faces)

    @cached_property
    def weights(self) -> np.ndarray:
        """The area around each point."""
        areas = np.linalg.norm(self.polygons.measures[1], axis=1)
        return np.bincount(self.polygons.labels, np.repeat(areas, self.polygons.sizes), len(self.points))


def sections_of(grid: pv.UnstructuredGrid, mesh: MeshDescription, count: int) -> list[Slice]:
    """Cuts on the description's first plane and an even choice of its others, or else through the middle."""
    first, *rest = mesh.planes or [Plane(name="middle", origin=grid.center, normal=(0, 1, 0))]
    if len(rest) >= count:
        rest = [rest[int((index + 0.45) * len(rest) / (count - 1))] for index in range(count - 1)]
    cuts = (_cut(grid, plane, np.array(mesh.up)) for plane in (first, *rest))
    return [section for section in cuts if section is not None]


def draw_cells(axes: Any, section: Slice) -> None:
    """The outlines of the cut cells."""
    corners = corners_of(section.polygons) @ section.frame.T
    width = float(np.clip(12 / np.sqrt(len(corners)), 0.08, 0.35))
    axes.add_collection(
        PolyCollection(corners, facecolors="#f3f6f9", edgecolors=INK, lw=width, rasterized=True)
    )
    _dress(axes, section)


def draw_field(axes: Any, section: Slice, values: np.ndarray, colours: str) -> Any:
    """A field given at the points; returns what a colour bar needs. `RdBu_r` is centred on zero."""
    low, high = colour_limits(values, section.weights)
    if colours == "RdBu_r":
        low, high = -max(-low, high), max(-low, high)
    options = {"cmap": colours, "vmin": low, "vmax": high, "rasterized": True}
    painted = axes.tripcolor(section.triangles, values, shading="gouraud", **options)
    _dress(axes, section)
    return painted


def draw_arrows(axes: Any, section: Slice, vectors: np.ndarray) -> None:
    """The direction of the flow in the plane, at the points nearest to a regular lattice."""
    places = (section.points - section.points.min(axis=0)) / np.ptp(section.points, axis=0).max() * _ARROWS
    order = np.argsort(np.linalg.norm(places % 1 - 0.5, axis=1))
    rows = order[np.unique(places[order].astype(int), axis=0, return_index=True)[1]]
    along = vectors[rows] @ section.frame.T
    along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-30)
    step = np.ptp(section.points, axis=0).max() / _ARROWS
    size = {"units": "xy", "scale": 1.4 / step, "width": step / 16, "headwidth": 4, "headlength": 5}
    axes.quiver(
        *section.points[rows].T, *along.T, color="white", alpha=0.8, pivot="mid", rasterized=True, **size
    )


def _cut(grid: pv.UnstructuredGrid, plane: Plane, up: np.ndarray) -> Slice | None:
    """None if the plane misses the mesh."""
    normal = np.array(plane.normal) / np.linalg.norm(plane.normal)
    heights = (grid.points - plane.origin) @ normal
    # A plane that lies on faces, as a symmetry plane does, is moved just into the cells.
    shift = 1e-5 * np.ptp(heights) * (1 if heights.max() >= -heights.min() else -1)
    if not len(cells := _touching(grid, heights - shift)):
        return None
    knife, cutter = vtkPlane(), vtkCutter()
    knife.SetOrigin(*(plane.origin + shift * normal))
    knife.SetNormal(*normal)
    cutter.SetInputData(grid.extract_cells(cells))
    cutter.SetCutFunction(knife)
    cutter.GenerateTrianglesOff()
    cutter.Update()
    surface = pv.wrap(cutter.GetOutput())
    return Slice(plane.name, surface, _frame(np.asarray(surface.points), normal, up))


def _touching(grid: pv.UnstructuredGrid, heights: np.ndarray) -> np.ndarray:
    """The cells with corners on both sides: cutting only these is many times faster."""
    above = (heights > 0)[grid.cell_connectivity]
    starts = pv.convert_array(grid.GetCells().GetOffsetsArray())[:-1]
    return np.flatnonzero(np.logical_or.reduceat(above, starts) & ~np.logical_and.reduceat(above, starts))


def _frame(points: np.ndarray, normal: np.ndarray, up: np.ndarray) -> np.ndarray:
    """Across and upward, as near to two coordinate axes as the plane allows. A slender cut lies flat."""
    first, second = np.delete(np.eye(3), np.abs(normal).argmax(), axis=0)
    if abs(first @ up) > abs(second @ up):
        first, second = second, first
    first = first - (first @ normal) * normal
    first /= np.linalg.norm(first)
    second = np.cross(normal, first) * np.sign(np.cross(normal, first) @ second)
    slender = np.ptp(points @ second) > 5 * np.ptp(points @ first)
    return np.array([second, first] if slender else [first, second])


def _dress(axes: Any, section: Slice) -> None:
    names = [f"{'xyz'[row.argmax()]}, m" if row.max() > 0.9999 else "m" for row in section.frame]
    (left, bottom), (right, top) = section.points.min(axis=0), section.points.max(axis=0)
    axes.set(xlabel=names[0], ylabel=names[1], xlim=(left, right), ylim=(bottom, top))
    axes.set_aspect("equal" if section.to_scale else "auto")
    axes.grid(False)
