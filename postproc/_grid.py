"""Grid convergence from three meshes (Celik, Ghia, Roache, Freitas, Coleman and Raad 2008)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from furnacebase.errors import InputError

FORMAL_ORDER = 2.0
_SAFETY = 1.25
_SAFETY_UNCONFIRMED = 3.0  # Roache's factor for an order that the meshes have not confirmed
_CREDIBLE_ORDERS = (0.5, 1.5 * FORMAL_ORDER)
_MIN_RATIO = 1.3
_MAX_ORDER = 30.0


@dataclass(frozen=True)
class GridConvergence:
    """How one quantity depends on the mesh. Only a converging sequence has `order`, `extrapolated`, `gci`."""

    cells_coarse: int
    cells_medium: int
    cells_fine: int
    coarse: float
    medium: float
    fine: float
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None
    """The fine mesh's grid convergence index, a fraction of `fine`."""
    behaviour: Literal["converging", "oscillating", "diverging"] = "converging"
    note: str = ""


def grid_convergence(cells: Sequence[int], values: Sequence[float], dimensions: int = 3) -> GridConvergence:
    """Observed order, extrapolated value and grid convergence index from three meshes, in any order.

    Cell size goes as cells^(−1/dimensions). Up to the formal order, 2, the index is that of Celik et al.
    A higher order is taken as luck: the index then comes from the coarser pair of meshes at order 2.
    Above order 3 it is at least Roache's (2011): the finer pair at order 2, with a safety factor of 3.
    """
    _check(cells, values, dimensions)
    (n3, f3), (n2, f2), (n1, f1) = sorted(zip(map(int, cells), map(float, values), strict=True))
    r21, r32 = (n1 / n2) ** (1 / dimensions), (n2 / n3) ** (1 / dimensions)
    study = _classify(GridConvergence(n3, n2, n1, f3, f2, f1), r21, r32)
    if min(r21, r32) < _MIN_RATIO - 0.005:
        remark = f"The cell size changes by only {min(r21, r32):.2f}; at least {_MIN_RATIO} is advised."
        return replace(study, note=f"{study.note} {remark}".strip())
    return study


def _check(cells: Sequence[int], values: Sequence[float], dimensions: int) -> None:
    if dimensions not in (1, 2, 3):
        raise InputError(f"dimensions = {dimensions!r}; allowed: 1, 2, 3")
    if len(cells) != 3 or not all(1 <= count < math.inf for count in cells) or len(set(map(int, cells))) != 3:
        raise InputError(f"cells = {list(cells)}: a grid study needs three different, positive cell counts")
    if len(values) != 3 or not all(map(math.isfinite, values)):
        raise InputError(f"values = {list(values)}: a grid study needs three finite values")


def _classify(study: GridConvergence, r21: float, r32: float) -> GridConvergence:
    e21, e32 = study.medium - study.fine, study.coarse - study.medium
    values = (study.coarse, study.medium, study.fine)
    width = max(values) - min(values)
    span = f"{100 * width / abs(study.fine):.1f} %" if study.fine else f"{width:.3g}"
    if e21 == e32 == 0:
        return replace(study, extrapolated=study.fine, gci=0.0, note="All three meshes give the same value.")
    if min(e21, e32) < 0 < max(e21, e32):
        return replace(
            study, behaviour="oscillating", note=f"The values oscillate over {span}: no error bar."
        )
    ratio = e32 / e21 if e21 else math.inf
    if ratio <= _ratio_of_changes(1e-6, r21, r32):
        note = f"The changes do not shrink with the cells, and add up to {span}: no error bar."
        return replace(study, behaviour="diverging", note=note)
    return _converging(study, _observed_order(ratio, r21, r32), r21, r32)


def _converging(study: GridConvergence, order: float, r21: float, r32: float) -> GridConvergence:
    correction = (study.fine - study.medium) / (r21**order - 1)
    error, note = _SAFETY * abs(correction), ""
    if order > FORMAL_ORDER + 1e-6:
        error = _error_at_formal_order(study, order, r21, r32)
        note = (
            f"The observed order is above the formal {FORMAL_ORDER:g}, so the index is widened to what "
            f"order {FORMAL_ORDER:g} gives."
        )
    elif order < _CREDIBLE_ORDERS[0]:
        note = (
            "The observed order is very low: the meshes are too coarse for the extrapolation to be trusted."
        )
    if study.fine == 0:
        note = "The fine mesh's value is zero, so there is no relative index."
    gci = error / abs(study.fine) if study.fine else None
    return replace(study, order=order, extrapolated=study.fine + correction, gci=gci, note=note)


def _error_at_formal_order(study: GridConvergence, order: float, r21: float, r32: float) -> float:
    """The fine mesh's error bar. Its closeness to the medium one may be chance, so that never narrows it."""
    from_coarser = abs(study.coarse - study.medium) / (r21**FORMAL_ORDER * (r32**FORMAL_ORDER - 1))
    from_finer = abs(study.medium - study.fine) / (r21**FORMAL_ORDER - 1)
    floor = _SAFETY_UNCONFIRMED * from_finer if order > _CREDIBLE_ORDERS[1] + 1e-6 else 0.0
    return max(_SAFETY * from_coarser, floor)


def _ratio_of_changes(order: float, r21: float, r32: float) -> float:
    """(f₃ − f₂)/(f₂ − f₁) when f = f₀ + a·h^order. It rises with the order."""
    return math.expm1(order * math.log(r32)) / -math.expm1(-order * math.log(r21))


def _observed_order(ratio: float, r21: float, r32: float) -> float:
    """The root of Celik's equation 3, by bisection: its fixed-point form fails for very unequal steps."""
    low, high = 1e-6, _MAX_ORDER
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _ratio_of_changes(middle, r21, r32) < ratio else (low, middle)
    return high
