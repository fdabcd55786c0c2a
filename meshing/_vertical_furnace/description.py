"""What later stages are told of the furnace: patches, zones, jets, planes and the paper's figures."""

import math
from functools import partial

from furnacebase.contracts.mesh import (
    CONFINED_JETS,
    Axis,
    Cylinder,
    Jet,
    MeshDescription,
    Patch,
    Plane,
    Published,
    Zone,
)
from furnacebase.contracts.zones import numeral
from meshing._vertical_furnace.shape import Shape

MODEL_NOTE = (
    "All burners fire at once and steadily; pulse firing gives less convection. "
    "The lining is smooth and adiabatic, and the crossbar that the load hangs from is left out."
)
PLANT_NOTE = (
    "Assumed, because the paper's drawings are lost: every dimension of the shaft, the rotor, the pockets, "
    "the nozzles and the return openings, the tiers' heights and the jets' tangent circle. "
    "From the paper: ten tiers, eleven burners, the turn of 90°, and four zones with the barrel as zone II."
)
_CIRCULATION = "Its CFD at 82 m/s and 900 °C; it does not say where a jet ends"
_published = partial(Published, source="Spitchenko 2019", velocity_m_s=82.0)
PUBLISHED = (
    _published("circulation_ratio", "all", 9.6, note=f"Mean of burners 3, 5 and 7. {_CIRCULATION}"),
    _published("circulation_ratio", "3", 9.8, note=_CIRCULATION),
    _published("circulation_ratio", "5", 9.5, note=_CIRCULATION),
    _published("circulation_ratio", "7", 9.5, note=_CIRCULATION),
    _published(
        "alpha_W_m2K",
        "all",
        204.5,
        note="Plant test, 700 to 940 °C: the measured heat less a computed radiation",
    ),
)


def load_patch(section: int) -> str:
    return f"load_{numeral(section)}"


def describe(shape: Shape) -> MeshDescription:
    """The description, which is the same at every resolution."""
    plant = _is_plant(shape)
    return MeshDescription(
        patches=_patches(shape),
        zones=_zones(shape),
        reference_length_m=shape.barrel_diameter,
        velocity_definition="mean velocity at the burners' nozzles",
        length_definition="the section's diameter; for the whole load, its largest diameter",
        jets=_jets(shape),
        numerics=CONFINED_JETS,
        planes=_planes(shape),
        published=PUBLISHED if plant else (),
        notes=(PLANT_NOTE, MODEL_NOTE) if plant else (MODEL_NOTE,),
    )


def _is_plant(shape: Shape) -> bool:
    plant, skip = Shape.model_validate({}), {"lowest_tier_burners"}
    return shape.model_dump(exclude=skip) == plant.model_dump(exclude=skip) and shape.burners == plant.burners


def _patches(shape: Shape) -> tuple[Patch, ...]:
    return (
        *(Patch(b.inlet, "inlet", b.direction, diameter_m=shape.nozzle_diameter_m) for b in shape.burners),
        *(Patch(burner.outlet, "outlet") for burner in shape.burners),
        *(Patch(load_patch(section), "load", axis=Axis()) for section in range(len(shape.sections))),
        *(Patch(name, "wall") for name in ("shaft", "hearth", "roof", "pockets")),
    )


def _zones(shape: Shape) -> tuple[Zone, ...]:
    edges = shape.section_edges
    patches = tuple(map(load_patch, range(len(shape.sections))))

    def beside(bottom: float, top: float) -> Cylinder:
        margin = 1e-4  # the end faces lie exactly on the bounds
        return Cylinder(span_m=(bottom - margin, top + margin), radius_m=shape.radius)

    sections = (
        Zone(numeral(i), (patches[i],), section.diameter_m, region=beside(edges[i + 1], edges[i]))
        for i, section in enumerate(shape.sections)
    )
    return (Zone("all", patches, shape.barrel_diameter, region=beside(edges[-1], edges[0])), *sections)


def _jets(shape: Shape) -> tuple[Jet, ...]:
    half = shape.tier_pitch_m / 2
    return tuple(
        Jet(
            name=str(burner.number),
            patch=burner.inlet,
            origin=shape.nozzle(burner),
            direction=burner.direction,
            diameter_m=shape.nozzle_diameter_m,
            length_m=math.pi * shape.shaft_diameter_m / 4,
            slab=Cylinder(span_m=(burner.height - half, burner.height + half)),
        )
        for burner in shape.burners
    )


def _planes(shape: Shape) -> tuple[Plane, ...]:
    tiers = enumerate(reversed(shape.tier_heights), start=1)
    return (
        Plane("meridional", (0.0, 0.0, shape.shaft_height_m / 2), (0.0, 1.0, 0.0)),
        *(Plane(f"tier {number}", (0.0, 0.0, height), (0.0, 0.0, 1.0)) for number, height in tiers),
    )
