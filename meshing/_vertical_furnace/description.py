"""What later stages are told of the furnace: patches, zones, jets, planes and the paper's figures."""

from dataclasses import replace
from functools import partial

import numpy as np

from furnacebase.contracts.mesh import (
    CONFINED_JETS,
    JET_PEAK,
    Axis,
    Cylinder,
    Jet,
    MeshDescription,
    Numerics,
    Patch,
    Plane,
    Published,
    Zone,
)
from furnacebase.contracts.zones import numeral
from meshing._vertical_furnace.shape import Shape

MODEL_NOTE = (
    "The lining is smooth, and adiabatic unless `walls` is given. The crossbar that the load hangs from is "
    "left out."
)
PLANT_NOTE = (
    "Assumed, because the paper's drawings are lost: every dimension of the shaft, the rotor, the pockets, "
    "the nozzles and the return openings, the tiers' heights and the jets' tangent circle. "
    "From the paper: ten tiers, eleven burners, the turn of 90°, and four zones with the barrel as zone II."
)
CALIBRATED_RADIUS = 0.57
CALIBRATION = (
    f"The tangent circle's radius, {CALIBRATED_RADIUS:g} m, is a calibration: it was chosen so that "
    "burners 3, 5 and 7 average the paper's circulation ratio of 9.6 on a fine mesh. That agreement "
    "validates nothing."
)
NEAR, AT_MOUTH = f"{JET_PEAK}300mm_m_s", f"{JET_PEAK}mouth_m_s"
_CIRCULATION = "Its CFD at 82 m/s and 900 °C; it does not say where a jet ends"
_published = partial(Published, source="Spitchenko 2019", velocity_m_s=82.0)
PUBLISHED = (
    _published("circulation_ratio", "all", 9.6, note=f"Mean of burners 3, 5 and 7. {_CIRCULATION}"),
    _published("circulation_ratio", "3", 9.8, note=_CIRCULATION),
    _published("circulation_ratio", "5", 9.5, note=_CIRCULATION),
    _published("circulation_ratio", "7", 9.5, note=_CIRCULATION),
    _published(NEAR, "all", 65, note="Its CFD, on 285,600 cells"),
    _published(AT_MOUTH, "all", 40, note="Its CFD gives this as the most; the pocket's depth is assumed"),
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
        jet_marks={NEAR: 0.3, AT_MOUTH: shape.pocket_depth_m},
        calibration=CALIBRATION * (plant and shape.tangent_radius_m == CALIBRATED_RADIUS),
        numerics=_numerics(shape),
        planes=_planes(shape),
        published=PUBLISHED if plant else (),
        notes=(PLANT_NOTE, MODEL_NOTE) if plant else (MODEL_NOTE,),
    )


def _numerics(shape: Shape) -> Numerics:
    """A swirl that is fastest at the wall is unstable, and wanders unless it is much under-relaxed."""
    relax = np.interp(shape.tangent_radius_m / shape.radius, (0.35, 0.6), (0.85, CONFINED_JETS.relax_U))
    return replace(
        CONFINED_JETS,
        relax_U=round(float(relax), 2),
        sharp=True,
        small_outlets=True,
        swirl_radius_m=shape.radius,
    )


def _is_plant(shape: Shape) -> bool:
    """With the assumed tangent circle or with the calibrated one."""
    calibrated = (
        {"tangent_radius_m": CALIBRATED_RADIUS} if shape.tangent_radius_m == CALIBRATED_RADIUS else {}
    )
    plant, skip = Shape.model_validate(calibrated), {"lowest_tier_burners"}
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
            length_m=shape.jet_length,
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
