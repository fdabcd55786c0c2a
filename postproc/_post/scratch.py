"""A copy of the part of a case that OpenFOAM needs in order to compute wall heat flux."""

import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from furnacebase.errors import InputError
from furnacebase.foam.files import locate, open_file
from furnacebase.foam.times import file_names
from postproc._post.choice import Chosen, regions_of
from postproc._post.code import inspect, path_in_case

NESTING = "up/up/up/up/case"
"""Where the copy lies in its scratch folder, so that files included from folders above the case fit in."""

_MESH = re.compile(r"points|faces|owner|neighbour|boundary|\w+Zones|\w+ProcAddressing")
_AREA_MESH = re.compile(r"faceLabels|faBoundary|\w+ProcAddressing")
_SYSTEM = re.compile(r"f[va](Schemes|Solution)")
# Sources, radiation and mesh motion change no gradient of a finished solution, and often hold code.
_CONSTANT = re.compile(
    r"(?!f[va](Options|Models|Constraints)|\w*[rR]adiationProperties|dynamicMeshDict|MRFProperties|viewFactors"
    r"|(F|subMap|constructMap|mapDist|globalFaceFaces|finalAgglom)$)[\w.:-]+(?<!\.orig)"
)


class Scratch:
    """Copies files, and the files that they name, refusing each that holds code unless that is allowed."""

    def __init__(self, source: Path, folder: Path, *, allow_code: bool) -> None:
        self.source, self.folder, self.allow_code = source, folder, allow_code
        self.case = folder / NESTING
        self._done: set[tuple[Path, bool]] = set()

    def fill(self, chosen: Chosen) -> None:
        """Copy the mesh, the properties, the schemes and the chosen times' fields, of every region."""
        for name in _needed(chosen):
            self._copy(name.relative_to(self.source), included=False)
        # PDRFoam cannot set up its usual flame models when it post-processes, and no wall flux needs them.
        if (flame := self.case / "constant/PDRProperties").is_file():
            flame.write_bytes(flame.read_bytes() + b"\nXiModel fixed; fixedCoeffs {}\n")

    def named_in(self, complaint: str) -> list[Path]:
        """The files that OpenFOAM names in an error and that are not here, by their paths from the case."""
        texts = (text.removeprefix(f"{self.case}/") for text in re.findall(r'"([^"]+)"', complaint))
        places = filter(None, (self._place(text, Path()) for text in texts))
        return [name for name in places if name.parts and not locate(self.case / name)]

    def add(self, names: list[Path]) -> bool:
        """Copy further files. False if the case has none of them that is new here."""
        copied = len(self._done)
        for name in names:
            self._copy(name, included=False)
        return len(self._done) > copied

    def _copy(self, name: Path, *, included: bool) -> None:
        stored = locate(self.source / name)
        target = Path(os.path.normpath(self.case / name))
        if stored is None or (target, included) in self._done:
            return
        self._done.add((target, included))
        target.parent.mkdir(parents=True, exist_ok=True)
        found = inspect(Path(shutil.copyfile(stored, target.with_name(stored.name))), included=included)
        places = {text: self._place(text, name.parent) for text in found.includes}
        found.code += [f'#include "{text}", which cannot be followed' for text in places if not places[text]]
        if found.code and not self.allow_code:
            raise InputError(
                f"{stored}: holds {found.code[0]}, so OpenFOAM could run the case's own code while it "
                "computes the wall heat flux. If you trust the case, pass --allow-code; "
                "otherwise store the field wallHeatFlux in it"
            )
        for place in filter(None, places.values()):
            self._copy(place, included=True)
        for place in filter(None, (self._place(text, Path()) for text in found.strings if "." in text)):
            if os.path.isfile(self.source / place):  # noqa: PTH113 (Path raises on a text too long for a name)
                self._copy(place, included=False)

    def _place(self, text: str, folder: Path) -> Path | None:
        """A named file's path from the case; None if it would not lie in the scratch folder."""
        place = path_in_case(text, folder)
        inside = place and Path(os.path.normpath(self.case / place)).is_relative_to(self.folder / "up")
        return place if inside else None


def _needed(chosen: Chosen) -> Iterator[Path]:
    case, first = chosen.case, chosen.case.pieces[0]
    instances = {"constant", first.mesh_instance("points"), first.mesh_instance("faces"), *chosen.times}
    roots = dict.fromkeys(piece.root for piece in case.pieces)
    for region in ["", "finite-area", *regions_of(case.path)]:
        yield from _files(case.path / "system" / region, _SYSTEM)
        yield from _files(case.path / "constant" / region, _CONSTANT)
        for root in dict.fromkeys([case.path, *roots]) if region or case.region is None else ():
            for instance in instances:
                yield from _files(root / instance / region / "polyMesh", _MESH)
                yield from _files(root / instance / region / "faMesh", _AREA_MESH)
        for root in roots:
            for time in chosen.times:
                yield from filter(_is_field, _files(root / time / region, re.compile(r"(?!wallHeatFlux$).*")))


def _files(folder: Path, pattern: re.Pattern[str]) -> list[Path]:
    return [folder / name for name in file_names(folder) if pattern.fullmatch(name)]


def _is_field(path: Path) -> bool:
    return open_file(path).header.get("class", "").startswith(("vol", "surface", "area", "edge"))
