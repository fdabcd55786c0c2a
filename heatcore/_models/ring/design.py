"""From the billet's state at discharge to the regime, or to the reason why there is none.

The gas rises evenly from the flue to the highest temperature allowed, and is lowered wherever the surface
would pass its target. The steepest rise is the fastest heating that the limits permit. The gentlest rise that
meets the targets heats latest, which saves fuel and scale.
"""

import math
from typing import NamedTuple

import numpy as np

from furnacebase.errors import InputError
from furnacebase.units import KELVIN
from heatcore._calculation.context import Context
from heatcore._models.ring.furnace import Revolution, Ring
from heatcore._models.ring.inputs import Design

_TOLERANCE = 0.2  # K, of the zones' temperatures
_CLOSE = 0.5  # K: a regime with less margin than this is the gentlest


class _Attempt(NamedTuple):
    steepness: float
    margin: float
    """K; negative if the regime misses."""
    turn: Revolution


def find_regime(ring: Ring, coarse: Ring, design: Design, context: Context) -> Revolution:
    """The gentlest regime that meets the design. The coarse grid tells where to look."""
    rough = _search(coarse, design, 0.5, 0.25)
    ring.last = rough.turn
    found = _search(ring, design, rough.steepness, 0.01)
    if found.margin < 0:
        raise _no_regime(ring, design, found.turn, context)
    return found.turn


def _search(ring: Ring, design: Design, start: float, stride: float) -> _Attempt:
    """Walk until the margin changes its sign, or to the end of the steepness's range."""
    last = _attempt(ring, design, start)
    while not 0 <= last.margin < _CLOSE:
        steepness = min(max(last.steepness - math.copysign(stride, last.margin), 0), 1)
        if steepness == last.steepness:
            break
        before, last, stride = last, _attempt(ring, design, steepness), 2 * stride
        if (before.margin < 0) != (last.margin < 0):
            return _narrow(ring, design, *sorted((before, last), key=lambda attempt: attempt.margin))
    return last


def _narrow(ring: Ring, design: Design, missed: _Attempt, met: _Attempt) -> _Attempt:
    """The Illinois method, aimed at half the margin that is accepted."""
    short, spare, side = missed.margin - _CLOSE / 2, met.margin - _CLOSE / 2, None
    while met.margin >= _CLOSE and abs(met.steepness - missed.steepness) > 1e-4:
        share = min(max(short / (short - spare), 0.05), 0.95)
        new = _attempt(ring, design, missed.steepness + share * (met.steepness - missed.steepness))
        damping, side = 0.5 if side == (new.margin >= 0) else 1.0, new.margin >= 0
        if side:
            met, spare, short = new, new.margin - _CLOSE / 2, short * damping
        else:
            missed, short, spare = new, new.margin - _CLOSE / 2, spare * damping
    return met


def _attempt(ring: Ring, design: Design, steepness: float) -> _Attempt:
    """At a steepness of 0 the gas does not rise, and at 1 its rise takes one zone."""
    zones, target = ring.inputs.furnace.zones, design.discharge_C + KELVIN
    rise = np.minimum(np.arange(zones) * (zones**steepness - 1) / (zones - 1), 1)
    ceilings = KELVIN + design.flue_C + (design.max_gas_C - design.flue_C) * rise
    turn = ring.solve(ceilings, target, _TOLERANCE)
    reserve, billet = ceilings[-1] - turn.set_points[-1], turn.fields[-1]
    reach = reserve if reserve > 0.1 else billet[-1].max() - target
    return _Attempt(steepness, min(reach, design.spread_K - (max(target, billet.max()) - billet.min())), turn)


def _no_regime(ring: Ring, design: Design, fastest: Revolution, context: Context) -> InputError:
    surface, spread = fastest.fields[-1, -1].max() - KELVIN, np.ptp(fastest.fields[-1])
    if surface < design.discharge_C - 0.5:
        miss = f"the surface reaches only {surface:.0f} °C of design.discharge_C = {design.discharge_C:g}"
    else:
        miss = f"the spread is still {spread:.1f} K, above design.spread_K = {design.spread_K:g}"
    most = _highest_throughput(ring, design)
    cure = f"{most:g} t/h is possible" if most else "A tenth of that throughput fails too"
    reason = (
        f"no regime exists: even heating as fast as design.max_gas_C = {design.max_gas_C:g} allows, {miss} "
        f"after the billets' {ring.residence / 3600:.3g} h in the furnace. {cure}"
    )
    return context.error("throughput_t_h", ring.inputs.throughput_t_h, reason)


def _highest_throughput(ring: Ring, design: Design) -> float | None:
    """A throughput that the fastest regime copes with, within about 5 % of the highest."""

    def copes(throughput: float, fine: int) -> bool:
        inputs = ring.inputs.model_copy(update={"throughput_t_h": throughput})
        return _attempt(Ring(inputs, ring.steel, ring.section.exposure, fine), design, 1.0).margin >= 0

    high = ring.inputs.throughput_t_h
    low = least = high / 10
    for _ in range(6):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if copes(middle, 1) else (low, middle)
    cut = 0.97
    while low > least:
        if copes(low := float(f"{low:.3g}"), ring.fine):
            return low
        low, cut = low * cut, cut**2
    return None
