"""What the spread of the turbulence models does to a calculation of any kind."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from furnacebase.nested import flatten, is_number

_NUMERICAL = ("imbalance", "error")
_LEAST_CHANGE = 5e-4


def model_band(nominal: Mapping[str, Any], bounds: Sequence[Mapping[str, Any]]) -> dict[str, list]:
    """The lowest and the highest value of each main result that moves. None is an end out of reach."""
    own, *ends = (_main_results(summary) for summary in (nominal, *bounds))
    bands: dict[str, list] = {}
    for key, value in own.items():
        reached = [end[key] for end in ends if key in end]
        low, high = min([value, *reached]), max([value, *reached])
        if len(reached) < len(ends) and (low < high or not reached):
            bands[key] = [low if low < value else None, high if high > value else None]
        elif not math.isclose(low, high, rel_tol=_LEAST_CHANGE):
            bands[key] = [low, high]
    return bands


def _main_results(summary: Mapping[str, Any]) -> dict[str, float]:
    """Those outside its tables, and each section's centre."""
    rows = summary.get("sections", ())
    centres = {f"centre_{row['name']}_C": row["centre_C"] for row in rows if "centre_C" in row}
    return {
        key: value
        for key, value in (flatten(summary) | centres).items()
        if is_number(value) and math.isfinite(value) and not any(word in key for word in _NUMERICAL)
    }
