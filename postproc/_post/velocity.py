"""Velocity on lines and planes, and the circulation ratio of jets."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from furnacebase.contracts.mesh import Jet, find_mesh
from furnacebase.errors import InputError, suggest
from furnacebase.foam.case import FoamCase
from furnacebase.output.result import Plot, Result, Series
from postproc._extract.circulation import JetTracer
from postproc._extract.flow import jet_tables, triangle_surface
from postproc._extract.section import Triangles, VelocityField, unit
from postproc._extract.wall import coordinates
from postproc._post.choice import Chosen

LINE_POINTS = 201
JET_DIAMETERS = 20
"""How far a jet is followed, where neither the user nor the case says."""


class MeanCase(FoamCase):
    """A case in which every field is its average over the chosen times, whichever time is asked for."""

    def __init__(self, chosen: Chosen) -> None:
        vars(self).update(vars(chosen.case))
        self._chosen = chosen

    def internal(self, field: str, time: str) -> np.ndarray:
        return self._mean(lambda each: self._chosen.case.internal(field, each))

    def boundary(self, field: str, time: str, patch: str) -> np.ndarray:
        return self._mean(lambda each: self._chosen.case.boundary(field, each, patch))

    def _mean(self, values: Callable[[str], np.ndarray]) -> np.ndarray:
        pairs = zip(self._chosen.weights, self._chosen.times, strict=True)
        return np.asarray(sum(weight * values(time) for weight, time in pairs))


def velocity_results(
    chosen: Chosen,
    lines: Sequence[np.ndarray],
    planes: Sequence[np.ndarray],
    jets: Sequence[str],
    *,
    threshold: float,
    length_m: float | None,
    export: bool,
) -> list[Result]:
    """A line is its two ends; a plane is a point and a normal. `export` adds each plane as a file."""
    case = MeanCase(chosen)
    nozzles = [_jet(case, chosen.last, name) for name in jets]
    tracer = JetTracer(case, chosen.last)
    return [
        *(_line(tracer.velocity, f"line_{number}", *ends) for number, ends in enumerate(lines, 1)),
        *(_plane(tracer.velocity, f"plane_{n}", *place, export=export) for n, place in enumerate(planes, 1)),
        *([_jets(tracer, nozzles, threshold, length_m)] if nozzles else []),
    ]


def _line(velocity: VelocityField, name: str, start: np.ndarray, end: np.ndarray) -> Result:
    along, length = unit(end - start), math.dist(start, end)
    # A plane through the line that is unlikely to lie in a face of the mesh.
    normal = unit(
        np.cross(along, np.array([[0.31, 0.57, 0.76], [0.76, -0.31, 0.1]])[int(along.sum() ** 2 > 2)])
    )
    distances = np.linspace(0, length, LINE_POINTS)
    triangles = velocity.section(start, normal).triangles
    values = _along(triangles, start, along, np.cross(normal, along), distances)
    if np.isnan(values).all():
        raise InputError(f"--line from {start.tolist()} to {end.tolist()} misses the mesh")
    table = {
        "distance_m": distances,
        **coordinates(start + distances[:, None] * along),
        **_components(values),
    }
    curves = [Series(key.split("_")[0], distances, table[key]) for key in _components(values)]
    row = {"line": name, "length_m": length, "peak_speed_m_s": np.nanmax(table["speed_m_s"])}
    plot = Plot(name, "Velocity along the line", "distance from its start, m", "velocity, m/s", curves)
    return Result({"lines": [row]}, {name: table}, [plot])


def _along(
    triangles: Triangles, start: np.ndarray, along: np.ndarray, across: np.ndarray, distances: np.ndarray
) -> np.ndarray:
    """The velocity at distances along a line that lies in the triangles' plane; NaN outside them."""
    x, y = (triangles.points - start) @ along, (triangles.points - start) @ across
    values = np.full((len(distances), 3), np.nan)
    places = np.stack([distances, np.zeros_like(distances), np.ones_like(distances)])
    real = triangles.areas > 1e-12 * triangles.areas.max(initial=0)
    for row in np.flatnonzero((y.min(axis=1) <= 1e-12) & (y.max(axis=1) >= -1e-12) & real):
        shares = np.linalg.solve(np.stack([x[row], y[row], np.ones(3)]), places).T
        inside = (shares > -1e-6).all(axis=1)
        values[inside] = shares[inside] @ triangles.velocities[row]
    return values


def _plane(
    velocity: VelocityField, name: str, origin: np.ndarray, normal: np.ndarray, *, export: bool
) -> Result:
    section = velocity.section(origin, unit(normal))
    triangles, areas = section.triangles, np.bincount(section.polygon, section.triangles.areas)
    if not areas.sum() > 0:
        raise InputError(f"--plane through {origin.tolist()} with normal {normal.tolist()} misses the mesh")
    moments = triangles.corners.mean(axis=1).T * triangles.areas
    kept = areas > 1e-12 * areas.max()
    means = np.stack([np.bincount(section.polygon, row)[kept] / areas[kept] for row in moments], axis=1)
    table = {**coordinates(means[:, :3]), "area_m2": areas[kept], **_components(means[:, 3:])}
    flow = triangles.integral(triangles.speeds(unit(normal)))
    row = {
        "plane": name,
        "area_m2": areas.sum(),
        "flow_m3_s": flow,
        "peak_speed_m_s": table["speed_m_s"].max(),
    }
    documents = {f"{name}.vtp": _plane_file(triangles)} if export else {}
    return Result({"planes": [row]}, {name: table}, documents=documents)


def _plane_file(triangles: Triangles) -> bytes:
    from furnacebase.foam.vtk import xml_bytes

    return xml_bytes(triangle_surface(triangles.corners))


def _components(velocities: np.ndarray) -> dict[str, np.ndarray]:
    parts = dict(zip(("Ux_m_s", "Uy_m_s", "Uz_m_s"), velocities.T, strict=True))
    return parts | {"speed_m_s": np.linalg.norm(velocities, axis=1)}


def _jet(case: FoamCase, time: str, patch: str) -> Jet:
    """As the mesh's description has it, in a case of ours; else from the patch and the flow through it."""
    if patch not in case.patches:
        raise InputError(f"{case.path}: --jet {patch} is no patch; {suggest(patch, case.patches)}")
    centres, areas = case.polygons(patch).measures
    velocity = case.boundary("U", time, patch)
    inflow = np.maximum(-np.einsum("ij,ij->i", velocity, areas), 0)
    if not -np.vdot(velocity, areas) > 1e-9 * np.linalg.norm(velocity, axis=1) @ np.linalg.norm(
        areas, axis=1
    ):
        raise InputError(f"{case.path}: --jet {patch} lets nothing in; name the inlet patch of one nozzle")
    for jet in described.jets if (described := find_mesh(case.path)) else ():
        if jet.patch == patch:
            return replace(jet, name=patch)
    direction = unit(inflow @ velocity)
    diameter = math.sqrt(4 * np.abs(areas @ direction).sum() / math.pi)
    return Jet(
        name=patch,
        patch=patch,
        origin=tuple(inflow @ centres / inflow.sum()),
        direction=tuple(direction),
        diameter_m=diameter,
        length_m=JET_DIAMETERS * diameter,
    )


def _jets(tracer: JetTracer, jets: list[Jet], threshold: float, length_m: float | None) -> Result:
    tables = jet_tables(tracer, jets, threshold, length_m)
    means, profiles = tables["circulation"].to_dict("records"), tables["jets"].groupby("jet", sort=False)
    warnings = []
    for jet, row in zip(jets, means, strict=True):
        if row["length_m"] < 0.999 * (length := length_m or jet.length_m):
            warnings.append(f"jet {jet.name} could be followed for {row['length_m']:.3g} of {length:.3g} m")
    plots = [
        Plot(name, title, "distance from the nozzle, m", label, curves)
        for name, title, label, column in (
            ("circulation", "Circulation ratio along the jet", "flow over the nozzle's", "ratio"),
            ("jet_decay", "Peak velocity along the jet", "velocity, m/s", "peak_velocity_m_s"),
        )
        for curves in [
            [Series(jet, rows["distance_m"].tolist(), rows[column].tolist()) for jet, rows in profiles]
        ]
    ]
    summary = {"circulation_ratio": tables["circulation"]["ratio"].mean(), "jets": means}
    return Result(summary, {"jets": tables["jets"].to_dict("list")}, plots, warnings)
