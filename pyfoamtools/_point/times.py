"""Keeping a case's time directories: splitting, joining and purging them."""

import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import appended
from furnacebase.foam.installation import OpenFoam
from furnacebase.foam.times import region_names, time_names
from pyfoamtools._case.releases import adapt
from pyfoamtools._point.monitor import SAMPLED_FIELDS

DECOMPOSITION = "system/decomposeParDict"


@dataclass(frozen=True)
class Layout:
    """What a case's time directories hold."""

    fields: Sequence[str] = SAMPLED_FIELDS
    regions: Sequence[str | None] = (None,)
    """Those in which a whole time has these fields."""
    selections: Sequence[Sequence[str]] = ((),)
    """The options of each call of `decomposePar` or `reconstructPar` that it takes to reach every mesh."""

    def is_whole(self, case: Path, time: str, *, decomposed: bool) -> bool:
        parts = (FoamCase(case, region, decomposed=decomposed) for region in self.regions)
        return not any(part.fault(time, self.fields) for part in parts)

    def solved_times(self, case: Path, *, decomposed: bool) -> list[str]:
        """The whole times after the first."""
        first, names = float(time_names(case)[0]), FoamCase(case, decomposed=decomposed).all_times()
        return [t for t in names if float(t) > first and self.is_whole(case, t, decomposed=decomposed)]


OURS = Layout()


def remove_times(case: Path, unwanted: Callable[[float], bool]) -> None:
    """Remove some times, the processors' too. The first always stays, as does any with a new mesh."""
    first = min(map(float, time_names(case)), default=0.0)
    for root in [case, *case.glob("processor*")]:
        names = time_names(root)
        kept = [time for time in names if not unwanted(float(time))]
        for time in names:
            meshed = kept and float(time) < float(kept[-1]) and any((root / time).glob("**/polyMesh/faces*"))
            if float(time) > first and time not in kept and not meshed:
                shutil.rmtree(root / time)


def rewind(openfoam: OpenFoam, case: Path, *, keep: bool, layout: Layout = OURS) -> str:
    """Bring an interrupted case to its last whole time, in one piece, and return that time."""
    if _first_piece(case):
        whole = layout.solved_times(case, decomposed=True)
        remove_times(case, lambda time: bool(whole) and time > float(whole[-1]))
        join(openfoam, case, whole if keep else whole[-1:], layout)
    last = [time_names(case)[0], *layout.solved_times(case, decomposed=False)][-1]
    remove_times(case, lambda time: time > float(last))
    return last


def split(openfoam: OpenFoam, case: Path, ranks: int, layout: Layout = OURS) -> None:
    """Decompose the last time. `hierarchical` is the method that every build has. Constraints stay."""
    extent = np.ptp(FoamCase(case, layout.regions[0], decomposed=False).cell_centres, axis=0)
    counts = np.ones(3, dtype=int)
    for factor in _prime_factors(ranks):
        counts[np.argmax(extent / counts)] *= factor
    coefficients = {"n": counts.tolist(), "delta": 0.001, "order": "xyz"}
    entries = {"numberOfSubdomains": ranks, "method": "hierarchical", "hierarchicalCoeffs": coefficients}
    entries = adapt({DECOMPOSITION: entries}, openfoam.version)[DECOMPOSITION]
    paths = [case / "system" / region / "decomposeParDict" for region in ["", *region_names(case)]]
    for path in paths:
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(appended(path, entries))
    for number, selection in enumerate(layout.selections):
        openfoam.run(["decomposePar", "-latestTime", *selection, *["-force"] * (not number)], case)


def join(openfoam: OpenFoam, case: Path, times: list[str], layout: Layout = OURS) -> None:
    """Reconstruct these times, then remove the processors' folders."""
    first = _first_piece(case) or case / "processor0"
    # The shell that continues a case may not be set up as the one that split it.
    handler = ["-fileHandler", "uncollated" if first.name == "processor0" else "collated"]
    for selection in layout.selections if times else ():
        openfoam.run(["reconstructPar", "-time", ",".join(times), *selection, *handler], case)
    # The first folder goes in one step, so that a crash cannot leave what looks like a smaller case.
    shutil.rmtree(case / "processor.old", ignore_errors=True)
    first.rename(case / "processor.old")
    for folder in case.glob("processor*"):
        shutil.rmtree(folder)


def _first_piece(case: Path) -> Path | None:
    """The folder with the first rank's files, which the collated file handler shares among several."""
    pieces = sorted(case.glob("processor*"))
    return next(
        (path for path in pieces if re.fullmatch(r"processor0|processors\d+(_0-\d+)?", path.name)), None
    )


def _prime_factors(number: int) -> list[int]:
    """Largest first."""
    smallest = next((factor for factor in range(2, number + 1) if number % factor == 0), None)
    return [*_prime_factors(number // smallest), smallest] if smallest else []
