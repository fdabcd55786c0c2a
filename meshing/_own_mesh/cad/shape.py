"""A CAD file with the roles of its faces: checked, counted and meshed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from furnacebase.contracts.mesh import Axis
from meshing._own_mesh.apart import apart
from meshing._own_mesh.cad.fill import Copies, fill, survey
from meshing._own_mesh.cad.picks import picked
from meshing._own_mesh.cad.sizes import Sizes
from meshing._own_mesh.cad.survey import Face, Survey
from meshing._own_mesh.inputs import METRES, Inputs
from meshing._own_mesh.motion import match
from meshing._own_mesh.named_mesh import NamedMesh
from meshing._own_mesh.read import CAD_FORMATS, read

CELLS_ACROSS = (2, 2000)


@dataclass(frozen=True)
class Shape:
    inputs: Inputs

    @property
    def metres(self) -> float:
        return METRES[self.inputs.unit]

    @cached_property
    def survey(self) -> Survey:
        found = read(survey, self.inputs.file, self._cut)
        if found.unit not in (None, self.inputs.unit):
            raise ValueError(
                f"it states its unit as {found.unit!r}, and geometry.unit is {self.inputs.unit!r}"
            )
        return found

    @cached_property
    def patches(self) -> dict[str, list[Face]]:
        self.inputs.check_extent(self.survey.extent * self.metres)
        numbers = picked(self.survey, self.inputs.patches, self.metres)
        return {name: [self.survey.faces[number] for number in own] for name, own in numbers.items()}

    def sizes(self, resolution: float) -> Sizes:
        inputs, extent = self.inputs, self.survey.extent * self.metres
        given = {face.number: inputs.patches[name] for name, faces in self.patches.items() for face in faces}
        if inputs.cell_m is None:
            guess = (self.survey.volume / 10_000) ** (1 / 3) * self.metres
            raise ValueError(
                f"it is no mesh yet, so give geometry.cell_m; {guess:.2g} would do for a first look"
            )
        if not CELLS_ACROSS[0] <= extent / inputs.cell_m <= CELLS_ACROSS[1]:
            raise ValueError(
                f"with unit = {inputs.unit!r} it is {extent:.4g} m across; allowed are {CELLS_ACROSS[0]} to "
                f"{CELLS_ACROSS[1]} times cell_m = {inputs.cell_m:g}. Is the unit right?"
            )
        roles: dict[int, str] = {number: patch.role for number, patch in given.items()}
        streams = {number: patch.direction for number, patch in given.items() if patch.direction}
        cell, length = inputs.cell_m / self.metres, inputs.length_m / self.metres
        return Sizes(self.survey, roles, cell, length, resolution, streams)

    def copies(self) -> Copies:
        """Of each pair of periodic faces, one gets the cells of the other."""
        copies, main = Copies(), self.inputs.axis
        axis = Axis(tuple(np.divide(main.origin_m, self.metres)), main.direction) if main else None
        for name, patch in self.inputs.patches.items():
            if patch.partner is None or name < patch.partner:
                continue
            if CAD_FORMATS[self.inputs.file.suffix.lower()] == "stl":
                raise ValueError("the faces of an STL cannot be periodic; export STEP")
            sides = self.patches[name], self.patches[patch.partner]
            here, there = (np.array([face.centre for face in side]) for side in sides)
            motion, partners = match((name, patch.partner), here, there, 1e-5 * self.survey.extent, axis)
            copies |= {
                sides[1][i].number: (face.number, motion.matrix)
                for face, i in zip(sides[0], partners, strict=True)
            }
        return copies

    def mesh(self, resolution: float) -> NamedMesh:
        numbers = {name: [face.number for face in faces] for name, faces in self.patches.items()}
        job = self.inputs.file.absolute(), self._cut, numbers, self.sizes(resolution), self.copies()
        return apart(fill, *job, timeout=None)

    @property
    def _cut(self) -> frozenset[int | str]:
        """The numbers and names of the solids that have a solid's role."""
        solid = (
            (name, patch) for name, patch in self.inputs.patches.items() if patch.role in ("load", "wall")
        )
        return frozenset(word for name, p in solid for word in (p.solids or () if p.picks else [name]))
