"""A rig of `validate`: a round jet in still gas, on the vertical furnace's own cells and schemes."""

from dataclasses import replace
from pathlib import Path

from furnacebase.contracts.mesh import MeshDescription
from meshing._geometry import Geometry, MeshOptions
from meshing._vertical_furnace.description import CALIBRATED_RADIUS
from meshing._vertical_furnace.geometry import VerticalFurnace

DIAMETERS = 40
"""How far the jet is followed."""
_PLANT = VerticalFurnace.model_validate(
    {
        "tiers": 1,
        "lowest_tier_burners": 1,
        "lowest_tier_m": 0.8,
        "shaft_height_m": 1.6,
        "tangent_radius_m": CALIBRATED_RADIUS,
        "load_bottom_m": 0.5,
        "sections": [{"diameter_m": 0.2, "length_m": 0.6}],
    }
)


class FreeJet(Geometry):
    """One tier of the calibrated plant with all its walls open. A thin load stands clear of the jet."""

    def estimate_cells(self, options: MeshOptions) -> int:
        return _PLANT.estimate_cells(options)

    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        furnace = _PLANT.build(options, path)
        (jet,) = furnace.jets
        return replace(
            furnace,
            patches=tuple(
                replace(patch, role="opening") if patch.role in ("wall", "outlet") else patch
                for patch in furnace.patches
            ),
            jets=(replace(jet, length_m=DIAMETERS * jet.diameter_m, slab=None),),
            numerics=replace(furnace.numerics, small_outlets=False, swirl_radius_m=None),
            notes=("The jet blows into still gas. The load is there only because a mesh needs one.",),
        )
