"""The tables that describe a user's mesh."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from furnacebase.contracts.mesh import Role, Vector
from furnacebase.reading.schema import Table
from meshing._geometry import Length
from meshing._own_mesh.read import is_cad

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
ONLY_FOR = {"direction": "inlet", "speed": "inlet", "jet_length_m": "inlet", "partner": "periodic"}
REST = "rest"
EXTENT_OVER_LENGTH = (0.1, 1000)


def _unit(vector: Vector) -> Vector:
    if not (norm := math.hypot(*vector)):
        raise ValueError("a direction cannot be [0, 0, 0]")
    return (vector[0] / norm, vector[1] / norm, vector[2] / norm)


Direction = Annotated[Vector, AfterValidator(_unit)]


class PatchRole(Table):
    """An entry of `[geometry.patches]`: a table, or just its role."""

    role: Role = Field(
        description="α is found on a `load`. A `wall` is adiabatic. An `opening` lets gas out and in"
    )
    direction: Direction | None = Field(None, description="Inlet: of the gas; by default normal to the patch")
    speed: float | None = Field(
        None, gt=0, le=100, description="Inlet: its velocity over the reference velocity; 1 by default"
    )
    jet_length_m: Length | None = Field(
        None, description="Inlet: find its jet's circulation ratio, averaged over this length"
    )
    partner: str | None = Field(
        None, description="Periodic: the patch that matches it after a translation, or a turn about `axis`"
    )
    faces: list[int | str] | Literal["rest"] | None = Field(
        None, description="CAD: its faces, by number or name; or all that no other patch takes"
    )
    solids: list[int | str] | None = Field(
        None,
        description="CAD: the faces of these solids, which a load or a wall also cuts out of the gas",
    )
    box_m: tuple[Vector, Vector] | None = Field(
        None, description="CAD: the faces that lie wholly between these two corners"
    )

    @property
    def picks(self) -> bool:
        """Whether it chooses its faces otherwise than by its own name."""
        return any(choice is not None for choice in (self.faces, self.solids, self.box_m))

    @model_validator(mode="before")
    @classmethod
    def _from_role(cls, value: Any) -> Any:
        return {"role": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _fitting(self) -> Self:
        for key, role in ONLY_FOR.items():
            if getattr(self, key) is not None and self.role != role:
                raise ValueError(f"{key} is for role = '{role}', not '{self.role}'")
        if self.role == "periodic" and self.partner is None:
            raise ValueError("role = 'periodic' needs a partner")
        return self


class MainAxis(Table):
    """The `[geometry.axis]` table."""

    origin_m: Vector = Field((0.0, 0.0, 0.0), description="A point on it")
    direction: Direction = Field(description="In a duct, that of the flow")


class Inputs(Table):
    """The `[geometry]` table of `own-mesh`."""

    file: Path = Field(
        description="STEP, IGES, BREP or STL; a mesh with named patches, or a polyMesh's folder; or with "
        "--allow-code a .geo"
    )
    unit: Literal["m", "cm", "mm", "in", "ft"] = Field(description="Of the lengths in that file")
    length_m: Length = Field(description="The length in Re and Nu, such as the load's diameter")
    patches: dict[str, PatchRole] = Field({}, description="The role of each part of the boundary")
    cell_m: Length | None = Field(
        None, description="CAD: the size of the cells, away from the ports, the jets and the load"
    )
    layers: bool | None = Field(None, description="Add wall layers on the load; by default only to CAD")
    reference: Literal["gas", "inlet", "mixing-cup"] = Field(
        "gas",
        description="α is on the temperature of all the `gas`, weighted by mass, on that at the `inlet`, "
        "or on the local `mixing-cup` temperature of a duct along `axis`, whose bore is `length_m`",
    )
    fraction: float = Field(
        1.0,
        gt=0,
        le=1,
        description="The share of the furnace that is meshed; heat rates are of the whole. For a wedge or a "
        "periodic sector, 1 stands for the share that its angle gives",
    )
    axis: MainAxis | None = Field(
        None, description="Of the load's rotation, of swirl, of a duct, a wedge or a sector"
    )
    up: Direction = Field((0.0, 0.0, 1.0), description="Against gravity")

    @property
    def layered(self) -> bool:
        return is_cad(self.file) if self.layers is None else self.layers

    def with_role(self, *roles: str) -> list[str]:
        return [name for name, patch in self.patches.items() if patch.role in roles]

    def check_extent(self, metres: float) -> None:
        low, high = EXTENT_OVER_LENGTH
        if not low <= metres / self.length_m <= high:
            raise ValueError(
                f"with unit = {self.unit!r} it is {metres:.4g} m across; allowed are {low:g} to {high:g} "
                f"times length_m = {self.length_m:g}. Is the unit right?"
            )

    @model_validator(mode="after")
    def _fits_the_file(self) -> Self:
        flat, wedges = self.with_role("empty", "wedge"), self.with_role("wedge")
        if is_cad(self.file) and flat:
            raise ValueError(f"patches: the role of {flat[0]!r} needs a ready mesh that is one cell thick")
        if not is_cad(self.file) and (self.cell_m or any(patch.picks for patch in self.patches.values())):
            raise ValueError(
                "cell_m, and a patch's faces, solids and box_m, are for STEP, IGES, BREP and STL; a mesh "
                "has its own cells and names"
            )
        if wedges and (len(wedges) != 2 or flat != wedges or self.axis is None):
            raise ValueError(
                "patches: a wedge needs axis, two patches of role 'wedge', and none that is 'empty'"
            )
        return self

    @model_validator(mode="after")
    def _complete(self) -> Self:
        """Without any patch, the file's own are listed once it is read."""
        for needed in (("inlet",), ("outlet", "opening"), ("load",)):
            if self.patches and not self.with_role(*needed):
                raise ValueError(f"patches: none has the role {' or '.join(map(repr, needed))}; one must")
        if self.reference == "mixing-cup" and self.axis is None:
            raise ValueError("reference = 'mixing-cup' needs the duct's axis")
        for name, patch in self.patches.items():
            other = self.patches.get(patch.partner or "")
            if patch.partner is not None and (other is None or other is patch or other.partner != name):
                raise ValueError(
                    f"patches: the partner of {name!r}, {patch.partner!r}, must be another periodic patch "
                    f"whose partner is {name!r}"
                )
        return self
