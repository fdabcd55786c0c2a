"""The scale of a wall's first cell, estimated before the flow is solved."""

import math

STIRRING = 0.6
"""Calibrated on the vertical furnace's rotor."""


def viscous_length(length: float, Re: float) -> float:
    """The height at which y+ is 1, by Blasius's friction factor."""
    return length / (Re * math.sqrt(0.316 * Re**-0.25 / 8))


def load_speed(power: float, length: float, volume: float, bulk: float) -> float:
    """A duct's `bulk` flow, and the eddies that spend the inlets' `power`, the sum of area · speed³ / 2.

    All speeds are multiples of the reference velocity.
    """
    return math.hypot(STIRRING * (power * length / volume) ** (1 / 3), bulk)
