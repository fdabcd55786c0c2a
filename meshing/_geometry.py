"""The base of all geometries, and the options that they share."""

from abc import abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from furnacebase.contracts.mesh import CadFace, MeshDescription
from furnacebase.reading.schema import Table

Length = Annotated[float, Field(gt=0, le=1000)]


class MeshOptions(Table):
    """The `[mesh]` table."""

    resolution: float = Field(
        1.0, ge=0.1, le=100, description="Every cell size, wall layers included, is divided by this"
    )
    wall: Literal["resolved", "functions"] = Field(
        "resolved",
        description="The load's first cell lies at y+ near 1 (`resolved`) or in the log layer (`functions`, "
        "whose height does not follow `resolution`). The default suits the turbulence model",
    )
    first_cell_m: Length | None = Field(
        None,
        description="Height of the load's first cell at resolution 1; by default the geometry's choice, "
        "or with wall functions what the flow calls for",
    )


@dataclass(frozen=True)
class Finish:
    """What OpenFOAM's utilities still have to do to a geometry's cells, in this order."""

    halvings: int = 0
    layers: bool = False
    """Insert wall layers on the load."""


class Geometry(Table):
    """The `[geometry]` table of one kind. A validator refuses an impossible shape by raising ValueError."""

    recipe: ClassVar[int] = 1
    """Raise it when the same inputs give another mesh, so that results on the two are told apart."""
    load_speed: ClassVar[float | None] = None
    """For wall functions: the gas's speed along the load, over the reference velocity. None estimates it."""
    resolved_walls: ClassVar[tuple[str, ...]] = ()
    """Further patches whose cells reach the viscous sublayer where the load's do."""

    @abstractmethod
    def estimate_cells(self, options: MeshOptions) -> int:
        """About how many cells `build` would make, without meshing."""

    @abstractmethod
    def build(self, options: MeshOptions, path: Path) -> MeshDescription:
        """Write the mesh to `path` as ASCII MSH 2.2, in metres, with one physical surface per patch.

        Cells must be right-handed, as gmsh's own are. Where MSH cannot hold them, write
        `constant/polyMesh` beside `path` instead.
        """

    def finish(self, options: MeshOptions) -> Finish:
        return Finish()

    def first_cell_at(self, wall: str, reynolds: Callable[[float], float]) -> float | None:
        """The load's first cell, where that follows the flow. `reynolds` gives Re on a length."""
        return None

    def grid_defaults(self, options: MeshOptions) -> dict[str, str | float]:
        """The `[campaign]` keys that a grid study of this mesh needs, unless the user has set them."""
        return {}

    def ports(self) -> dict[int, tuple[str, str]]:
        """The inlet and the outlet of each burner that can be shut, by its number."""
        return {}

    def flow_area(self, shut: Collection[str]) -> float | None:
        """The volume flow over the reference velocity, with these patches shut, if known before meshing."""
        return None

    def held_walls(self) -> dict[str, float]:
        """Patches that the shape itself holds at a temperature, in °C."""
        return {}

    def files(self) -> dict[str, Path]:
        """The user's files that the mesh depends on, by key."""
        return {}

    def parts(self, path: Path) -> list[Path]:
        """The files whose content counts, of one of `files`, which may be a folder."""
        return [path]

    def cad_faces(self) -> list[CadFace]:
        """The faces among which the user picks the patches, if they have to be picked."""
        return []

    def runs_code(self) -> bool:
        """Whether `build` executes a script of the user's."""
        return False
