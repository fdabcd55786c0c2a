"""Pictures of the gas: its fields on sections, and the load in its midst."""

from typing import Any

import numpy as np
import pandas as pd
import pyvista as pv
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure

from furnacebase.contracts.mesh import MeshDescription
from furnacebase.foam.case import FoamCase
from furnacebase.output.charts import ALPHA_COLOURS, colour_bar, colour_limits, new_figure
from postproc._campaign.solved import Solved
from postproc._paraview.cutaway import ROLE_COLOURS, draw_cutaway
from postproc._paraview.datasets import volume
from postproc._paraview.mesh_picture import cutaway_and_sections
from postproc._paraview.slices import Slice, draw_arrows, draw_field

_FIELDS = {
    "speed_m_s": ("Speed, m/s", "viridis"),
    "swirl_m_s": ("Swirl velocity, m/s", "RdBu_r"),
    "axial_m_s": ("Axial velocity, m/s", "RdBu_r"),
    "temperature_C": ("Temperature, °C", "magma"),
}


def gas_of(solved: Solved, case: FoamCase) -> pv.UnstructuredGrid:
    """The volume, with its fields at the points."""
    grid = volume(solved, case).cell_data_to_point_data()
    grid.point_data["speed_m_s"] = np.linalg.norm(grid.point_data["U"], axis=1)
    return grid


def overview(case: FoamCase, mesh: MeshDescription, faces: pd.DataFrame, sections: list[Slice]) -> Figure:
    """The cutaway with α on the load, beside the gas's speed on up to two sections."""
    figure, panels = cutaway_and_sections(sections, cutaway=True)
    alpha = faces["alpha_W_m2K"].to_numpy()
    scale = ScalarMappable(Normalize(*colour_limits(alpha, faces["area_m2"].to_numpy())), ALPHA_COLOURS)
    colours = {patch.name: np.array(to_rgb(ROLE_COLOURS[patch.role])) for patch in mesh.patches}
    colours |= {name: scale.to_rgba(alpha[faces["patch"] == name])[:, :3] for name in mesh.names("load")}
    draw_cutaway(panels["cutaway"], case, colours, mesh)
    colour_bar(panels["cutaway"], scale, alpha, "α on the load, W/m²K", below=True)
    for index, section in enumerate(sections):
        _paint(panels[index], section, "speed_m_s")
        if index:
            draw_arrows(panels[index], section, _field(section, "U"))
    return figure


def main_section(section: Slice) -> Figure:
    """Every field: side by side where the section is tall, and one above the other where it is flat."""
    swirls = np.ptp(_field(section, "swirl_m_s")) > 1e-3 * _field(section, "speed_m_s").max()
    plain = not swirls and _field(section, "axial_m_s").min() >= 0  # speed says it all
    names = [name for name in _FIELDS if not {"swirl_m_s": not swirls, "axial_m_s": plain}.get(name)]
    if section.tallness > 1.5:
        figure = new_figure(min(1.6 + 1.7 * section.tallness, 7.2), wide=True)
        panels = figure.subplots(1, len(names), sharey=True)
    elif section.tallness > 0.5:
        figure = new_figure(2 * (1.4 + 3.2 * min(section.tallness, 1)), wide=True)
        panels = [figure.add_subplot(2, 2, place + 1) for place in range(len(names))]
    else:
        figure = new_figure(0.5 + len(names) * (0.45 + 6 * min(section.tallness, 0.2)), wide=True)
        panels = figure.subplots(len(names), sharex=True)
    for axes, name in zip(panels, names, strict=True):
        _paint(axes, section, name)
        axes.label_outer()
    return figure


def further_sections(sections: list[Slice]) -> Figure:
    """Speed and direction. Parallel sections share their frame and their colour scale."""
    parallel = all(np.allclose(section.frame, sections[0].frame) for section in sections)
    points = np.concatenate([section.points for section in sections])
    width, height = np.ptp(points, axis=0)
    figure = new_figure(min(0.9 + 6.9 * height / width / max(len(sections), 2), 5.5), wide=True)
    panels = figure.subplots(1, len(sections), sharey=parallel, squeeze=False)[0]
    speeds = np.concatenate([_field(section, "speed_m_s") for section in sections])
    limits = colour_limits(speeds, np.concatenate([section.weights for section in sections]))
    for axes, section in zip(panels, sections, strict=True):
        painted = draw_field(axes, section, _field(section, "speed_m_s"), "viridis")
        painted.set_clim(limits)
        draw_arrows(axes, section, _field(section, "U"))
        axes.set_title(section.name, fontsize=10)
        if parallel:
            (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
            axes.set(xlim=(left, right), ylim=(bottom, top))
            axes.label_outer()
    colour_bar(list(panels), painted, speeds, _FIELDS["speed_m_s"][0])
    return figure


def _paint(axes: Any, section: Slice, name: str) -> None:
    (label, colours), values = _FIELDS[name], _field(section, name)
    colour_bar(axes, draw_field(axes, section, values, colours), values, label, below=section.tallness > 0.5)


def _field(section: Slice, name: str) -> np.ndarray:
    return np.asarray(section.surface.point_data[name])
