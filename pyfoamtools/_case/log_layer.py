"""The height of the load's first cell for wall functions, estimated before the flow is solved."""

import numpy as np

from furnacebase.contracts.correlation import reynolds
from furnacebase.contracts.mesh import MeshDescription
from furnacebase.foam.case import FoamCase
from meshing.internal import load_speed, viscous_length
from pyfoamtools._case.physics import inlet_conditions
from pyfoamtools._case.spec import PointSpec

KEPT = (33, 200)
"""A mesh whose mean y+ is expected within this range stays as it is."""
AIM = (45, 150)


def log_layer_cell(spec: PointSpec, mesh: MeshDescription, case: FoamCase) -> float | None:
    """A first cell to mesh again with; None if that of `case` will do."""
    gas, length = inlet_conditions(spec, mesh, case), mesh.reference_length_m
    speed = gas.velocity * (spec.geometry.load_speed or _load_speed(mesh, case))
    Re = reynolds(speed, length, gas.density, gas.viscosity)
    viscous = viscous_length(length, Re)
    loads = mesh.names("load")
    areas = np.linalg.norm(case.faces(loads).measures[1], axis=1)
    distances = np.concatenate([case.wall_distances(name) for name in loads])
    y_plus = np.average(distances, weights=areas) / viscous
    if KEPT[0] <= y_plus <= KEPT[1]:
        return None
    return float(f"{2 * np.clip(y_plus, *AIM) * viscous:.2g}")


def _load_speed(mesh: MeshDescription, case: FoamCase) -> float:
    power = sum(
        np.linalg.norm(case.face_areas(patch.name), axis=1).sum() * patch.speed**3 / 2
        for patch in mesh.patches
        if patch.role == "inlet"
    )
    bulk = mesh.zones[0].speed * mesh.zones[0].duct
    return load_speed(power, mesh.reference_length_m, case.cell_volumes.sum(), bulk)
