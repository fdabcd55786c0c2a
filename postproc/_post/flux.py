"""The heat flux and the temperature on walls, from wherever a case allows them to be had."""

from dataclasses import dataclass

import numpy as np

from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.geometry import Polygons
from postproc._extract.wall import WallHeat, wall_heat
from postproc._post.choice import Chosen, is_wall
from postproc._post.integrals import stored_without_radiation
from postproc._post.kinematic import is_kinematic, kinematic_flux

FLUX_DIMENSIONS = (1, 0, -3, 0)
"""W/m², as exponents of kg, m, s and K."""


@dataclass(frozen=True)
class FluxOptions:
    """What is needed only where no flux is stored."""

    density: float | None = None
    heat_capacity: float | None = None
    solver: str | None = None
    allow_code: bool = False


@dataclass(frozen=True)
class Wall:
    """Faces in the order of the patches, and the heat on them at each time."""

    sizes: dict[str, int]
    faces: Polygons
    samples: list[WallHeat]
    source: str


def read_wall(chosen: Chosen, patches: list[str], options: FluxOptions) -> Wall:
    """From the stored `wallHeatFlux`; else from the kinematic fields; else as OpenFOAM computes it."""
    if wall := _stored(chosen, patches):
        return wall
    if is_kinematic(chosen.case, chosen.last):
        return _kinematic(chosen, patches, options)
    from postproc._post.computed import convective_flux

    with convective_flux(chosen, solver=options.solver, allow_code=options.allow_code) as solved:
        for name in patches:
            if not is_wall(solved.patches[name]) and _is_left_out(solved, chosen.last, name):
                raise InputError(
                    f"{chosen.case.path}: this OpenFOAM computes heat flux only on the type wall; "
                    f"give {name} that type in polyMesh/boundary"
                )
        samples = [wall_heat(solved, time, patches, includes_radiation=False) for time in chosen.times]
        return _wall(solved, chosen, patches, samples, "wallHeatFlux, computed by OpenFOAM in a scratch copy")


def _stored(chosen: Chosen, patches: list[str]) -> Wall | None:
    case, times = chosen.case, chosen.times
    if not all(case.has("wallHeatFlux", time) for time in times):
        return None
    if case.dimensions("wallHeatFlux", chosen.last) not in (FLUX_DIMENSIONS, None):
        return None
    if any(_is_left_out(case, time, name) for time in times for name in patches):
        return None
    included = not stored_without_radiation(chosen)
    samples = [wall_heat(case, time, patches, includes_radiation=included) for time in times]
    return _wall(case, chosen, patches, samples, "the stored wallHeatFlux")


def _is_left_out(case: FoamCase, time: str, patch: str) -> bool:
    """The function object leaves zeros where it was not asked, and they look like an adiabatic wall's."""
    if case.boundary("wallHeatFlux", time, patch).any():
        return False
    no_gradient = case.condition("T", time, patch).get("type") == ["zeroGradient"]
    return not no_gradient or bool(wall_heat(case, time, [patch]).radiative.any())


def _kinematic(chosen: Chosen, patches: list[str], options: FluxOptions) -> Wall:
    case = chosen.case
    if options.density is None or options.heat_capacity is None:
        raise InputError(
            f"{case.path}: the case is incompressible, so its kinematic fields do not tell the fluid's "
            "density ρ and heat capacity c; give --density in kg/m³ and --heat-capacity in J/(kg·K)"
        )
    capacity, samples = options.density * options.heat_capacity, []
    for time in chosen.times:
        flux = capacity * np.concatenate([kinematic_flux(case, time, name) for name in patches])
        samples.append(wall_heat(case, time, patches, flux, includes_radiation=False))
    source = f"the temperature gradient, with ρ = {options.density:g} and c = {options.heat_capacity:g}"
    return _wall(case, chosen, patches, samples, source)


def _wall(case: FoamCase, chosen: Chosen, patches: list[str], samples: list[WallHeat], source: str) -> Wall:
    for time, sample in zip(chosen.times, samples, strict=True):
        if not np.isfinite(sample).all():
            raise InputError(f"time {time} holds wall values that are not numbers: the run has diverged")
    return Wall({name: case.patches[name].size for name in patches}, case.faces(patches), samples, source)
