"""The description of a user's mesh, as far as its patches and its flow reveal it."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from furnacebase.contracts.mesh import Axis, BuiltMesh, Patch, Plane, Quality, Role, Vector, Zone
from furnacebase.contracts.point import WHOLE_LOAD
from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.files import read_dictionary
from pyfoamtools._own_case.spec import OwnCase

MOST_ZONES = 20
"""A load of more patches is given only as a whole."""
_ROLES: dict[str, Role] = {"empty": "empty", "symm": "symmetry", "wedge": "wedge", "cyclic": "periodic"}
_NOTE = "The mesh and the models are the user's own. Areas and heat rates are those of the mesh as it is."


def describe(spec: OwnCase, case: FoamCase, time: str, load: Sequence[str], quality: Quality) -> BuiltMesh:
    """Inlets and outlets are told by the flow at `time`."""
    held = {name: patch for name, patch in case.patches.items() if patch.size}
    patches = [Patch(name, "load" if name in load else _role(case, name, time)) for name in held]
    flat = [name for name, patch in held.items() if patch.type in ("empty", "wedge")]
    points = case.faces(list(held)).points
    middle, extent = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    order = [int(index) for index in np.argsort(extent)]
    if flat:
        across = int(np.abs(case.face_normals(flat[0])[0]).argmax())
        order = [across, *(index for index in order if index != across)]
    origin, length = _vector(middle), spec.case.length_m
    planes = [
        Plane(f"{'xyz'[i]} = {round(middle[i], 9) + 0:.3g} m", origin, _vector(np.eye(3)[i])) for i in order
    ]
    if flat:
        middle[order[1]] = points[:, order[1]].min()
    if any(held[name].type == "wedge" for name in flat):
        middle, order = _wedge_axis(case, flat, order)
    middle[order[-1]] = 0
    parts = [name for name in load if name != WHOLE_LOAD] if 1 < len(load) <= MOST_ZONES else []
    zones = {WHOLE_LOAD: tuple(load), **{name: (name,) for name in parts}}
    return BuiltMesh(
        patches=tuple(patches),
        zones=tuple(Zone(name, names, length, "given") for name, names in zones.items()),
        reference_length_m=length,
        velocity_definition="velocity_m_s, as the case file gives it",
        length_definition="case.length_m, as the case file gives it",
        axis=Axis(_vector(middle), _vector(np.eye(3)[order[-1]])),
        up=_up(case, max(order[1:]) if flat else 2),
        dimensions=2 if flat else 3,
        planes=tuple(planes[: 1 if flat else 3]),
        notes=(_NOTE,),
        radial_profiles=False,
        resolution=spec.mesh.resolution,
        quality=quality,
    )


def _role(case: FoamCase, name: str, time: str) -> Role:
    kind = case.patches[name].type
    if role := next((role for start, role in _ROLES.items() if kind.startswith(start)), None):
        return role
    with suppress(InputError):
        if not kind.lower().endswith("wall"):
            flows = np.einsum("ij,ij->i", case.boundary("U", time, name), case.face_areas(name))
            through = abs(flows.sum()) > 0.5 * abs(flows).sum()
            return ("outlet" if flows.sum() > 0 else "inlet") if through else "opening"
    return "wall"


def _wedge_axis(case: FoamCase, sides: Sequence[str], order: list[int]) -> tuple[np.ndarray, list[int]]:
    """A point of the line in which a wedge's sides meet, and the coordinates with that along it last."""
    normals = np.array([case.face_normals(name)[0] for name in sides])
    heights = np.einsum("ij,ij->i", normals, [case.face_centres(name)[0] for name in sides])
    along = int(np.abs(normals).sum(axis=0).argmin())
    return np.linalg.lstsq(normals, heights, rcond=1e-6)[0], sorted(order, key=lambda index: index == along)


def _up(case: FoamCase, default: int) -> Vector:
    for folder in (case.region or "", ""):
        with suppress(InputError, KeyError, ValueError):
            gravity = np.array(read_dictionary(case.path / "constant" / folder / "g")["value"][-1], float)
            if gravity.any():
                return _vector(-gravity / np.linalg.norm(gravity))
    return _vector(np.eye(3)[default])


def _vector(values: np.ndarray) -> Vector:
    x, y, z = (values + 0.0).tolist()
    return x, y, z
