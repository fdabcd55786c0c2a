"""The mesh, and the gas's velocity and temperature in it."""

from collections.abc import Iterator

import pandas as pd

from furnacebase.output.charts import chart
from furnacebase.output.result import Plot, Series
from postproc._campaign.solved import Solved
from postproc._paraview.mesh_picture import mesh_figure
from postproc._paraview.slices import sections_of
from postproc._report.blocks import Block, Figure, Heading, Notes, Table
from postproc._report.pictures import further_sections, gas_of, main_section, overview
from postproc._report.sources import Sources
from postproc._report.words import point_name, spread_over

_SCALES = "Colour scales leave out the extreme hundredth of the area at each end."
_LEAST_RING = 0.3
"""A ring of which less than this share lies in the gas, as one through a pocket does, has no useful mean."""


def geometry(sources: Sources) -> Iterator[Block]:
    if not sources.featured:
        return
    solved = sources.featured[0]
    yield Notes(solved.mesh.notes)
    rows = [
        {
            "mesh": other.record.mesh,
            "used_at": point_name(other) if len(sources.representatives) > 1 else "",
            "resolution": other.mesh.resolution,
            **other.mesh.quality.model_dump(exclude={"ok", "faults", "volume_m3"}),
            "checkMesh": "; ".join(other.mesh.quality.faults) or "Mesh OK",
        }
        for other in sources.representatives
    ]
    yield Table("meshes", "The meshes and their quality.", pd.DataFrame(rows))
    case = sources.open(solved)
    which = sources.at(solved) if len(rows) > 1 else ""
    caption = f"The mesh of {solved.result.cells:,} cells{which}." + " Arrows mark the jets." * bool(
        solved.mesh.jets
    )
    yield Figure("mesh", caption, mesh_figure(case, case.grid(), solved.mesh))


def at_a_glance(sources: Sources) -> Iterator[Block]:
    for solved in sources.featured:
        if solved.mesh.dimensions == 3:
            case = sources.open(solved)
            sections = sections_of(gas_of(solved, case), solved.mesh, 2)
            caption = f"Local α on the load, and the gas's speed{sources.at(solved)}. {_SCALES}"
            drawing = overview(case, solved.mesh, solved.table("surface"), sections)
            yield Figure(f"overview{sources.suffix(solved)}", caption, drawing)


def flow(sources: Sources) -> Iterator[Block]:
    for solved in sources.featured:
        suffix, at = sources.suffix(solved), sources.at(solved)
        if len(sources.featured) > 1:
            yield Heading(f"At {point_name(solved)}")
        sections = sections_of(gas_of(solved, sources.open(solved)), solved.mesh, 4)
        if sections:
            caption = f"The gas on the section ‘{sections[0].name}’{at}. {_SCALES}"
            yield Figure(f"section{suffix}", caption, main_section(sections[0]))
        if sections[1:]:
            caption = f"The gas's speed on further sections{at}. Arrows give its direction within each."
            yield Figure(f"slices{suffix}", caption, further_sections(sections[1:]))
        if solved.has("radial") and solved.mesh.radial_profiles:
            yield from _radial(solved, suffix, at)


def _radial(solved: Solved, suffix: str, at: str) -> Iterator[Block]:
    table, mesh = solved.table("radial"), solved.mesh
    planes = spread_over(list(table[table["fluid_share"] > _LEAST_RING].groupby("plane", sort=False)), 5)
    along = ("Vertical", "upward") if mesh.axis.direction == mesh.up else ("Axial", "along the axis")
    for name, (word, sense) in {"swirl": ("Swirl", "anticlockwise about the axis"), "axial": along}.items():
        series = [Series(plane, rows["radius_m"], rows[f"{name}_m_s"]) for plane, rows in planes]
        caption = f"{word} velocity, averaged over rings{at}. It is positive {sense}."
        plot = Plot(name, "", "Radius, m", f"{word} velocity, m/s", series)
        yield Figure(f"radial-{name}{suffix}", caption, chart(plot))
