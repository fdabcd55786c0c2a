"""The `[lining]` table: a wall's layers, from the hot face outwards."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from furnacebase.reading.schema import Table
from furnacebase.units import KELVIN
from heatcore._physics.lining import Layer, Refractory, refractory


class LiningLayer(Table):
    """A named material, or three constant properties."""

    thickness_m: float = Field(ge=0.001, le=5, description="The layer's thickness")
    material: str | None = Field(
        None, description="fibre-130, fibre-200, fibre-340, or a refractory of `ht`: Fireclay, L1260 ..."
    )
    conductivity_W_mK: float | None = Field(None, ge=1e-3, le=500, description="Of a material of your own")
    density_kg_m3: float | None = Field(None, ge=1, le=20_000, description="Of a material of your own")
    heat_capacity_J_kgK: float | None = Field(None, ge=50, le=1e4, description="Of a material of your own")

    @field_validator("material")
    @classmethod
    def _known(cls, name: str | None) -> str | None:
        return name if name is None else refractory(name).name

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.build()
        return self

    def build(self) -> Layer:
        k, rho, c = self.conductivity_W_mK, self.density_kg_m3, self.heat_capacity_J_kgK
        if self.material and not (k or rho or c):
            return Layer(refractory(self.material), self.thickness_m)
        if k and rho and c and not self.material:
            return Layer(Refractory("own", rho, (KELVIN,), (k,), (c,)), self.thickness_m)
        raise ValueError("give either material, or conductivity_W_mK, density_kg_m3 and heat_capacity_J_kgK")


class Lining(Table):
    """A plane wall between the furnace and the shop, which is at 20 °C."""

    layers: list[LiningLayer] = Field(min_length=1, max_length=10, description="From the hot face outwards")
    outside_alpha_W_m2K: float = Field(
        15, gt=0, le=10_000, description="From the casing to the shop, convection and radiation together"
    )

    def build(self) -> list[Layer]:
        return [layer.build() for layer in self.layers]
