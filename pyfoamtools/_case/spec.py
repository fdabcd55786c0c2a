"""The inputs of one point: a case file without its `[sweep]`, `[campaign]` and `[heating]`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializeAsAny, model_validator

from furnacebase.errors import InputError, suggest
from furnacebase.reading.schema import Celsius, Positive, Table, validate
from meshing._geometry import Geometry, MeshOptions
from meshing._kinds import KINDS, geometry_class

Relaxation = Annotated[float, Field(gt=0, le=1)]
Turbulence = Literal["kOmegaSST", "kEpsilon", "realizableKE", "SSG", "laminar"]
WALL_FUNCTION_MODELS = ("kEpsilon", "realizableKE", "SSG")


class Gas(Table):
    """The `[gas]` table. Properties come from Cantera at the inlet temperature and 1 atm."""

    medium: Literal["flue", "air"] = Field("flue", description="The fuel's flue gas, or air")
    temperature_C: Celsius = Field(900, ge=-50, description="At the inlets")
    fuel: dict[str, Positive] = Field({"CH4": 1.0}, description="Mole fractions of the fuel's species")
    excess_air: float = Field(1.1, ge=1, le=20, description="Air over the stoichiometric air")
    intensity: float = Field(0.05, gt=0, le=0.5, description="Turbulence intensity at the inlets")


class Load(Table):
    """The `[load]` table."""

    temperature_C: Celsius = Field(850, description="The load's surface, uniform")
    rotation_rpm: float = Field(0, description="About the load's own axis, right-handed")


class Model(Table):
    """The `[model]` table."""

    turbulence: Turbulence = Field("kOmegaSST", description="`SSG` is a Reynolds-stress model")
    prandtl_turbulent: float = Field(0.85, ge=0.3, le=2, description="Turbulent Prandtl number")
    buoyancy: bool = Field(False, description="Solve with gravity; advised from Gr/Re² = 0.1")
    density: Literal["ideal-gas", "constant"] = Field(
        "ideal-gas", description="Whether density follows temperature; it never follows pressure"
    )


class Solver(Table):
    """The `[solver]` table."""

    max_iterations: int = Field(4000, ge=1, le=1_000_000, description="Past these a point is unconverged")
    window: int = Field(
        150,
        ge=6,
        le=100_000,
        description="Iterations over which the answers must be steady; a third will do after a close start",
    )
    tolerance: float = Field(
        0.005, gt=0, le=0.5, description="Allowed drift of α and circulation over the window, a fraction"
    )
    scheme: Literal["second-order", "upwind"] = Field(
        "second-order", description="Convection of momentum and energy"
    )
    relax_U: Relaxation | None = Field(
        None, description="Under-relaxation of velocity; by default 0.55 where there are jets, else 0.9"
    )
    relax_p: Relaxation = Field(1.0, description="Under-relaxation of pressure")
    relax_turbulence: Relaxation | None = Field(
        None, description="That of the turbulence equations; by default 0.8 where there are jets, else 0.85"
    )
    relax_h: Relaxation = Field(1.0, description="Under-relaxation of energy")
    non_orthogonal_correctors: int = Field(0, ge=0, le=5, description="Extra pressure solves per iteration")
    keep_times: bool = Field(False, description="Keep every written time directory, not only the last")

    @property
    def samples(self) -> int:
        """How often the answers are sampled in a window: a multiple of three, as it is judged in thirds."""
        return 3 * min(max(2, round(self.window / 75)), 8)

    @property
    def interval(self) -> int:
        """Iterations between samples."""
        return max(1, min(round(self.window / self.samples), self.max_iterations))


class Circulation(Table):
    """The `[circulation]` table."""

    threshold: float = Field(
        0.5, ge=0.05, le=0.95, description="The jet's edge, a share of its peak velocity"
    )
    length_m: Positive | None = Field(None, description="Averaging length; by default the geometry's")


class PointSpec(Table):
    """Everything that decides one point's result."""

    kind: str = Field(description="The geometry")
    velocity_m_s: float | None = Field(None, gt=0, le=300, description="Reference velocity; or give `Re`")
    Re: Positive | None = Field(None, description="On the reference velocity and length")
    geometry: SerializeAsAny[Geometry]
    mesh: MeshOptions = MeshOptions()
    gas: Gas = Gas()
    load: Load = Load()
    model: Model = Model()
    solver: Solver = Solver()
    circulation: Circulation = Circulation()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.velocity_m_s is None) == (self.Re is None):
            raise ValueError("give exactly one of velocity_m_s and Re, at the top or in [sweep]")
        if abs(self.gas.temperature_C - self.load.temperature_C) < 1:
            raise ValueError(
                f"load.temperature_C = {self.load.temperature_C:g} must differ from "
                f"gas.temperature_C = {self.gas.temperature_C:g} by at least 1 K, or α is undefined"
            )
        if self.model.buoyancy and self.model.density == "constant":
            raise ValueError("model.buoyancy = true needs model.density = 'ideal-gas'")
        if self.model.turbulence in WALL_FUNCTION_MODELS and self.mesh.wall == "resolved":
            raise ValueError(
                f"mesh.wall = 'resolved': {self.model.turbulence} does not hold in the viscous sublayer; "
                "use mesh.wall = 'functions', or kOmegaSST"
            )
        return self


def point_spec(data: Mapping[str, Any], *, source: str, base: Path) -> PointSpec:
    """Check one point's inputs. `base` is the folder that relative file names start from."""
    kind = data.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"{source}: kind = {kind!r} is not a geometry; {suggest(str(kind), KINDS)}")
    geometry = validate(geometry_class(kind), data.get("geometry", {}), source=source, prefix="geometry")
    geometry = geometry.model_copy(update={key: base / path for key, path in geometry.files().items()})
    model = validate(Model, data.get("model", {}), source=source, prefix="model")
    mesh = data.get("mesh", {})
    if model.turbulence in WALL_FUNCTION_MODELS and isinstance(mesh, Mapping):
        mesh = {"wall": "functions", **mesh}
    return _with_first_cell(validate(PointSpec, {**data, "geometry": geometry, "mesh": mesh}, source=source))


def _with_first_cell(spec: PointSpec) -> PointSpec:
    from pyfoamtools._case.physics import reynolds_of

    if spec.mesh.wall != "resolved" or spec.mesh.first_cell_m:
        return spec
    first = spec.geometry.first_cell_at(lambda length: reynolds_of(spec, length))
    return (
        spec.model_copy(update={"mesh": spec.mesh.model_copy(update={"first_cell_m": first})})
        if first
        else spec
    )
