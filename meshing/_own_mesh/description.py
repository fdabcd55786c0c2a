"""What later stages are told of a user's mesh, measured from its faces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from furnacebase.contracts.mesh import (
    CONFINED_JETS,
    DUCT_FLOW,
    Axis,
    Cylinder,
    Jet,
    MeshDescription,
    Numerics,
    Patch,
    Plane,
    Vector,
    Zone,
)
from meshing._cells import face_areas, face_centres
from meshing._own_mesh.inputs import Inputs
from meshing._own_mesh.names import safe_names, zone_name


@dataclass(frozen=True)
class Boundary:
    """A mesh's nodes in metres, and the outward faces of each patch by the user's name for it."""

    inputs: Inputs
    points: np.ndarray
    faces: dict[str, np.ndarray]

    @cached_property
    def names(self) -> dict[str, str]:
        """What each patch is called in the OpenFOAM case."""
        return safe_names(self.faces)

    def describe(self) -> MeshDescription:
        inputs = self.inputs
        renamed = [f"{name!r} is called {safe}" for name, safe in self.names.items() if name != safe]
        jets = tuple(self._jet(name, p.jet_length_m) for name, p in inputs.patches.items() if p.jet_length_m)
        return MeshDescription(
            patches=tuple(map(self._patch, self.faces)),
            zones=self._zones(),
            reference_length_m=inputs.length_m,
            velocity_definition="velocity at the inlets",
            length_definition="the given geometry.length_m",
            axis=self._axis or Axis(),
            up=inputs.up,
            fraction=inputs.fraction,
            jets=jets,
            numerics=CONFINED_JETS if jets else DUCT_FLOW if inputs.reference == "mixing-cup" else Numerics(),
            planes=self._planes(),
            notes=(f"OpenFOAM takes plain names only, so {', '.join(renamed)}.",) if renamed else (),
        )

    @property
    def _axis(self) -> Axis | None:
        return Axis(self.inputs.axis.origin_m, self.inputs.axis.direction) if self.inputs.axis else None

    def _with_role(self, *roles: str) -> list[str]:
        return [name for name, patch in self.inputs.patches.items() if patch.role in roles]

    def _patch(self, name: str) -> Patch:
        given, safe = self.inputs.patches[name], self.names[name]
        if given.role == "inlet":
            if given.direction and (face_areas(self.points, self.faces[name]) @ given.direction >= 0).any():
                raise ValueError(f"the direction of {name!r} must lead into the gas on all of its faces")
            return Patch(safe, "inlet", given.direction, given.speed or 1.0, self._diameter(name))
        if given.partner is not None:
            return Patch(
                safe, "periodic", partner=self.names[given.partner], offset=self._offset(name, given.partner)
            )
        return Patch(safe, given.role, axis=self._axis if given.role == "load" else None)

    def _zones(self) -> tuple[Zone, ...]:
        """The whole load and, where it has several patches, each of them."""
        loads = {zone_name(name, self.names[name]): self.names[name] for name in self._with_role("load")}
        parts = {"all": tuple(loads.values())}
        parts |= {zone: (patch,) for zone, patch in loads.items() if len(loads) > 1}
        length, reference = self.inputs.length_m, self.inputs.reference
        region, duct = Cylinder(self._axis or Axis()), reference == "mixing-cup"
        return tuple(Zone(name, part, length, reference, region, duct=duct) for name, part in parts.items())

    def _jet(self, name: str, length: float) -> Jet:
        inward = self._inward(name)
        if np.linalg.norm(inward) < 0.5:
            raise ValueError(
                f"{name!r} faces many ways, so jet_length_m fits no one jet; name each nozzle apart"
            )
        direction = self.inputs.patches[name].direction or _vector(inward / np.linalg.norm(inward))
        safe = self.names[name]
        return Jet(safe, safe, _vector(self._centre(name)), direction, self._diameter(name), length)

    def _planes(self) -> tuple[Plane, ...]:
        """Along the first inlet's stream, as near as may be to an outlet; and across the main axis."""
        inlet, outlet = self._with_role("inlet")[0], self._with_role("outlet", "opening")[0]
        origin = self._centre(inlet)
        onward = np.abs(self._centre(outlet) - origin)
        stream = np.abs(self.inputs.patches[inlet].direction or self._inward(inlet))
        normal = np.eye(3)[np.argmin(2 * stream + onward / (onward.max() or 1))]
        planes = [Plane("through the first inlet", _vector(origin), _vector(normal))]
        if self._axis:
            middle = _vector(self._centre(*self._with_role("load")))
            planes.append(Plane("across the axis, at the load's middle", middle, self._axis.direction))
        return tuple(planes)

    def _centre(self, *names: str) -> np.ndarray:
        faces = np.concatenate([self.faces[name] for name in names])
        return np.average(face_centres(self.points, faces), axis=0, weights=self._sizes(faces))

    def _sizes(self, faces: np.ndarray) -> np.ndarray:
        return np.linalg.norm(face_areas(self.points, faces), axis=1)

    def _inward(self, name: str) -> np.ndarray:
        """The mean of the inward normal, of length 1 on a flat patch."""
        return -face_areas(self.points, self.faces[name]).sum(axis=0) / self._sizes(self.faces[name]).sum()

    def _diameter(self, name: str) -> float:
        """Four areas over the rim, which does not count where the patch goes on beyond the mesh."""
        cut = {edge for other in self._with_role("symmetry", "periodic") for edge in _rim(self.faces[other])}
        rim = sum(np.linalg.norm(self.points[a] - self.points[b]) for a, b in _rim(self.faces[name]) - cut)
        return float(4 * self._sizes(self.faces[name]).sum() / rim) if rim else self.inputs.length_m

    def _offset(self, name: str, partner: str) -> Vector:
        from scipy.spatial import KDTree

        here, there = (face_centres(self.points, self.faces[side]) for side in (name, partner))
        offset = there.mean(axis=0) - here.mean(axis=0)
        tolerance = 1e-4 * np.sqrt(self._sizes(self.faces[name]))
        if len(here) != len(there) or (KDTree(there).query(here + offset)[0] > tolerance).any():
            raise ValueError(f"the faces of {name!r} and {partner!r} do not match after a translation")
        return _vector(offset)


def _rim(faces: np.ndarray) -> set[tuple[int, int]]:
    """The edges that belong to one of the faces only."""
    closed = np.where(faces < 0, faces[:, :1], faces)
    edges = np.sort(np.stack([closed, np.roll(closed, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    unique, counts = np.unique(edges, axis=0, return_counts=True)
    return {(a, b) for a, b in unique[counts == 1].tolist()}


def _vector(values: np.ndarray) -> Vector:
    return (float(values[0]), float(values[1]), float(values[2]))
