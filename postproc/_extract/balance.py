"""Mass and energy balances over the open boundaries, each term from the fields and none as a remainder."""

import numpy as np

from furnacebase.contracts.mesh import MeshDescription
from furnacebase.contracts.point import Conditions
from furnacebase.foam.case import FoamCase
from furnacebase.units import GRAVITY

OPEN_ROLES = ("inlet", "outlet", "opening")


def mass_imbalance(case: FoamCase, time: str, mesh: MeshDescription) -> float:
    """The net outflow as a fraction of the inlets' flow."""
    flows = {name: case.boundary("phi", time, name).sum() for name in mesh.names(*OPEN_ROLES)}
    return float(abs(sum(flows.values()) / sum(flows[name] for name in mesh.names("inlet"))))


def heat_from_gas(case: FoamCase, time: str, mesh: MeshDescription, conditions: Conditions) -> float:
    """The energy that the gas leaves behind in the whole furnace, in W.

    It counts kinetic energy, which in a fast jet rivals the load's heat. Enthalpy is counted from the
    inlet's, as the solver's bounded schemes do, so a mass imbalance does not enter it.
    """
    total = 0.0
    for name in mesh.names(*OPEN_ROLES):
        energy = conditions.heat_capacity * (case.boundary("T", time, name) - conditions.inlet_temperature)
        energy = energy + (case.boundary("U", time, name) ** 2).sum(axis=1) / 2
        if conditions.buoyancy:
            energy = energy + GRAVITY * (case.face_centres(name) @ mesh.up)
        total -= case.boundary("phi", time, name) @ energy
    total += sum(_conducted_in(case, time, name, conditions) for name in mesh.names("inlet", "opening"))
    return float(total / mesh.fraction)


def _conducted_in(case: FoamCase, time: str, patch: str, conditions: Conditions) -> float:
    """Heat that diffuses in through an open boundary, which matters where the load touches it."""
    conductivity = np.asarray(conditions.conductivity)
    if case.has("alphat", time):
        conductivity = conductivity + conditions.heat_capacity * case.boundary("alphat", time, patch)
    gradient = (case.boundary("T", time, patch) - case.adjacent("T", time, patch)) / case.wall_distances(
        patch
    )
    return float((conductivity * gradient) @ np.linalg.norm(case.face_areas(patch), axis=1))
