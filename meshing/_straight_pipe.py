"""The control case: gas enters a round pipe evenly and along its axis."""

import math
from collections.abc import Callable, Collection
from pathlib import Path

import numpy as np
from pydantic import Field

from furnacebase.contracts.mesh import DUCT_FLOW, MeshDescription, Patch
from meshing import _pipe, _wedge
from meshing._geometry import Length, MeshOptions
from meshing._spacing import from_wall
from meshing._wall_cell import viscous_length

FIRST_CELL = {"resolved": 2e-4, "functions": 0.06}
"""In diameters: y+ is 0.5 at Re = 100,000 when resolved, and 35 at Re = 20,000 with wall functions."""
LEAST_RE = 3000
RADIAL_CELLS = {"resolved": 40, "functions": 9}


class StraightPipe(_pipe.Pipe):
    """A straight pipe, meshed as a wedge."""

    diameter_m: Length = Field(0.3, ge=0.001, description="The bore's diameter")
    length_m: Length = Field(18.0, description="From 2 to 500 diameters")
    layer_growth: float | None = Field(
        None,
        ge=1.02,
        le=3,
        description="Each cell's height over that of the one nearer the wall, at resolution 1, to try "
        "another mesh's wall layers; by default whatever gives 40 cells (9 with wall functions)",
    )

    def first_cell_at(self, wall: str, reynolds: Callable[[float], float]) -> float | None:
        """A resolved wall's cell reaches y+ = 1."""
        first = viscous_length(self.diameter_m, max(reynolds(self.diameter_m), LEAST_RE))
        return float(f"{first:.2g}") if wall == "resolved" else None

    def flow_area(self, shut: Collection[str]) -> float:
        return math.pi / 4 * self.diameter_m**2

    def grid_defaults(self, options: MeshOptions) -> dict[str, str | float]:
        """Refine upwards: past y+ = 1, k-ω SST's error no longer grows as a power of the cell size."""
        upwards = options.wall == "resolved" and options.resolution < 2
        return {"grid_level": "coarse", "grid_ratio": 1.5} if upwards else {}

    def estimate_cells(self, options: MeshOptions) -> int:
        radii, stations = self._nodes(options)
        return (len(radii) - 1) * (len(stations) - 1)

    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        radii, stations = self._nodes(options)
        _wedge.write_wedge(path, [radii], [stations], self._patch_at)
        inlet = Patch("inlet", "inlet", direction=(0.0, 0.0, 1.0), diameter_m=self.diameter_m)
        return MeshDescription(
            patches=(inlet, Patch("outlet", "outlet"), _pipe.BORE, *_wedge.SIDES),
            zones=self._zones(),
            reference_length_m=self.diameter_m,
            velocity_definition=_pipe.VELOCITY,
            length_definition=_pipe.LENGTH,
            fraction=_wedge.FRACTION,
            dimensions=2,
            numerics=DUCT_FLOW,
            planes=(_wedge.MERIDIAN,),
            notes=("The flow is axisymmetric, and enters with an even velocity.", self._developed_note()),
        )

    def _nodes(self, options: MeshOptions) -> tuple[np.ndarray, np.ndarray]:
        radius = self.diameter_m / 2
        first = options.first_cell_m or FIRST_CELL[options.wall] * self.diameter_m
        cells = RADIAL_CELLS[options.wall]
        if growth := self.layer_growth:
            cells = max(3, round(math.log(1 + (growth - 1) * radius / first, growth)))
        depths = from_wall(radius, first, cells, options)
        return radius - depths[::-1], self._stations(options)

    def _patch_at(self, r: float, z: float) -> str:
        return ("inlet", _pipe.BORE.name, "outlet")[round(2 * z / self.length_m)]
