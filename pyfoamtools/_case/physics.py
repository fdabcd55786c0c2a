"""The gas and the models of a case: its `constant` folder."""

from furnacebase.contracts.correlation import reynolds
from furnacebase.contracts.mesh import MeshDescription
from furnacebase.contracts.point import Conditions
from furnacebase.foam.dictionary import Dictionary, Files
from furnacebase.units import GRAVITY, KELVIN, PRESSURE
from heatcore._physics.combustion import GasProperties, gas_properties
from pyfoamtools._case.spec import PointSpec


def inlet_gas(spec: PointSpec) -> GasProperties:
    """The gas's properties at the inlet. All but the density are held constant in the run."""
    gas = spec.gas
    return gas_properties(gas.medium, gas.temperature_C + KELVIN, fuel=gas.fuel, excess_air=gas.excess_air)


def reynolds_of(spec: PointSpec, length: float) -> float:
    """The point's Re, given its reference length."""
    if spec.Re:
        return spec.Re
    gas = inlet_gas(spec)
    return reynolds(spec.velocity_m_s or 0, length, gas.density, gas.viscosity)


def conditions_of(spec: PointSpec, layout: MeshDescription) -> Conditions:
    """The flow and the gas that the inputs ask for."""
    gas = inlet_gas(spec)
    re_per_velocity = reynolds(1.0, layout.reference_length_m, gas.density, gas.viscosity)
    return Conditions(
        velocity=spec.velocity_m_s or (spec.Re or 0) / re_per_velocity,
        inlet_temperature=spec.gas.temperature_C + KELVIN,
        wall_temperature=spec.load.temperature_C + KELVIN,
        density=gas.density,
        viscosity=gas.viscosity,
        heat_capacity=gas.heat_capacity,
        conductivity=gas.conductivity,
        buoyancy=spec.model.buoyancy,
    )


def constant_files(spec: PointSpec, layout: MeshDescription, conditions: Conditions) -> Files:
    """Thermophysics, turbulence and, with buoyancy, gravity."""
    files = {
        "constant/thermophysicalProperties": _thermophysics(spec, conditions),
        "constant/turbulenceProperties": _turbulence(spec),
    }
    if spec.model.buoyancy:
        files["constant/g"] = {
            "FoamFile": {"class": "uniformDimensionedVectorField"},
            "dimensions": "[0 1 -2 0 0 0 0]",
            "value": tuple(0.0 - GRAVITY * component for component in layout.up),
        }
    return files


def _thermophysics(spec: PointSpec, conditions: Conditions) -> Dictionary:
    constant = spec.model.density == "constant"
    return {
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
            "specie": {"molWeight": inlet_gas(spec).molar_mass},
            "equationOfState": {"rho": conditions.density} if constant else {"pRef": PRESSURE},
            "thermodynamics": {"Cp": conditions.heat_capacity, "Hf": 0},
            "transport": {"mu": conditions.viscosity, "Pr": conditions.prandtl},
        },
    }


def _turbulence(spec: PointSpec) -> Dictionary:
    if spec.model.turbulence == "laminar":
        return {"simulationType": "laminar"}
    model = {"RASModel": spec.model.turbulence, "turbulence": True, "Prt": spec.model.prandtl_turbulent}
    # Without this coupling, stress and velocity oscillate from cell to cell.
    # In a sub-dictionary `SSGCoeffs` it would hide Prt, which is then looked for there.
    coupling = {"couplingFactor": 1} if spec.model.turbulence == "SSG" else {}
    return {"simulationType": "RAS", "RAS": model | coupling}
