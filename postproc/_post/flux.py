"""The heat flux and the temperature on walls, from wherever a case allows them to be had."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.geometry import Polygons
from postproc._post.choice import Chosen, is_wall
from postproc._post.integrals import stored_without_radiation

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
    """Faces in the order of the patches. Each array has a row per time; heat into the wall is positive."""

    sizes: dict[str, int]
    faces: Polygons
    convective: np.ndarray
    radiative: np.ndarray
    temperature: np.ndarray
    source: str


def read_wall(chosen: Chosen, patches: list[str], options: FluxOptions) -> Wall:
    """From the stored `wallHeatFlux`; else from the kinematic fields; else as OpenFOAM computes it."""
    if wall := _stored(chosen, patches):
        return wall
    from postproc._post.kinematic import is_kinematic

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
        return _gather(
            solved,
            chosen.times,
            patches,
            lambda time: -solved.boundaries("wallHeatFlux", time, patches),
            "wallHeatFlux, computed by OpenFOAM in a scratch copy",
        )


def _stored(chosen: Chosen, patches: list[str]) -> Wall | None:
    case, times = chosen.case, chosen.times
    if not all(case.has("wallHeatFlux", time) for time in times):
        return None
    if case.dimensions("wallHeatFlux", chosen.last) not in (FLUX_DIMENSIONS, None):
        return None
    # OpenFOAM counts heat into the fluid as positive, and includes radiation.
    totals = {time: -case.boundaries("wallHeatFlux", time, patches) for time in times}
    ends = np.cumsum([case.patches[name].size for name in patches])[:-1]
    for time, total in totals.items():
        blank = [name for name, part in zip(patches, np.split(total, ends), strict=True) if not part.any()]
        if any(_is_left_out(case, time, name) for name in blank):
            return None
    wall = _gather(case, times, patches, totals.__getitem__, "the stored wallHeatFlux")
    if wall.radiative.any() and not stored_without_radiation(chosen):
        np.subtract(wall.convective, wall.radiative, out=wall.convective)
    return wall


def _is_left_out(case: FoamCase, time: str, patch: str) -> bool:
    """The function object leaves zeros where it was not asked, and they look like an adiabatic wall's."""
    if case.boundary("wallHeatFlux", time, patch).any():
        return False
    no_gradient = case.condition("T", time, patch).get("type") == ["zeroGradient"]
    return not no_gradient or bool(_radiative(case, time, [patch]).any())


def _kinematic(chosen: Chosen, patches: list[str], options: FluxOptions) -> Wall:
    from postproc._post.kinematic import kinematic_flux

    case = chosen.case
    if options.density is None or options.heat_capacity is None:
        raise InputError(
            f"{case.path}: the case is incompressible, so its kinematic fields do not tell the fluid's "
            "density ρ and heat capacity c; give --density in kg/m³ and --heat-capacity in J/(kg·K)"
        )
    capacity = options.density * options.heat_capacity
    return _gather(
        case,
        chosen.times,
        patches,
        lambda time: capacity * np.concatenate([kinematic_flux(case, time, name) for name in patches]),
        f"the temperature gradient, with ρ = {options.density:g} and c = {options.heat_capacity:g}",
    )


def _gather(
    case: FoamCase, times: list[str], patches: list[str], flux: Callable[[str], np.ndarray], source: str
) -> Wall:
    rows = [(flux(t), _radiative(case, t, patches), case.boundaries("T", t, patches)) for t in times]
    for time, row in zip(times, rows, strict=True):
        if not np.isfinite(row).all():
            raise InputError(f"time {time} holds wall values that are not numbers: the run has diverged")
    convective, radiative, temperature = np.stack(rows, axis=1)
    sizes = {name: case.patches[name].size for name in patches}
    return Wall(sizes, case.faces(patches), convective, radiative, temperature, source)


def _radiative(case: FoamCase, time: str, patches: list[str]) -> np.ndarray:
    """`qr` is the net flux into the wall. Older releases spell it `Qr`."""
    for name in ("qr", "Qr"):
        if case.has(name, time):
            return case.boundaries(name, time, patches)
    return np.zeros(sum(case.patches[name].size for name in patches))
