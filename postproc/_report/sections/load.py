"""α on the load: in three dimensions, by zone, unrolled, and along and around it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyvista as pv

from furnacebase.output.charts import chart
from furnacebase.output.result import Plot, Series
from postproc._campaign.solved import Solved
from postproc._extract.regions import cylindrical
from postproc._report.blocks import Block, Figure, Heading, Table, Text, Viewer
from postproc._report.maps import sides_of, surface_map
from postproc._report.sections.bore import along_bore
from postproc._report.sections.fire import further_figures
from postproc._report.sources import Sources
from postproc._report.viewer import Scenes, shape_of
from postproc._report.words import heading, point_name

_TURN = "Drag it, or use the arrow keys, to turn it."
_GAIN = " Gain is Nu over Gnielinski's for a straight pipe at the same flow."
_ZONE_COLUMNS = (
    "zone",
    "length_m",
    "area_m2",
    "Re",
    "Nu",
    "alpha_W_m2K",
    "alpha_unevenness",
    "heat_rate_W",
    "gas_C",
    "y_plus_mean",
    "y_plus_max",
)


def heat_transfer(sources: Sources) -> Iterator[Block]:
    if not sources.featured:
        return
    yield Text(
        "Local α is the convective heat flux over the difference between the reference gas and the wall. "
        "A zone's α is its convection over its area and mean difference. Radiation is not part of α."
    )
    yield _viewer(sources)
    for solved in sources.featured:
        if len(sources.featured) > 1:
            yield Heading(f"At {point_name(solved)}")
        yield from _one_point(solved, sources.suffix(solved), sources.at(solved))
    yield from along_bore(sources)


def saved_wall(directory: Path) -> Iterator[Block]:
    """The wall that `post` has saved."""
    if not (directory / "wall.vtp").exists():
        return
    surface, scenes = pv.read(directory / "wall.vtp"), Scenes()
    if np.isfinite(surface.cell_data.get("alpha_W_m2K", [])).any():
        scenes.shapes["wall"] = shape_of(surface, np.eye(3)[2], np.zeros(surface.n_cells), ["all"], None)
        areas = surface.compute_cell_sizes(length=False, volume=False).cell_data["Area"]
        scenes.add(0, "", "wall", np.asarray(surface.cell_data["alpha_W_m2K"]), np.asarray(areas))
        yield Viewer(f"Local α on the wall. {_TURN}", scenes.data())


def _viewer(sources: Sources) -> Viewer:
    scenes, places = Scenes(), {solved.point.id: place for place, solved in enumerate(sources.solved)}
    for solved in [*sources.featured, *sources.solved]:
        if scenes.full or places[solved.point.id] in scenes.points or not solved.has("surface"):
            continue
        faces, mesh, name = solved.table("surface"), solved.mesh, solved.record.mesh
        if name not in scenes.shapes:
            names = list(dict.fromkeys([mesh.zones[0].name, *faces["zone"]]))
            wedge = (mesh.axis, round(1 / mesh.fraction)) if mesh.names("wedge") else None
            surface = solved.open().surface(mesh.names("load"))
            zones = faces["zone"].map(names.index).to_numpy()
            scenes.shapes[name] = shape_of(surface, np.array(mesh.up), zones, names, wedge)
        alpha, areas = faces["alpha_W_m2K"].to_numpy(), faces["area_m2"].to_numpy()
        scenes.add(places[solved.point.id], point_name(solved), name, alpha, areas)
    if not scenes.points:
        raise FileNotFoundError("no point has its extract/surface.csv")
    some = f" It holds {len(scenes.points)} of the {len(places)} points." * (len(scenes.points) < len(places))
    return Viewer(f"Local α on the load. {_TURN}{some}", scenes.data())


def _one_point(solved: Solved, suffix: str, at: str) -> Iterator[Block]:
    zones = pd.DataFrame([zone.model_dump() for zone in solved.result.zones]).filter(_ZONE_COLUMNS)
    zones = zones.rename(columns={"length_m": "reference_length_m"})
    caption = f"The zones{at}. Unevenness is the standard deviation of local α over its mean."
    yield Table(f"zones{suffix}", caption, zones)
    if figures := {zone.zone: found for zone in solved.result.zones if (found := further_figures(zone))}:
        frame = pd.DataFrame(figures)
        shown = frame.rename(index=heading).reset_index(names="Quantity", allow_duplicates=True)
        frame = frame.T.reset_index(names="zone")
        caption = f"Further figures of the zones{at}." + _GAIN * ("gain" in frame)
        yield Table(f"zone-figures{suffix}", caption, frame, shown)
    yield from _maps(solved, suffix, at)


def _maps(solved: Solved, suffix: str, at: str) -> Iterator[Block]:
    faces, mesh = solved.table("surface"), solved.mesh
    if mesh.dimensions == 2:
        if not solved.has("duct"):
            yield Figure(f"alpha{suffix}", f"Local α{at}.", chart(_wedge_profile(solved, faces)))
        return
    case = solved.open()
    for number, side in enumerate(sides_of(mesh), 1):
        caption = (
            f"Local α on {side.name}, unrolled{at}, with its mean and range along the axis and around it. "
            f"End faces are left out. {side.bearings}"
        )
        name = f"alpha-map{suffix}" + f"-{number}" * (number > 1)
        yield Figure(name, caption.strip(), surface_map(case, side, faces))


def _wedge_profile(solved: Solved, faces: pd.DataFrame) -> Plot:
    axial, radius, _ = cylindrical(faces[["x_m", "y_m", "z_m"]].to_numpy(), solved.mesh.axis)
    label, place = ("Radius, m", radius) if np.ptp(radius) > np.ptp(axial) else ("Axial position, m", axial)
    order = np.argsort(place)
    series = Series("α", place[order], faces["alpha_W_m2K"].to_numpy()[order])
    return Plot("alpha", "", label, heading("alpha_W_m2K"), [series])
