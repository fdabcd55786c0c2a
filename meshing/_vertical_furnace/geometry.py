"""The `[geometry]` table of `kind = "vertical-furnace"`."""

import math
from pathlib import Path

import numpy as np

from furnacebase.contracts.mesh import MeshDescription
from meshing._cells import cell_volumes, write_cells
from meshing._geometry import Geometry, MeshOptions
from meshing._vertical_furnace.description import describe
from meshing._vertical_furnace.shape import Shape
from meshing._vertical_furnace.solid import gas_volume


class VerticalFurnace(Shape, Geometry):
    """A shaft with tiers of tangential recuperative burners around a hanging, stepped load."""

    def estimate_cells(self, options: MeshOptions) -> int:
        from meshing._vertical_furnace.plan import Plan

        return Plan(self, options).cells

    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        from meshing._vertical_furnace.plan import Plan
        from meshing._vertical_furnace.sweep import sweep

        description = describe(self)
        blocks = sweep(Plan(self, options))
        cells = blocks.volume()
        _check_volume([cell_volumes(blocks.points, nodes) for nodes in cells.values()], gas_volume(self))
        write_cells(path, blocks.points, cells, {p.name: blocks.patch(p.name) for p in description.patches})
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
