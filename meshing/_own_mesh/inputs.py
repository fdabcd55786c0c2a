"""The tables that describe a user's mesh."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from furnacebase.contracts.mesh import Vector
from furnacebase.reading.schema import Table
from meshing._geometry import Length

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
ONLY_FOR = {"direction": "inlet", "speed": "inlet", "jet_length_m": "inlet", "partner": "periodic"}


def _unit(vector: Vector) -> Vector:
    if not (norm := math.hypot(*vector)):
        raise ValueError("a direction cannot be [0, 0, 0]")
    return (vector[0] / norm, vector[1] / norm, vector[2] / norm)


Direction = Annotated[Vector, AfterValidator(_unit)]


class PatchRole(Table):
    """An entry of `[geometry.patches]`: a table, or just its role."""

    role: Literal["inlet", "outlet", "opening", "load", "wall", "symmetry", "periodic"] = Field(
        description="α is found on a `load`. A `wall` is adiabatic. An `opening` lets gas out and in"
    )
    direction: Direction | None = Field(None, description="Inlet: of the gas; by default normal to the patch")
    speed: float | None = Field(
        None, gt=0, le=100, description="Inlet: its velocity over the reference velocity; 1 by default"
    )
    jet_length_m: Length | None = Field(
        None, description="Inlet: find its jet's circulation ratio, averaged over this length"
    )
    partner: str | None = Field(None, description="Periodic: the patch that matches it after a translation")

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
        description="A gmsh .msh, a volume mesh that meshio reads, or with --allow-code a .geo"
    )
    unit: Literal["m", "cm", "mm", "in", "ft"] = Field(description="Of the lengths in that file")
    length_m: Length = Field(description="The length in Re and Nu, such as the load's diameter")
    patches: dict[str, PatchRole] = Field(description="The role of each named part of the boundary")
    reference: Literal["gas", "inlet", "mixing-cup"] = Field(
        "gas",
        description="α is on the temperature of all the `gas`, weighted by mass, on that at the `inlet`, "
        "or on the local `mixing-cup` temperature of a duct along `axis`, whose bore is `length_m`",
    )
    fraction: float = Field(
        1.0, gt=0, le=1, description="The share of the furnace that is meshed; heat rates are of the whole"
    )
    axis: MainAxis | None = Field(None, description="Of the load's rotation, of swirl, or of a duct")
    up: Direction = Field((0.0, 0.0, 1.0), description="Against gravity")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        roles = {patch.role for patch in self.patches.values()}
        for needed in (("inlet",), ("outlet", "opening"), ("load",)):
            if roles.isdisjoint(needed):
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
