"""Which faces of a CAD file each patch takes."""

from collections.abc import Mapping

import numpy as np

from furnacebase.errors import suggest
from meshing._cells import place
from meshing._own_mesh.boundary import LISTED, UNNAMED
from meshing._own_mesh.cad.survey import Face, Survey
from meshing._own_mesh.inputs import REST, PatchRole

SEE = "`furnacefoam mesh` numbers and draws the faces"


def picked(survey: Survey, patches: Mapping[str, PatchRole], metres: float) -> dict[str, list[int]]:
    """The numbers of each patch's faces. Together they must be all, each once.

    A box leaves out the faces that are picked by name or number, or by a smaller box.
    """
    faces = list(survey.faces.values())
    if not patches:
        raise ValueError(f"give its {len(faces)} faces their roles in [geometry.patches]; {SEE}")
    rest = [
        name
        for name, patch in patches.items()
        if patch.faces == REST or (name == UNNAMED and not patch.picks)
    ]
    taken: dict[int, str] = {}
    for name, patch in patches.items():
        for number in () if name in rest else _named(name, patch, faces):
            if (other := taken.setdefault(number, name)) != name:
                raise ValueError(
                    f"{other!r} and {name!r} both take face {number}; a face can have one role only"
                )
    boxes = {name: np.sort(patch.box_m, axis=0) / metres for name, patch in patches.items() if patch.box_m}
    slack = 1e-4 * survey.extent * np.array([[-1], [1]])
    for name in sorted(boxes, key=lambda name: (np.ptp(boxes[name] + slack, axis=0).prod(), name)):
        low, high = boxes[name] + slack
        if not (inside := [face.number for face in faces if ((low <= face.box) & (face.box <= high)).all()]):
            raise ValueError(f"no face lies wholly within the box_m of {name!r}, which is in metres; {SEE}")
        taken = dict.fromkeys(inside, name) | taken
    left = [face for face in faces if face.number not in taken]
    if len(rest) > 1:
        raise ValueError(f"{rest[0]!r} and {rest[1]!r} both take the rest; only one can")
    if left and not rest:
        listed = ", ".join(
            f"{face.number} ({face.name!r})" if face.name else str(face.number) for face in left[:LISTED]
        )
        raise ValueError(
            f"{len(left)} faces have no role: {listed}; the first is at {place(left[0].centre * metres)} m. "
            f'Pick them, or give one patch faces = "{REST}"; {SEE}'
        )
    taken |= {face.number: rest[0] for face in left}
    chosen = {name: sorted(number for number in taken if taken[number] == name) for name in patches}
    if empty := [name for name, numbers in chosen.items() if not numbers]:
        raise ValueError(f"no face is left for {empty[0]!r}; remove it")
    return chosen


def _named(name: str, patch: PatchRole, faces: list[Face]) -> list[int]:
    """Without a choice of its own, a patch takes the faces or the solids that bear its name."""
    of_faces = {face.number: (face.number, face.name) for face in faces}
    of_solids = {face.number: (face.solid, face.solid_name) for face in faces}
    if not patch.picks:
        return _called(name, name, "face or solid", {n: of_faces[n] + of_solids[n] for n in of_faces})
    numbers = [number for word in patch.faces or () for number in _called(name, word, "face", of_faces)]
    numbers += [number for word in patch.solids or () for number in _called(name, word, "solid", of_solids)]
    return numbers


def _called(patch: str, word: int | str, noun: str, known: Mapping[int, tuple[int | str, ...]]) -> list[int]:
    if numbers := [number for number, words in known.items() if word in words and word != ""]:
        return numbers
    names = dict.fromkeys(
        each for words in known.values() for each in words if each and isinstance(each, str)
    )
    hint = f"{suggest(word, names, listed_as='its names')}; " if isinstance(word, str) else ""
    raise ValueError(f"{patch!r} asks for {word!r}, but the gas touches no such {noun}; {hint}{SEE}")
