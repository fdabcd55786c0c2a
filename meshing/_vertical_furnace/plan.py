"""How many cells go where: the grid lines of one member of the mesh family."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from meshing._geometry import MeshOptions
from meshing._spacing import graded
from meshing._vertical_furnace.reach import in_jets
from meshing._vertical_furnace.shape import Shape
from meshing._vertical_furnace.spacing import nearest, spaced

# Sizes and counts at resolution 1, before the cells in the pockets and the jets are split. The circulation
# ratio depends most on the cells at the pockets' mouths, and α on the radial ones beside the load.
AROUND = 64
RADIAL = 0.035
"""The width of the polar grid's rings, in radii of the shaft."""
WALL_LAYERS = 5
LINING_CELL = 0.3
"""The share of the wall's layers that the last one takes, at every resolution. A thinner one would sink
into the buffer layer, where the wall function's friction is too high, and the family would not converge."""
LOAD_GROWTH = 1.35
FIRST_CELL_M = {"resolved": 0.0008, "functions": 0.05}
SLOPE = 0.4
"""Growth of a cell's size with its distance from a refined place."""
BAND = 0.8
"""The height of a tier's band of fine cells, in pocket diameters."""
BAND_CELLS = 4
SAMPLES = 4000


@dataclass(frozen=True)
class Plan:
    """A polar grid fills the shaft between two stacks of layers, one on the load and one on the wall."""

    shape: Shape
    options: MeshOptions

    @property
    def _gap(self) -> float:
        return self.shape.radius - self.shape.barrel_diameter / 2

    @cached_property
    def load_stack(self) -> float:
        """The thickness of the layers on the load."""
        shape = self.shape
        ends = min(shape.load_bottom_m, shape.shaft_height_m - shape.section_edges[0])
        shortest = min(section.length_m for section in shape.sections)
        return min(0.08 * shape.radius, 0.25 * self._gap, 0.4 * ends, 0.3 * shortest)

    @cached_property
    def wall_stack(self) -> float:
        """The thickness of the layers on the shaft's wall; thinner where the jets skim it."""
        shape = self.shape
        beside_pocket = shape.radius - shape.tangent_radius_m - shape.pocket_diameter_m / 2
        return min(0.3 * shape.pocket_diameter_m, 0.25 * self._gap, 0.4 * beside_pocket)

    @cached_property
    def load_layers(self) -> np.ndarray:
        """From the load (0) to the polar grid (1)."""
        options = self.options
        first = (options.first_cell_m or FIRST_CELL_M[options.wall]) / self.load_stack
        count = math.log1p((LOAD_GROWTH - 1) / first) / math.log(LOAD_GROWTH)
        if options.wall == "functions":
            return graded(1, first, max(1, min(round(count * options.resolution), math.floor(1 / first))))
        return graded(1, first / options.resolution, max(2, round(count * options.resolution)))

    @cached_property
    def wall_layers(self) -> np.ndarray:
        """From the polar grid (0) to the wall (1). In a pocket they are the rings around the nozzle."""
        count = max(3, round(WALL_LAYERS * self.options.resolution))
        return np.append(np.linspace(0, 1 - LINING_CELL, count), 1)

    @cached_property
    def around(self) -> int:
        """Cells around the shaft."""
        wanted = max(AROUND, 8 * self.shape.most_burners) * self.options.resolution
        return 4 * max(6, round(wanted / 4), math.ceil(1.25 * self.shape.most_burners))

    @cached_property
    def mouth_columns(self) -> int:
        """Cells around the shaft that a pocket takes."""
        wanted = round(1.5 * self.shape.mouth_angle / math.tau * self.around)
        return max(2, min(wanted, self.around // self.shape.most_burners - 2))

    @cached_property
    def radii(self) -> np.ndarray:
        """The polar grid's radii, with one at the outside of each section's layers."""
        shape = self.shape
        outer = shape.radius - self.wall_stack
        steps = sorted({section.diameter_m / 2 + self.load_stack for section in shape.sections})

        def size(r: np.ndarray) -> np.ndarray:
            near_wall = 0.35 * self.wall_stack + 0.5 * SLOPE * (outer - r)
            widest = RADIAL * shape.radius * np.where(r < steps[0], 2, 1)
            return np.minimum(near_wall, widest) / self.options.resolution

        return spaced([0.0, *steps, outer], size)

    @cached_property
    def _breaks(self) -> list[float]:
        """The hearth, both edges of each tier's band, and the roof."""
        shape = self.shape
        half = BAND * shape.pocket_diameter_m / 2
        bands = [height + side * half for height in shape.tier_heights for side in (-1, 1)]
        return [0.0, *bands, shape.shaft_height_m]

    @cached_property
    def inner_heights(self) -> np.ndarray:
        """The polar grid's heights beside the load, where short sections draw rows to themselves."""
        lines = spaced(self._breaks, self._inner_row, least=2)
        while len(lines) < len(self.shape.sections) + 3:
            lines = spaced(lines.tolist(), np.ones_like, least=2)
        return lines

    @cached_property
    def heights(self) -> np.ndarray:
        """The same rows at the polar grid's outside, spread out so that bending the mouths folds none."""
        counts = np.diff([nearest(self.inner_heights, height) for height in self._breaks])
        parts = zip(pairwise(self._breaks), counts, strict=True)
        return np.concatenate([[0.0], *(spaced(ends, self._outer_row, least=n)[1:] for ends, n in parts)])

    def _outer_row(self, z: np.ndarray) -> np.ndarray:
        shape = self.shape
        band = BAND * shape.pocket_diameter_m
        to_tier = np.abs(z[:, None] - shape.tier_heights).min(axis=1)
        size = band / BAND_CELLS + SLOPE * np.maximum(to_tier - band / 2, 0)
        size = np.minimum(size, 0.025 * shape.radius + SLOPE * np.minimum(z, shape.shaft_height_m - z))
        return np.minimum(size, 0.14 * shape.radius) / self.options.resolution

    def _inner_row(self, z: np.ndarray) -> np.ndarray:
        shape, size = self.shape, self._outer_row(z)
        for section, top in zip(shape.sections, shape.section_edges, strict=False):
            away = np.maximum(np.abs(z - top + section.length_m / 2) - section.length_m / 2, 0)
            near = max(0.5 * section.length_m, 0.1 * shape.pocket_diameter_m)
            size = np.minimum(size, (near + SLOPE * away) / max(self.options.resolution, 0.6))
        return size

    def band(self, height: float) -> np.ndarray:
        """The indices of the heights in a tier's band."""
        half = BAND * self.shape.pocket_diameter_m / 2
        return np.arange(nearest(self.heights, height - half), nearest(self.heights, height + half) + 1)

    @cached_property
    def stations(self) -> np.ndarray:
        """Along a pocket, from the nozzle (0) to the mouth (1)."""
        shape = self.shape
        length = shape.pocket_depth_m + self.wall_stack

        def size(x: np.ndarray) -> np.ndarray:
            from_nozzle = 0.45 * shape.nozzle_diameter_m + 0.08 * x
            from_mouth = 0.08 * shape.pocket_diameter_m + 0.12 * (length - x)
            return np.minimum(from_nozzle, from_mouth) / self.options.resolution

        return spaced([0.0, length], size, least=3) / length

    @property
    def cells(self) -> int:
        """The number of cells, to a few per cent."""
        shape, rings = self.shape, len(self.wall_layers) - 1
        rows = len(self.heights) - 1
        meridian = rows * (len(self.radii) - 1 + rings)
        columns = [nearest(self.radii, s.diameter_m / 2 + self.load_stack) for s in shape.sections]
        levels = [nearest(self.inner_heights, edge) for edge in shape.section_edges]
        meridian += np.dot(columns, np.diff(levels))
        outline = levels[0] - levels[-1] + np.abs(np.diff([0, *columns, 0])).sum()
        meridian += outline * (len(self.load_layers) - 1)
        wide, high = self.mouth_columns, len(self.band(shape.lowest_tier_m)) - 1
        pocket = (wide * high + 2 * (wide + high) * rings) * (len(self.stations) - 1)
        return int(meridian * self.around + 8 * pocket * len(shape.burners) + 7 * self._in_jets())

    def _in_jets(self) -> float:
        """About how many of the shaft's cells are split, by sampling the grid before it is bent."""
        shape, random = self.shape, np.random.default_rng(0)
        rings = np.append(
            (self.radii[1:] + self.radii[:-1]) / 2, [self.radii[-1]] * (len(self.wall_layers) - 1)
        )
        rows = (self.heights[1:] + self.heights[:-1]) / 2
        radius, height = (random.choice(lines, SAMPLES) for lines in (rings, rows))
        angle = random.uniform(0, math.tau, SAMPLES)
        points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])
        share = np.mean(in_jets(shape, points) & (radius > shape.barrel_diameter / 2 + self.load_stack))
        return share * len(rings) * len(rows) * self.around
