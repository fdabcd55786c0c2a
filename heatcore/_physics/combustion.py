"""Complete combustion of a gaseous fuel, and the properties of furnace gases, from Cantera's data.

Volumes are normal cubic metres (0 °C, 101,325 Pa). Heating values and enthalpies count from 20 °C.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal

import numpy as np

from furnacebase.errors import InputError, suggest
from furnacebase.units import PRESSURE

AMBIENT = 293.15
MOLAR_VOLUME = 22.41397  # m³/kmol, normal
COAL_EQUIVALENT = 29.3e6  # J/kg
AIR = {"N2": 0.7812, "O2": 0.2095, "AR": 0.0093}

_GRI = ("CH4", "C2H6", "C3H8", "C2H4", "C2H2", "H2", "CO", "CO2", "N2", "O2", "H2O", "AR")
_NASA = {"C3H6": "C3H6,propylene", "C4H10": "C4H10,n-butane", "C5H12": "C5H12,n-pentane", "H2S": "H2S"}
FUEL_SPECIES = (*_GRI, *_NASA)
_TEMPERATURES = AMBIENT + 20.0 * np.arange(-5, 136)

Composition = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class GasProperties:
    """At 101,325 Pa, in SI units; the molar mass in kg/kmol."""

    density: float
    viscosity: float
    heat_capacity: float
    conductivity: float
    molar_mass: float

    @property
    def prandtl(self) -> float:
        return self.viscosity * self.heat_capacity / self.conductivity


@dataclass(frozen=True)
class Combustion:
    """What one normal cubic metre of fuel takes and gives. Temperatures, in K, may be arrays."""

    heating_value: float  # lower, J
    air_volume: float
    flue_volume: float
    flue: Mapping[str, float]  # mole fractions

    def flue_enthalpy(self, temperature: Any) -> Any:
        """Sensible heat of the flue gas, J."""
        return self.flue_volume * gas_enthalpy(self.flue, temperature)

    def air_enthalpy(self, temperature: Any) -> Any:
        """Sensible heat of the combustion air, J."""
        return self.air_volume * gas_enthalpy(AIR, temperature)

    def available_heat(self, flue_temperature: Any, air_temperature: Any) -> Any:
        """The heat that stays in the furnace, J: heating value, plus the air's heat, less the flue gas's."""
        return self.heating_value + self.air_enthalpy(air_temperature) - self.flue_enthalpy(flue_temperature)


def fuel_fractions(fuel: Mapping[str, float]) -> dict[str, float]:
    """Mole fractions that sum to one, from fractions or per cent, with names in any letter case."""
    fractions: dict[str, float] = {}
    for name, share in fuel.items():
        if name.upper() not in FUEL_SPECIES:
            raise InputError(f"unknown fuel species '{name}'; {suggest(name, FUEL_SPECIES)}")
        if not share >= 0:
            raise InputError(f"the fuel's {name} = {share}: should be 0 or more")
        fractions[name.upper()] = fractions.get(name.upper(), 0.0) + share
    total = sum(fractions.values())
    if not (abs(total - 1) <= 0.02 or abs(total - 100) <= 2):
        raise InputError(f"the fuel's shares sum to {total:.4g}; they should sum to 1, or to 100 per cent")
    return {name: share / total for name, share in fractions.items()}


def burn(fuel: Mapping[str, float], excess_air: float) -> Combustion:
    """Burn `fuel` completely, without dissociation, in `excess_air` times the stoichiometric dry air."""
    if not excess_air >= 1:
        raise InputError(f"excess_air = {excess_air}: should be 1 or more")
    return _burn(tuple(fuel_fractions(fuel).items()), excess_air)


def gas_properties(
    medium: Literal["flue", "air"], temperature: float, *, fuel: Mapping[str, float], excess_air: float
) -> GasProperties:
    """The properties of the fuel's flue gas, or of dry air, at a temperature in K."""
    flue = burn(fuel, excess_air).flue
    return mixture_properties(flue if medium == "flue" else AIR, temperature)


def protective_gas(hydrogen: float) -> dict[str, float]:
    """Nitrogen with this mole fraction of hydrogen."""
    return {"H2": hydrogen, "N2": 1 - hydrogen}


def mixture_properties(mixture: Mapping[str, float], temperature: float) -> GasProperties:
    """Mixture-averaged properties of N2, O2, AR, CO2, H2O and H2 in the given mole fractions."""
    gas = _solution()
    gas.TPX = temperature, PRESSURE, dict(mixture)
    return GasProperties(
        gas.density, gas.viscosity, gas.cp_mass, gas.thermal_conductivity, gas.mean_molecular_weight
    )


def gas_enthalpy(mixture: Mapping[str, float], temperature: Any) -> Any:
    """Sensible heat of a normal cubic metre of a mixture, J."""
    return np.interp(temperature, _TEMPERATURES, _enthalpy_table(tuple(mixture.items())))


@lru_cache(maxsize=64)
def _burn(fuel: Composition, excess_air: float) -> Combustion:
    def atoms(element: str) -> float:
        return sum(share * _species(name).composition.get(element, 0.0) for name, share in fuel)

    carbon, hydrogen, sulphur = atoms("C"), atoms("H"), atoms("S")
    oxygen = carbon + hydrogen / 4 + sulphur - atoms("O") / 2
    if oxygen <= 1e-6:
        raise InputError("the fuel holds nothing that air would burn; give, for example, CH4 = 1")
    released = sum(share * _formation(name) for name, share in fuel) + oxygen * _formation("O2")
    products = {"CO2": carbon, "H2O": hydrogen / 2, "N2": atoms("N") / 2, "AR": atoms("Ar"), "SO2": sulphur}
    released -= sum(amount * _formation(name) for name, amount in products.items() if amount)

    air = excess_air * oxygen / AIR["O2"]
    products["CO2"] += products.pop("SO2")  # the usual "RO2": there are no transport data for SO2
    products["N2"] += air * AIR["N2"]
    products["AR"] += air * AIR["AR"]
    products["O2"] = (excess_air - 1) * oxygen
    volume = sum(products.values())
    return Combustion(released / MOLAR_VOLUME, air, volume, {n: v / volume for n, v in products.items()})


def _formation(name: str) -> float:
    return float(_species(name).thermo.h(AMBIENT))


@lru_cache(maxsize=64)
def _enthalpy_table(mixture: Composition) -> np.ndarray:
    return np.sum([share * _species_enthalpy(name) for name, share in mixture], axis=0)


@cache
def _species_enthalpy(name: str) -> np.ndarray:
    thermo = _species(name).thermo
    return (np.array([thermo.h(t) for t in _TEMPERATURES]) - thermo.h(AMBIENT)) / MOLAR_VOLUME


def _species(name: str) -> Any:
    if name in _GRI:
        return _library("gri30.yaml")[name]
    return _library("nasa_gas.yaml")[_NASA.get(name, name)]


@cache
def _library(file: str) -> dict[str, Any]:
    from importlib.resources import files

    import cantera

    # By full path: Cantera would take a file of the same name in the working directory first.
    path = files("cantera") / "data" / file
    return {species.name: species for species in cantera.Species.list_from_file(str(path))}


@cache
def _solution() -> Any:
    import cantera

    species = [_species(name) for name in ("N2", "O2", "AR", "CO2", "H2O", "H2")]
    return cantera.Solution(thermo="ideal-gas", species=species, transport_model="mixture-averaged")
