"""The `[geometry]` table of `kind = "vertical-furnace"`."""

import math
from pathlib import Path
from typing import Any

from furnacebase.contracts.mesh import MeshDescription
from meshing._geometry import Geometry, MeshOptions
from meshing._gmsh import session, write_msh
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
        with session() as gmsh:
            exact = gas_volume(gmsh, self)
            gmsh.model.add("mesh")
            blocks.to_gmsh(gmsh, [patch.name for patch in description.patches])
            _check_volume(gmsh, exact)
            write_msh(gmsh, path)
        return description


def _check_volume(gmsh: Any, exact: float) -> None:
    """The coarsest mesh's 24 facets cost the shaft 1.1 % of its volume; much more is a fault."""
    _, tags, _ = gmsh.model.mesh.getElements(3)
    volumes = [gmsh.model.mesh.getElementQualities(kind, "volume") for kind in tags]
    if min(part.min() for part in volumes) <= 0:
        raise ValueError(
            "the mesh folds over at these proportions; raise mesh.resolution, or merge thin sections"
        )
    swept = sum(part.sum() for part in volumes)
    if not math.isclose(swept, exact, rel_tol=0.05):
        raise ValueError(
            f"the mesh holds {swept:.4g} m³ of gas and the furnace {exact:.4g} m³; raise mesh.resolution"
        )
