"""What the function object `wallHeatFlux` left beside its field."""

import math
import os
from contextlib import suppress
from pathlib import Path

from furnacebase.foam.files import read_control
from postproc._post.choice import Chosen


def read_integrals(path: Path) -> dict[tuple[float, str], float]:
    """The heat into each wall, by time and patch, from a `wallHeatFlux.dat` of any release.

    The columns are time, patch, least and greatest flux, and the integral; openfoam.org adds the mean.
    """
    rates = {}
    for line in path.read_text(errors="replace").split("\n")[:-1]:  # the last may be cut short
        with suppress(ValueError):
            time, patch, _, _, integral, *_ = line.split()
            rates[float(time), patch] = -float(integral)
    return rates


def logged_heat_rate(chosen: Chosen, patches: list[str]) -> float | None:
    """OpenFOAM's own integral over these walls, averaged over the times; None unless it logged them all."""
    folder = chosen.case.path / "postProcessing" / (chosen.case.region or "")
    rates: dict[tuple[float, str], float] = {}
    for path in sorted(filter(Path.is_file, folder.glob("*/*/wallHeatFlux*.dat")), key=os.path.getmtime):
        rates |= read_integrals(path)
    totals = [sum(rates.get((float(time), name), math.nan) for name in patches) for time in chosen.times]
    mean = float(chosen.weights @ totals)
    return mean if math.isfinite(mean) else None


def stored_without_radiation(chosen: Chosen) -> bool:
    """Whether the case told the function object to leave `qr` out."""
    functions = read_control(chosen.case.path).get("functions")
    listed = functions.values() if isinstance(functions, dict) else ()
    return any(
        entry.get("type") == ["wallHeatFlux"]
        and entry.get("region", ["region0"]) == [chosen.case.region or "region0"]
        and entry.get("qr", ["qr"]) != ["qr"]
        for entry in listed
        if isinstance(entry, dict)
    )
