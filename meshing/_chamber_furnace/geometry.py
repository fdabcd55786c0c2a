"""The chamber as a geometry: its mesh, and what later stages are told of it."""

import math
from pathlib import Path

from furnacebase.contracts.mesh import (
    CONFINED_JETS,
    Axis,
    Cylinder,
    Jet,
    MeshDescription,
    Patch,
    Plane,
    Published,
    Tube,
    Vector,
    Zone,
)
from meshing._chamber_furnace.shape import Shape
from meshing._chamber_furnace.spacing import Spacing
from meshing._chamber_furnace.volume import numbered, write_volume
from meshing._geometry import Geometry, MeshOptions

ALONG = (1.0, 0.0, 0.0)
VELOCITY = "velocity at the louvres; inside a pipe, its nozzle's flow over the bore's area"
ASSUMED_FACTOR = Published(
    "two_sided_factor",
    "all",
    1.75,
    "Kalachev et al.",
    "Assumed there, between 1.5 and 2.0. Ours is the heat into both sides over that into the outside.",
)
NOTES = (
    "The paper gives the pipe and its pitch. The chamber, the pipes' length and the flows are assumed.",
    "α of `all` and `outside` is on the temperature of the gas supplied. α `inside` is on the bore's local "
    "mixing-cup temperature, or on the gas supplied where the nozzles are shut.",
    "Re `inside` is on the bore's diameter and the nozzle's flow over the bore's area (with the nozzles "
    "shut, on the louvres' velocity). The bore carries `bore_flow_ratio` times the nozzle's flow.",
    "`circulation_ratio` is the mean over the louvres' and the nozzles' jets, which are also listed singly.",
)


class ChamberFurnace(Shape, Geometry):
    """A row of pipes over floor louvres, with an end-wall nozzle facing each bore, and a flue in the roof."""

    def estimate_cells(self, options: MeshOptions) -> int:
        return self.pipes.count * Spacing(self, options).cells()

    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        write_volume(Spacing(self, options), path)
        row = range(self.pipes.count)
        return MeshDescription(
            patches=(*(patch for i in row for patch in self._pipe_patches(i)), *self._chamber_patches()),
            zones=(*self._row_zones(), *(zone for i in row for zone in self._pipe_zones(i))),
            reference_length_m=self.pipes.outer_diameter_m,
            velocity_definition=VELOCITY,
            length_definition="the pipe's outer diameter; inside it, the bore",
            axis=self._axis(0),
            jets=(*map(self._louvre_jet, row), *(self._nozzle_jet(i) for i in row if self.nozzles.enabled)),
            tubes=tuple(self._tube(i) for i in row),
            numerics=CONFINED_JETS,
            planes=(
                Plane("along the pipe", (self.pipes.length_m / 2, 0.0, 0.0), (0.0, 1.0, 0.0)),
                Plane("across, near the mouth", (self.pipes.bore_m / 2, 0.0, 0.0), ALONG),
                Plane("across, at mid-length", (self.pipes.length_m / 2, 0.0, 0.0), ALONG),
            ),
            published=(ASSUMED_FACTOR,),
            notes=NOTES,
            radial_profiles=False,
        )

    def _axis(self, index: int) -> Axis:
        return Axis((0.0, index * self.pipes.pitch_m, 0.0), ALONG)

    @property
    def _nozzle_direction(self) -> Vector:
        """A positive angle swirls the gas right-handed about the pipe's axis."""
        angle = math.radians(self.nozzles.angle_deg)
        return (math.cos(angle), -math.sin(angle), 0.0)

    @property
    def _louvre_direction(self) -> Vector:
        angle = math.radians(self.louvres.angle_deg)
        return (0.0, math.sin(angle), math.cos(angle))

    def _pipe_patches(self, index: int) -> list[Patch]:
        nozzles, upwards = self.nozzles, self._louvre_direction
        patches = [
            Patch(numbered(self, "outside", index), "load", axis=self._axis(index)),
            Patch(numbered(self, "inside", index), "load", axis=self._axis(index)),
            Patch(numbered(self, "louvre", index), "inlet", upwards, diameter_m=2 * self.louvres.width_m),
        ]
        if nozzles.enabled:
            name = numbered(self, "nozzle", index)
            patches.append(Patch(name, "inlet", self._nozzle_direction, nozzles.speed, nozzles.diameter_m))
        return patches

    def _chamber_patches(self) -> list[Patch]:
        width = self.pipes.count * self.pipes.pitch_m
        sides = {
            "walls": [],
            "mirror": [Patch("left", "symmetry"), Patch("right", "symmetry")],
            "periodic": [
                Patch("left", "periodic", partner="right", offset=(0.0, width, 0.0)),
                Patch("right", "periodic", partner="left", offset=(0.0, -width, 0.0)),
            ],
        }
        return [Patch("flue", "outlet"), Patch("walls", "wall"), *sides[self.chamber.sides]]

    def _row_zones(self) -> list[Zone]:
        row, d = range(self.pipes.count), self.pipes.outer_diameter_m
        outside = tuple(numbered(self, "outside", i) for i in row)
        inside = tuple(numbered(self, "inside", i) for i in row)
        zones = [Zone("all", outside + inside, d, "inlet")]
        return zones if len(row) == 1 else [*zones, Zone("outside", outside, d, "inlet")]

    def _pipe_zones(self, index: int) -> list[Zone]:
        pipes, nozzles, axis = self.pipes, self.nozzles, self._axis(index)
        outside, inside = numbered(self, "outside", index), numbered(self, "inside", index)
        span = (0.0, pipes.length_m)
        bore = Cylinder(axis, span, pipes.bore_m / 2)
        bulk = nozzles.speed * (nozzles.diameter_m / pipes.bore_m) ** 2
        return [
            Zone(outside, (outside,), pipes.outer_diameter_m, "inlet", Cylinder(axis, span)),
            Zone(inside, (inside,), pipes.bore_m, "mixing-cup", bore, speed=bulk, duct=True)
            if nozzles.enabled
            else Zone(inside, (inside,), pipes.bore_m, "inlet", bore),
        ]

    def _louvre_jet(self, index: int) -> Jet:
        """The plane jet from the floor, over nine tenths of its way up to the pipes."""
        name, direction = numbered(self, "louvre", index), self._louvre_direction
        origin = (self.pipes.length_m / 2, index * self.pipes.pitch_m, self.floor_m)
        length = 0.9 * self.chamber.below_m / direction[2]
        return Jet(name, name, origin, direction, self.louvres.width_m, length)

    def _nozzle_jet(self, index: int) -> Jet:
        """The nozzle's jet, across the gap and for two diameters into the bore."""
        name, gap = numbered(self, "nozzle", index), self.chamber.near_gap_m
        origin = (-gap, index * self.pipes.pitch_m, self.nozzles.offset_m)
        length = gap + min(2 * self.pipes.bore_m, self.pipes.length_m)
        return Jet(name, name, origin, self._nozzle_direction, self.nozzles.diameter_m, length)

    def _tube(self, index: int) -> Tube:
        nozzle = numbered(self, "nozzle", index) if self.nozzles.enabled else None
        return Tube(numbered(self, "outside", index), numbered(self, "inside", index), nozzle)
