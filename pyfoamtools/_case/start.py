"""The fields that a solve starts from: still gas, or a solved neighbour rescaled to the new velocity."""

from pathlib import Path
from typing import Any

from furnacebase.contracts.mesh import MeshDescription
from furnacebase.contracts.point import Conditions, read_conditions
from furnacebase.foam.case import FoamCase
from furnacebase.units import PRESSURE
from pyfoamtools._case.mapping import mapped, same_mesh
from pyfoamtools._case.turbulence import C_MU, from_k_omega, turbulence_of

CLOSE_MARK = "system/close-start"
VELOCITY_POWERS = {"U": 1, "k": 2, "R": 2, "omega": 1, "epsilon": 3, "nut": 1, "alphat": 1}
"""At high Re the flow keeps its shape, so each field follows the velocity to this power."""


def cold_start(layout: MeshDescription, conditions: Conditions) -> dict[str, Any]:
    """Uniform fields. A duct starts with its bulk flow, anything else at rest."""
    speed = conditions.velocity * layout.numerics.initial_speed
    return {
        "U": tuple(speed * component for component in layout.axis.direction),
        "T": conditions.inlet_temperature,
        "p": PRESSURE,
        "p_rgh": PRESSURE,
        "alphat": 0.0,
        **turbulence_of(conditions.velocity, 0.05, layout.reference_length_m),
    }


def warm_start(solved: Path, mesh: Path, conditions: Conditions) -> tuple[dict[str, Any], bool]:
    """The last fields of the case `solved`, rescaled and put on `mesh`; and whether that is its own mesh."""
    case, target = FoamCase(solved), FoamCase(mesh)
    fields = _rescaled(case, read_conditions(solved), conditions)
    return (fields, True) if same_mesh(case, target) else (mapped(fields, case, target), False)


def _rescaled(case: FoamCase, old: Conditions, new: Conditions) -> dict[str, Any]:
    time = case.times()[-1]
    ratio = new.velocity / old.velocity
    fields = {
        name: case.internal(name, time) * ratio**power
        for name, power in VELOCITY_POWERS.items()
        if case.has(name, time)
    }
    if "k" in fields:
        omega = fields["omega"] if "omega" in fields else fields["epsilon"] / (C_MU * fields["k"])
        fields = from_k_omega(fields["k"], omega) | fields
    dynamic = case.internal("p_rgh" if old.buoyancy else "p", time) - PRESSURE
    fields["p"] = fields["p_rgh"] = PRESSURE + dynamic * ratio**2 * new.density / old.density
    share = (case.internal("T", time) - old.wall_temperature) / (old.inlet_temperature - old.wall_temperature)
    fields["T"] = new.wall_temperature + share * (new.inlet_temperature - new.wall_temperature)
    return fields
