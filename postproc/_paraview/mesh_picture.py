"""A mesh at a glance: its patches by role, beside its cells on a section."""

from pathlib import Path
from typing import Any

import pyvista as pv
from matplotlib.figure import Figure

from furnacebase.contracts.mesh import MeshDescription, read_mesh
from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.output.charts import image_bytes, new_figure, style
from furnacebase.output.files import write_atomically
from postproc._paraview.cutaway import draw_roles
from postproc._paraview.slices import Slice, draw_cells, sections_of


def draw_mesh(directory: Path, png: Path) -> str | None:
    """Write the picture of a mesh's or a case's folder. Returns the reason if there can be none."""
    try:
        case, mesh = FoamCase(directory), read_mesh(directory)
        with style():
            write_atomically(png, image_bytes(mesh_figure(case, case.grid(), mesh), "png"))
    except (InputError, OSError) as error:
        return str(error)
    return None


def mesh_figure(case: FoamCase, grid: pv.UnstructuredGrid, mesh: MeshDescription) -> Figure:
    """The cutaway and two sections; of a wedge, only its one section. Call it inside `style()`."""
    sections = sections_of(grid, mesh, 2)[: mesh.dimensions - 1]
    figure, panels = cutaway_and_sections(sections, cutaway=mesh.dimensions == 3)
    if "cutaway" in panels:
        draw_roles(panels["cutaway"], case, mesh)
    for index, section in enumerate(sections):
        draw_cells(panels[index], section)
    return figure


def cutaway_and_sections(sections: list[Slice], *, cutaway: bool) -> tuple[Figure, dict[str | int, Any]]:
    """An empty figure to suit the sections' shapes, with the panel `cutaway` and one for each, by number."""
    names: list[str | int] = [*["cutaway"] * cutaway, *range(len(sections))]
    shapes = [min(max(section.tallness, 0.25), 3) for section in sections]
    if len(names) == 1:
        figure = new_figure(min(1 + 7 * max(shapes, default=1), 5.5), wide=True)
        panels = figure.subplot_mosaic([names])
    elif shapes[0] < 0.6:
        figure = new_figure(6.2, wide=True)
        top = [names[0], names[0], names[-1] or names[0]]
        panels = figure.subplot_mosaic([top, [0, 0, 0]], height_ratios=(3, 2))
    else:
        width = sum(1 / shape for shape in [shapes[0] + 0.3, *shapes])
        figure = new_figure(min(1.4 + 7 / width, 5.5), wide=True)
        widths = [*[1.3 / shapes[0]] * cutaway, *(1 / shape**0.7 for shape in shapes)]
        panels = figure.subplot_mosaic([names], width_ratios=widths)
    for index, section in enumerate(sections):
        panels[index].set_title(section.name, fontsize=10)
    return figure, panels
