"""What a geometry tells later stages about its mesh, stored as `mesh.json`. Lengths are in metres."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, model_validator

from furnacebase.output.files import write_atomically
from furnacebase.reading.stored import FORMAT, adapter, find_stored, read_stored

if TYPE_CHECKING:
    import numpy as np

MESH_FILE = "mesh.json"
JET_PEAK = "jet_peak_"
"""How the names of `jet_marks` begin."""
SPLIT = "split"
"""The physical volume of a mesh file whose hexahedra are split in eight once it is converted."""

Vector = tuple[float, float, float]
Role = Literal["inlet", "outlet", "opening", "load", "wall", "symmetry", "wedge", "periodic", "empty"]
"""An `opening` borders still gas at the inlet's temperature, which may be drawn in."""
OPEN_ROLES = ("inlet", "outlet", "opening")


@dataclass(frozen=True)
class Axis:
    """A line, with a unit direction."""

    origin: Vector = (0.0, 0.0, 0.0)
    direction: Vector = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class Patch:
    """A named part of the boundary: a physical surface of the mesh file."""

    name: str
    role: Role
    direction: Vector | None = None
    """Inlet: the unit vector along which gas enters. None means normal to the patch."""
    speed: float = 1.0
    """Inlet: the gas's speed as a multiple of the reference velocity."""
    diameter_m: float | None = None
    """Inlet: the hydraulic diameter, which sets the turbulent length scale."""
    axis: Axis | None = None
    """Load: the axis that it turns about, if it can turn. Periodic: that of the turn, if it is one."""
    partner: str | None = None
    """Periodic: the patch whose faces match this one's after a translation or a turn."""
    offset: Vector | None = None
    """Periodic: the translation from this patch to its partner."""


@dataclass(frozen=True)
class Cylinder:
    """A region around an axis. A bound that is None does not limit it."""

    axis: Axis = Axis()
    span_m: tuple[float, float] | None = None
    radius_m: float | None = None


@dataclass(frozen=True)
class Zone:
    """A part of the load that gets its own α: the faces of `patches` within the span of `region`."""

    name: str
    patches: tuple[str, ...]
    length_m: float
    """The length in the zone's Re and Nu."""
    reference: Literal["gas", "mixing-cup", "inlet", "given"] = "gas"
    """T_ref: the mass-weighted gas in `region`, the mixing-cup value along it, the inlet's, or the user's."""
    region: Cylinder = Cylinder()
    exclude: tuple[Cylinder, ...] = ()
    """Gas that is left out of `region`."""
    speed: float = 1.0
    """The velocity in the zone's Re, as a multiple of the reference velocity."""
    duct: bool = False
    """Whether it is a round bore along the axis of `region`, with a friction factor and a swirl number."""


@dataclass(frozen=True)
class Jet:
    """A jet whose circulation ratio is wanted."""

    name: str
    patch: str
    origin: Vector
    direction: Vector
    diameter_m: float
    length_m: float
    """How far from the nozzle the ratio is averaged, along the jet's own curved axis."""
    slab: Cylinder | None = None
    """Sections of the jet count only within the span of this region: the tier's height."""


@dataclass(frozen=True)
class Tube:
    """A load heated from both sides: its two zones, and the inlet that feeds its bore."""

    outside: str
    inside: str
    nozzle: str | None = None


@dataclass(frozen=True)
class Plane:
    """A section worth looking at."""

    name: str
    origin: Vector
    normal: Vector


@dataclass(frozen=True)
class Published:
    """A published figure that the report shows beside ours."""

    quantity: str
    """A result's name, such as `circulation_ratio` or `alpha_W_m2K`."""
    where: str
    """The zone or the jet that it belongs to, or `all`."""
    value: float
    source: str
    note: str = ""
    velocity_m_s: float | None = None
    """The reference velocity at which it holds, if at only one."""


@dataclass(frozen=True)
class Numerics:
    """How this flow is best solved, where the user does not say."""

    relax_U: float = 0.9
    relax_turbulence: float = 0.85
    safe_relax_U: float = 0.7
    """The most that a point gets after it has diverged."""
    initial_speed: float = 0.0
    """Of a cold start, along the main axis, as a multiple of the reference velocity."""
    sharp: bool = False
    """Whether the mesh bears schemes that smear a jet less: no limiter on U, and second order for k and ω."""
    small_outlets: bool = False
    """Whether they hold the level of the pressure so loosely that multigrid alone is slow to find it."""
    swirl_radius_m: float | None = None
    """Of a round shaft on the main axis in which the jets drive a swirl. A cold start guesses that swirl."""


DUCT_FLOW = Numerics(initial_speed=1.0)
CONFINED_JETS = Numerics(0.55, 0.8, 0.45)
"""With less under-relaxation, jets in a swirl wander from iteration to iteration."""


@dataclass(frozen=True)
class MeshDescription:
    """Everything that later stages know of a geometry."""

    patches: tuple[Patch, ...]
    zones: tuple[Zone, ...]
    """The first is `all`, the whole load. A face's local α takes T_ref from the last zone that holds it."""
    reference_length_m: float
    velocity_definition: str
    length_definition: str
    axis: Axis = Axis()
    """The main axis, for swirl and for profiles against radius and height."""
    up: Vector = (0.0, 0.0, 1.0)
    fraction: float = 1.0
    """The share of the real thing that the mesh covers. Reported areas and heat rates are of the whole."""
    dimensions: Literal[2, 3] = 3
    jets: tuple[Jet, ...] = ()
    jet_marks: dict[str, float] = field(default_factory=dict)
    """Columns of `results.csv`: the jets' mean peak velocity, at each of these distances from the nozzle."""
    tubes: tuple[Tube, ...] = ()
    planes: tuple[Plane, ...] = ()
    published: tuple[Published, ...] = ()
    notes: tuple[str, ...] = ()
    """Assumptions that the report must state."""
    calibration: str = ""
    """Which input was chosen to give a published figure. It is said wherever the results are shown."""
    numerics: Numerics = Numerics()
    radial_profiles: bool = True
    """Whether means over rings about the main axis say anything of the flow."""

    def names(self, *roles: str) -> list[str]:
        """The patches that have one of these roles."""
        return [patch.name for patch in self.patches if patch.role in roles]


@dataclass(frozen=True)
class CadFace:
    """A face of a user's shape, as it is listed and drawn before meshing. It is not stored."""

    number: int
    name: str
    solid: int
    solid_name: str
    patch: str
    area_m2: float
    centre: "np.ndarray"
    corners: "np.ndarray"
    """Of its triangles: (triangle, corner, xyz)."""


@dataclass(frozen=True)
class Layers:
    """Wall layers that were inserted on the load."""

    count: int
    first_cell_m: float
    coverage: float
    """The share of the load's area on which the first cell is about that thin."""

    def __str__(self) -> str:
        return (
            f"Wall layers on the load: {self.count}, the first {1000 * self.first_cell_m:.3g} mm high; they "
            f"cover {100 * self.coverage:.1f} % of its area."
        )


class Quality(BaseModel):
    """The figures of `checkMesh`."""

    cells: int
    ok: bool
    max_non_orthogonality_deg: float
    mean_non_orthogonality_deg: float
    max_skewness: float
    max_aspect_ratio: float
    volume_m3: float
    faults: list[str] = []


@dataclass(frozen=True, kw_only=True)
class BuiltMesh(MeshDescription):
    """The description, and what building the mesh has added to it."""

    format: int = FORMAT
    recipe: int = 1
    """The version of the geometry's mesher."""
    resolution: float
    quality: Quality
    layers: Layers | None = None

    @model_validator(mode="before")
    @classmethod
    def _migrate(cls, data: Any) -> Any:
        """A file without `numerics` left them, its ducts and its profiles to be inferred from the rest."""
        if not isinstance(data, dict) or "numerics" in data or not data.get("zones"):
            return data
        zones = [zone | {"duct": zone.get("reference") == "mixing-cup"} for zone in data["zones"]]
        numerics = CONFINED_JETS if data.get("jets") else DUCT_FLOW if zones[0]["duct"] else Numerics()
        return data | {"zones": zones, "numerics": numerics, "radial_profiles": not data.get("tubes")}


def read_mesh(directory: Path) -> BuiltMesh:
    """The description in a mesh's or a case's folder."""
    return read_stored(BuiltMesh, directory / MESH_FILE)


def find_mesh(directory: Path) -> BuiltMesh | None:
    """None unless the description is whole. It is written last, and so marks the mesh as whole."""
    return find_stored(BuiltMesh, directory / MESH_FILE)


def write_mesh(directory: Path, mesh: BuiltMesh) -> None:
    write_atomically(directory / MESH_FILE, adapter(BuiltMesh).dump_json(mesh, indent=1))
