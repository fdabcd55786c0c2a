"""The circulation ratio: gas flow through a section of a jet, over its nozzle's flow.

The axis is marched from the nozzle along the ridge of the velocity. On each section normal to it, the jet
is the connected region, within the jet's slab, where the normal velocity exceeds a share of the peak.
"""

import math
from dataclasses import dataclass

import numpy as np

from furnacebase.contracts.mesh import Jet, MeshDescription
from furnacebase.foam.case import FoamCase
from furnacebase.foam.thermo import relative_density
from postproc._extract.section import Section, Triangles, VelocityField, lengths, unit

STEPS = 20
CORE = 0.8
"""The axis passes through the middle of the gas that is faster than this share of the peak."""
SHARPEST_TURN = math.cos(math.radians(60))


@dataclass(frozen=True)
class Station:
    """One section of a jet."""

    distance: float
    centre: np.ndarray
    normal: np.ndarray
    peak: float
    ratio: float
    area: float
    contour: Triangles | None = None
    section_ratio: float = 1.0
    """Of all the forward flow that is connected with the jet: a threshold of zero. NaN if not asked for."""


@dataclass(frozen=True)
class Trace:
    """A jet's sections, from the nozzle on. They stop early where the jet ends at a wall or dies out."""

    jet: Jet
    nozzle_flow: float
    """Per unit of `relative_density`."""
    stations: list[Station]

    def mean(self, values: list[float]) -> float:
        """The average along the jet of a value per station."""
        return float(np.mean(np.convolve(values, [0.5, 0.5], "valid"))) if len(values) > 1 else values[0]

    @property
    def ratio(self) -> float:
        return self.mean([station.ratio for station in self.stations])


@dataclass(frozen=True)
class _Core:
    polygon: int
    peak: float
    centre: np.ndarray
    direction: np.ndarray


class JetTracer:
    """Follows jets through one time of a case."""

    def __init__(self, case: FoamCase, time: str) -> None:
        self.case, self.time = case, time
        self.velocity, self.density = VelocityField(case, time), relative_density(case, time)

    def flow(self, triangles: Triangles, normal: np.ndarray) -> float:
        """The mass flow through part of a section, per unit of `relative_density`."""
        return triangles.integral(triangles.speeds(normal) * self.density[triangles.cells, None])

    def trace(self, jet: Jet, threshold: float, length_m: float | None, *, whole: bool = False) -> Trace:
        """The jet over `length_m`, or over its own length. `whole` adds the section ratios."""
        step = (length_m or jet.length_m) / STEPS
        nozzle_flow, nozzle = self._nozzle(jet)
        stations, heading, turn = [nozzle], nozzle.normal, np.zeros(3)
        while nozzle_flow > 0 and len(stations) <= STEPS:
            guess, normal = stations[-1].centre + step * unit(heading + turn / 2), unit(heading + turn)
            section = self.velocity.section(guess, normal, jet.slab)
            speeds = section.triangles.speeds(normal)
            core = _find_core(section, speeds, guess, max(step, jet.diameter_m) / 2)
            if core is None or core.direction @ heading < SHARPEST_TURN:
                break
            contour = section.connected(core.polygon, speeds - threshold * core.peak)
            forward = self.flow(section.connected(core.polygon, speeds), normal) if whole else np.nan
            ratio, area = self.flow(contour, normal) / nozzle_flow, float(contour.areas.sum())
            place = len(stations) * step, core.centre, normal
            stations.append(Station(*place, core.peak, ratio, area, contour, forward / nozzle_flow))
            heading, turn = core.direction, core.direction - heading
        return Trace(jet, nozzle_flow, stations)

    def _nozzle(self, jet: Jet) -> tuple[float, Station]:
        """The nozzle's flow, and its station. A nozzle that lets in nothing has no ratio."""
        direction, areas = unit(np.array(jet.direction)), self.case.face_areas(jet.patch)
        velocity = self.case.boundary("U", self.time, jet.patch)
        flow = -float(relative_density(self.case, self.time, jet.patch) @ (velocity * areas).sum(axis=1))
        peak, area = float((velocity @ direction).max()), -float(areas.sum(axis=0) @ direction)
        ratio = 1.0 if flow > 0 else math.nan
        return flow, Station(0.0, np.array(jet.origin), direction, peak, ratio, area, section_ratio=ratio)


def circulation_ratios(
    case: FoamCase, time: str, mesh: MeshDescription, *, threshold: float, length_m: float | None
) -> dict[str, float]:
    """Each jet's circulation ratio, averaged from its nozzle over `length_m` or over its own length."""
    if not mesh.jets:
        return {}
    tracer = JetTracer(case, time)
    return {jet.name: tracer.trace(jet, threshold, length_m).ratio for jet in mesh.jets}


def _find_core(section: Section, speeds: np.ndarray, guess: np.ndarray, reach: float) -> _Core | None:
    """The jet's own peak, sought near `guess` only, so that a faster neighbour is not taken for it."""
    triangles, polygon = section.triangles, section.polygon
    if not len(polygon):
        return None
    one = np.empty(len(section.cells), int)
    one[polygon] = np.arange(len(polygon))
    middles, speed, areas = triangles.corners[one, 0], speeds[one, 0], np.bincount(polygon, triangles.areas)
    distance = lengths(middles[:, :3] - guess)
    nearest = distance.argmin()
    size = lengths(triangles.points[polygon == nearest, 1] - middles[nearest, :3]).max()
    reach = max(reach, 2 * size)
    if distance[nearest] >= reach:  # the nearest is a sliver, and `guess` may lie in a long polygon beside it
        sizes = lengths(triangles.points[:, 1] - middles[polygon, :3])
        reach = 2 * sizes[sizes >= distance[polygon]].max(initial=0)
    near = np.where(distance < reach, speed, 0.0)
    top = int(near.argmax())
    if near[top] <= 0:
        return None
    window = np.maximum(1 - (distance / (2 * reach)) ** 2, 0)
    weights = np.abs(areas) * np.maximum(speed - CORE * speed[top], 0) * window + 1e-300 * (near > 0)
    mean = weights @ middles / weights.sum()
    return _Core(top, float(speed[top]), mean[:3], unit(mean[3:]))
