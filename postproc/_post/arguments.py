"""Checks of what the user asks of `post`, made before the case is read."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from furnacebase.errors import InputError
from furnacebase.output.files import check_folder

Vector = str | Sequence[float]
Pair = str | Sequence[Sequence[float]]
_AXES = {"x": "{}1,0,0", "y": "0,{}1,0", "z": "0,0,{}1"}  # with the place of a sign


@dataclass(frozen=True)
class FluxOptions:
    """What a case may not reveal about the heat flux on its walls."""

    density: float | None = None
    heat_capacity: float | None = None
    solver: str | None = None
    allow_code: bool = False
    conductivity: float | None = None
    diffusivity: float | None = None
    stored_flux: str | None = None

    def __post_init__(self) -> None:
        for name in ("density", "heat_capacity", "conductivity", "diffusivity"):
            check_range(f"--{name.replace('_', '-')}", getattr(self, name), 0)
        if self.stored_flux not in (None, "total", "convective"):
            raise InputError(f"--stored-flux {self.stored_flux}: should be total or convective")
        if self.solver and not re.fullmatch(r"\w+", self.solver):
            raise InputError(f"--solver {self.solver}: should be the name of a solver, such as rhoSimpleFoam")


def check_range(option: str, value: float | None, low: float, high: float = math.inf) -> None:
    """An option, if it is given, must lie strictly between the limits."""
    if value is not None and not low < value < high:
        limits = f"above {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise InputError(f"{option} {value:g}: should be a number {limits}")


def check_output(output: Path, case: Path) -> None:
    if output.resolve().is_relative_to(case.resolve()):
        raise InputError(f"{output}: lies in the case, which is never written to; choose a folder outside it")
    check_folder(output)


def direction(axis: Vector) -> np.ndarray:
    """The unit vector that `x`, `y`, `z` or three numbers give."""
    vector = _numbers(axis)
    if len(vector) != 3 or not vector.any():
        raise InputError(f"--axis {axis}: should be x, y, z or a direction such as 1,1,0")
    return vector / np.linalg.norm(vector)


def line(ends: Pair) -> np.ndarray:
    """Its two ends."""
    values = _numbers(ends)
    if len(values) != 6 or (values[:3] == values[3:]).all():
        raise InputError(f"--line {ends}: should be two different points, as X,Y,Z:X,Y,Z in metres")
    return values.reshape(2, 3)


def plane(place: Pair) -> np.ndarray:
    """A point of it, and its normal."""
    short = re.fullmatch(r"([xyzXYZ])=(.+)", place) if isinstance(place, str) else None
    values = _numbers(f"{short[2]},{short[2]},{short[2]}:{short[1]}" if short else place)
    if len(values) != 6 or not values[3:].any():
        raise InputError(f"--plane {place}: should be like z=0.5, or a point and a normal as X,Y,Z:NX,NY,NZ")
    return values.reshape(2, 3)


def _numbers(given: Any) -> np.ndarray:
    """All numbers in a text or in nested sequences; none if any is not finite."""
    if isinstance(given, str):
        axes = re.sub(r"([-+]?)([xyz])", lambda found: _AXES[found[2]].format(found[1]), given.lower())
        given = re.findall(r"[^\s,:()]+", axes)
    try:
        values = np.array(given, float).ravel()
    except (TypeError, ValueError):
        return np.empty(0)
    return values if np.isfinite(values).all() else np.empty(0)
