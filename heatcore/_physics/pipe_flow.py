"""Flow in a smooth round pipe. Re and Nu are on the bore and the bulk velocity."""

import math

import numpy as np

MOST_LAMINAR_RE, LEAST_TURBULENT_RE = 2300.0, 3000.0


def petukhov(Re: float) -> float:
    """Darcy's friction factor, f = (0.790·ln Re − 1.64)⁻², for Re from 3,000 to 5·10⁶ (Petukhov 1970)."""
    return (0.790 * math.log(Re) - 1.64) ** -2


def gnielinski(Re: float, Pr: float) -> float:
    """Nu = (f/8)·(Re − 1000)·Pr / [1 + 12.7·√(f/8)·(Pr^⅔ − 1)], with Petukhov's f (Gnielinski 1976).

    Properties at the mixing-cup temperature; Re from 3,000 to 5·10⁶, Pr from 0.5 to 2,000.
    """
    from ht.conv_internal import turbulent_Gnielinski

    return float(turbulent_Gnielinski(Re, Pr, petukhov(Re)))


def entry_factor(diameters: float) -> float:
    """Mean Nu over this many diameters from the inlet, over developed Nu: 1 + (D/L)^⅔ (Gnielinski 1976)."""
    return 1 + diameters ** (-2 / 3)


def duct_nusselt(Re: float, Pr: float, diameters: float | None = None) -> float:
    """Nu at a uniform wall temperature: laminar up to Re = 2,300, then in a straight line to Gnielinski's.

    Developed flow starts from 3.66, and joins his at 3,000. The mean over some hydraulic `diameters` from
    the inlet starts from Baehr & Stephan's, and joins his at 10,000.
    """
    from ht.conv_internal import laminar_entry_Baehr_Stephan

    laminar, start, entry = 3.66, LEAST_TURBULENT_RE, 1.0
    if diameters is not None:
        laminar = laminar_entry_Baehr_Stephan(min(Re, MOST_LAMINAR_RE), Pr, diameters, 1.0)
        start, entry = 1e4, entry_factor(max(diameters, 1.0))
    return float(np.interp(Re, (MOST_LAMINAR_RE, start), (laminar, entry * gnielinski(max(Re, start), Pr))))
