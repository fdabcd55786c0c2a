"""The inputs of one point: a case file without the campaign's keys."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from pydantic import Field, SerializeAsAny, model_validator

from furnacebase.contracts.correlation import reynolds
from furnacebase.contracts.inputs import SPEED_KEYS
from furnacebase.errors import InputError, suggest
from furnacebase.foam.installation import find_openfoam
from furnacebase.nested import lookup
from furnacebase.reading.schema import Positive, Table, validate
from furnacebase.units import KELVIN
from meshing.internal import KINDS, Geometry, MeshOptions, geometry_class
from pyfoamtools._case.releases import FIRING, FIRST_RELEASE, PULSES, lacks
from pyfoamtools._case.solver import Solver
from pyfoamtools._case.submodels.burners import BurnerKeys
from pyfoamtools._case.submodels.flow import mach_number
from pyfoamtools._case.submodels.gas import DensityKeys, GasKeys
from pyfoamtools._case.submodels.gravity import GravityKeys
from pyfoamtools._case.submodels.pulses import Pattern
from pyfoamtools._case.submodels.radiation import RadiationKeys
from pyfoamtools._case.submodels.thermocouples import Thermocouple
from pyfoamtools._case.submodels.turbulence import WALL_FUNCTION_MODELS, TurbulenceKeys
from pyfoamtools._case.surfaces import LoadKeys, WallsKeys, overheating

MOST_MACH = 0.5
HOTTEST_JET_C = 2500


class Model(DensityKeys, GravityKeys, TurbulenceKeys):
    """The `[model]` table."""


class Circulation(Table):
    """The `[circulation]` table."""

    threshold: float = Field(
        0.5, ge=0.05, le=0.95, description="The jet's edge, a share of its peak velocity"
    )
    length_m: Positive | None = Field(None, description="Averaging length; by default the geometry's")


class PointSpec(Table):
    """Everything that decides one point's result."""

    kind: str = Field(description="The geometry")
    velocity_m_s: float | None = Field(
        None, gt=0, le=300, description="Reference velocity; or give `Re`, or the burners' power"
    )
    Re: Positive | None = Field(None, description="On the reference velocity and length")
    geometry: SerializeAsAny[Geometry]
    mesh: MeshOptions = MeshOptions()
    gas: GasKeys = GasKeys()
    load: LoadKeys = LoadKeys()
    walls: WallsKeys = WallsKeys()
    burners: BurnerKeys = BurnerKeys()
    radiation: RadiationKeys = RadiationKeys()
    thermocouples: list[Thermocouple] | None = Field(None, max_length=200, description="Read in the gas")
    model: Model = Model()
    solver: Solver = Solver()
    circulation: Circulation = Circulation()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        flows = (self.velocity_m_s, self.Re, self.burners.power_kW, self.burners.fuel_m3_h)
        if sum(flow is not None for flow in flows) != 1:
            raise ValueError(
                "give exactly one of velocity_m_s and Re, at the top or in [sweep]; or in their place one of "
                "burners.power_kW and burners.fuel_m3_h"
            )
        if abs(self.gas.temperature_C - self.load.temperature_C) < 1:
            raise ValueError(
                f"load.temperature_C = {self.load.temperature_C:g} must differ from "
                f"gas.temperature_C = {self.gas.temperature_C:g} by at least 1 K, or α is undefined"
            )
        self.burners.check(self.geometry.ports())
        if self.burners.duty and (self.fired or self.properties_vary):
            raise ValueError(
                "burners.duty: pulses are solved in time, and a fired furnace is not, as its walls store no "
                "heat; shut some burners with burners.on"
            )
        if self.model.buoyancy and self.model.density == "constant":
            raise ValueError("model.buoyancy = true needs model.density = 'ideal-gas'")
        if self.model.turbulence in WALL_FUNCTION_MODELS and self.mesh.wall == "resolved":
            raise ValueError(
                f"mesh.wall = 'resolved': {self.model.turbulence} does not hold in the viscous sublayer; "
                "use mesh.wall = 'functions', or kOmegaSST"
            )
        if self.model.turbulence == "EBRSM" and self.mesh.wall == "functions":
            raise ValueError(
                "mesh.wall = 'functions': EBRSM resolves the wall; use mesh.wall = 'resolved', or SSG"
            )
        return self

    @property
    def fired(self) -> bool:
        """Whether there is more to the heat than convection between the inlets' gas and the load."""
        return self.radiation.on or self.burners.powered or any(wall.given for wall in self.walls.every)

    @property
    def properties_vary(self) -> bool:
        return self.model.properties == "variable" if self.model.properties else self.fired

    def velocity(self, length: float | None, flow_area: float | None) -> float | None:
        """The reference velocity, unless it takes the reference length or the flow area and that is None."""
        if self.velocity_m_s:
            return self.velocity_m_s
        gas = self.gas.properties()
        if self.Re:
            return length and self.Re / reynolds(1.0, length, gas.density, gas.viscosity)
        return flow_area and self.burners.mass_flow(self.gas.combustion()) / gas.density / flow_area

    def check_mach(self, speed: float) -> None:
        """Refuse a fired furnace whose fastest jet has this speed, if that is too near the speed of sound."""
        if self.fired and (mach := mach_number(speed, self.gas.properties().density)) > MOST_MACH:
            key = next(key for key in SPEED_KEYS if lookup(self.model_dump(), key))
            raise InputError(
                f"{key} = {lookup(self.model_dump(), key):g} gives a jet of {speed:.0f} m/s, which is Mach "
                f"{mach:.2f}; allowed: up to Mach {MOST_MACH}. Lower it, or widen the nozzles"
            )

    def cautions(self) -> list[str]:
        """Linings that are too hot even at the lower of the gas's and the load's temperatures."""
        least = min(self.gas.temperature_C, self.load.temperature_C, *(self.load.zones_C or {}).values())
        notes = (note for wall in self.walls.every for note in overheating(wall.lining, least + KELVIN))
        return [f"with its hot face at {least:g} °C, {note}" for note in notes]

    def with_first_cell(self, height: float | None) -> Self:
        return self.model_copy(update={"mesh": self.mesh.model_copy(update={"first_cell_m": height})})


def point_spec(data: Mapping[str, Any], *, source: str, base: Path) -> PointSpec:
    """Check one point's inputs. `base` is the folder that relative file names start from."""
    geometry = _geometry(data, source)
    geometry = geometry.model_copy(update={key: base / path for key, path in geometry.files().items()})
    model = validate(Model, data.get("model", {}), source=source, prefix="model")
    _require(source, f"model.turbulence = {model.turbulence!r}", model.turbulence)
    mesh = data.get("mesh", {})
    if model.turbulence in WALL_FUNCTION_MODELS and isinstance(mesh, Mapping):
        mesh = {"wall": "functions", **mesh}
    given = {**data, "geometry": geometry, "mesh": mesh}
    spec = validate(PointSpec, given | _burnt_gas(data, source), source=source)
    if spec.fired or spec.properties_vary:
        _require(source, "radiation, walls, the burners' power or model.properties", FIRING)
        with _blaming(source):
            spec.check_mach(spec.velocity(None, _flow_area(spec)) or 0.0)
    spec = _with_cycles(spec, source) if spec.burners.duty else spec
    with _blaming(source):
        return _with_first_cell(spec)


def _burnt_gas(data: Mapping[str, Any], source: str) -> dict[str, GasKeys]:
    """The `[gas]` table with the temperature that the burners' fuel and air give, if they are given so."""
    burners = validate(BurnerKeys, data.get("burners", {}), source=source, prefix="burners")
    if not burners.powered:
        return {}
    gas = validate(GasKeys, data.get("gas", {}), source=source, prefix="gas")
    if "temperature_C" in gas.model_fields_set or gas.medium != "flue":
        key = f"medium = {gas.medium!r}" if gas.medium != "flue" else f"temperature_C = {gas.temperature_C:g}"
        raise InputError(
            f"{source}: gas.{key}: burners that are given by their power deliver flue gas, at the "
            "temperature that gas.fuel, gas.excess_air and burners.air_preheat_C give; remove it"
        )
    with _blaming(source):
        if (jet := burners.jet_C(gas.combustion())) > HOTTEST_JET_C:
            raise InputError(
                f"the burnt gas would pass {HOTTEST_JET_C} °C, where it dissociates; "
                "lower burners.air_preheat_C, or raise gas.excess_air"
            )
    return {"gas": gas.model_copy(update={"temperature_C": jet})}


@contextmanager
def _blaming(source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _flow_area(spec: PointSpec) -> float | None:
    return spec.geometry.flow_area(spec.burners.shut(spec.geometry.ports()))


def _with_cycles(spec: PointSpec, source: str) -> PointSpec:
    _require(source, "burners.duty", PULSES)
    if "window" in spec.solver.model_fields_set:
        raise InputError(f"{source}: solver.window: with burners.duty it is three cycles; remove it")
    solver = Pattern.of(spec.burners, spec.geometry.ports()).solver(spec.solver)
    return spec.model_copy(update={"solver": solver})


def _require(source: str, key: str, feature: str) -> None:
    if feature in FIRST_RELEASE and (lack := lacks(feature, find_openfoam().version)):
        raise InputError(f"{source}: {key} {lack}")


def _geometry(data: Mapping[str, Any], source: str) -> Geometry:
    """The rigs of `validate` are no kinds of a case file, and come ready made."""
    kind, table = data.get("kind"), data.get("geometry", {})
    if isinstance(table, Geometry):
        return table
    if not isinstance(kind, str) or kind not in KINDS:
        near = suggest(str(kind), [*KINDS, "own-case"])
        raise InputError(f"{source}: kind = {kind!r} is not a geometry; {near}")
    return validate(geometry_class(kind), table, source=source, prefix="geometry")


def _with_first_cell(spec: PointSpec) -> PointSpec:
    if spec.mesh.first_cell_m:
        return spec

    def reynolds_on(length: float) -> float:
        gas, velocity = spec.gas.properties(), spec.velocity(length, _flow_area(spec)) or 0.0
        return spec.Re or velocity * reynolds(1.0, length, gas.density, gas.viscosity)

    return spec.with_first_cell(spec.geometry.first_cell_at(spec.mesh.wall, reynolds_on))
