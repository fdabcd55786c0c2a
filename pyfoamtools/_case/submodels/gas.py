"""The gas: its properties, its temperature, and the heat that it brings in and takes out."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from furnacebase.contracts.mesh import Patch
from furnacebase.contracts.point import Conditions
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import Dictionary, Files, uniform
from furnacebase.reading.schema import Celsius, Positive, Table
from furnacebase.units import KELVIN, PRESSURE
from heatcore.internal import GasProperties, gas_properties
from pyfoamtools._case.submodels.base import SOLUTION, ZERO_GRADIENT, SubModel, Variable, condition


class GasKeys(Table):
    """The `[gas]` table. Properties come from Cantera at the inlet temperature and 1 atm."""

    medium: Literal["flue", "air"] = Field("flue", description="The fuel's flue gas, or air")
    temperature_C: Celsius = Field(900, ge=-50, description="At the inlets")
    fuel: dict[str, Positive] = Field({"CH4": 1.0}, description="Mole fractions of the fuel's species")
    excess_air: float = Field(1.1, ge=1, le=20, description="Air over the stoichiometric air")
    intensity: float = Field(0.05, gt=0, le=0.5, description="Turbulence intensity at the inlets")

    def properties(self) -> GasProperties:
        """At the inlet. All but the density are held constant in the run."""
        return gas_properties(
            self.medium, self.temperature_C + KELVIN, fuel=self.fuel, excess_air=self.excess_air
        )


class DensityKeys(Table):
    density: Literal["ideal-gas", "constant"] = Field(
        "ideal-gas", description="Whether density follows temperature; it never follows pressure"
    )


@dataclass(frozen=True)
class Gas(SubModel):
    keys: GasKeys
    model: DensityKeys

    def fields(self) -> dict[str, Variable]:
        return {"T": Variable("[0 0 0 1 0 0 0]", self.conditions.inlet_temperature)}

    def boundary(self, field: str, patch: Patch) -> Dictionary | None:
        inlet = self.conditions.inlet_temperature
        return {
            ("T", "inlet"): condition("fixedValue", inlet),
            ("T", "opening"): condition("inletOutlet", inlet, inletValue=uniform(inlet)),
            ("T", "outlet"): ZERO_GRADIENT,
        }.get((field, patch.role))

    def files(self) -> Files:
        gas, constant = self.conditions, self.model.density == "constant"
        thermophysics = {
            "thermoType": {
                "type": "heRhoThermo",
                "mixture": "pureMixture",
                "transport": "const",
                "thermo": "hConst",
                "equationOfState": "rhoConst" if constant else "incompressiblePerfectGas",
                "specie": "specie",
                "energy": "sensibleEnthalpy",
            },
            "mixture": {
                "specie": {"molWeight": self.keys.properties().molar_mass},
                "equationOfState": {"rho": gas.density} if constant else {"pRef": PRESSURE},
                "thermodynamics": {"Cp": gas.heat_capacity, "Hf": 0},
                "transport": {"mu": gas.viscosity, "Pr": gas.prandtl},
            },
        }
        energy = {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-12, "relTol": 0.1}
        return {"constant/thermophysicalProperties": thermophysics, SOLUTION: {"solvers": {"h": energy}}}

    def warm_start(self, solved: FoamCase, time: str, old: Conditions) -> dict[str, np.ndarray]:
        inlet, wall = self.conditions.inlet_temperature, self.conditions.wall_temperature
        difference = old.inlet_temperature - old.wall_temperature
        share = (solved.internal("T", time) - old.wall_temperature) / difference
        return {"T": wall + share * (inlet - wall)}

    def heat_gains(self, case: FoamCase, time: str) -> dict[str, float]:
        """Enthalpy counts from the inlet's, as in the bounded schemes, so no mass imbalance enters it."""
        gas = self.conditions
        excess = self.carried_in(
            case, time, lambda name: case.boundary("T", time, name) - gas.inlet_temperature
        )
        conducted = sum(self._conducted_in(case, time, name) for name in self.mesh.names("inlet", "opening"))
        return {"enthalpy": gas.heat_capacity * excess, "conduction": conducted}

    def _conducted_in(self, case: FoamCase, time: str, patch: str) -> float:
        """Heat that diffuses in through an open boundary, which matters where the load touches it."""
        turbulent = case.boundary("alphat", time, patch) if case.has("alphat", time) else 0.0
        conductivity = self.conditions.conductivity + self.conditions.heat_capacity * turbulent
        flux = conductivity * case.gradient("T", time, patch)
        return float(flux @ np.linalg.norm(case.face_areas(patch), axis=1))
