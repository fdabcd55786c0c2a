"""The `[geometry]` table of `kind = "vertical-furnace"`."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import ClassVar

import numpy as np

from furnacebase.contracts.mesh import MeshDescription
from meshing._cells import cell_volumes, write_cells
from meshing._geometry import Geometry, MeshOptions
from meshing._vertical_furnace.description import describe
from meshing._vertical_furnace.shape import Shape
from meshing._vertical_furnace.solid import gas_volume


class VerticalFurnace(Shape, Geometry):
    """A shaft with tiers of tangential recuperative burners around a hanging, stepped load."""

    recipe: ClassVar[int] = 3

    def estimate_cells(self, options: MeshOptions) -> int:
        from meshing._vertical_furnace.plan import Plan

        return Plan(self, options).cells

    def ports(self) -> dict[int, tuple[str, str]]:
        return {burner.number: (burner.inlet, burner.outlet) for burner in self.burners}

    def flow_area(self, shut: Collection[str]) -> float:
        return (
            sum(burner.inlet not in shut for burner in self.burners) * math.pi / 4 * self.nozzle_diameter_m**2
        )

    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        from meshing._vertical_furnace.plan import Plan
        from meshing._vertical_furnace.sweep import sweep

        description = describe(self)
        blocks = sweep(Plan(self, options))
        cells, to_split = blocks.volume()
        volumes = [cell_volumes(blocks.points, nodes) for nodes in (*cells.values(), to_split)]
        _check_volume(volumes, gas_volume(self))
        patches = {patch.name: blocks.patch(patch.name) for patch in description.patches}
        write_cells(path, blocks.points, cells, patches, to_split=to_split)
        return description


def _check_volume(volumes: list[np.ndarray], exact: float) -> None:
    """The coarsest mesh's 24 facets cost the shaft 1.1 % of its volume; much more is a fault."""
    if min(part.min() for part in volumes) <= 0:
        raise ValueError(
            "the mesh folds over at these proportions; raise mesh.resolution, or merge thin sections"
        )
    swept = sum(part.sum() for part in volumes)
    if not math.isclose(swept, exact, rel_tol=0.05):
        raise ValueError(
            f"the mesh holds {swept:.4g} m³ of gas and the furnace {exact:.4g} m³; raise mesh.resolution"
        )
