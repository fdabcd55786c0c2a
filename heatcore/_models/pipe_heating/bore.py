"""Convection along the bore: α(x, T) = α∞(T)·[1 + excess·exp(−x/ℓ)], at a constant mass flow."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from furnacebase.contracts.correlation import Correlation, reynolds
from furnacebase.errors import warn
from heatcore._calculation.context import Context
from heatcore._calculation.convection import Convector, Mixture
from heatcore._calculation.pipe import Pipe
from heatcore._models.pipe_heating.inputs import Inside
from heatcore._physics.gas_table import gas_at
from heatcore._physics.pipe_flow import LEAST_TURBULENT_RE, duct_nusselt

ASSUMED_DECAY = 10.0  # diameters


@dataclass(frozen=True)
class Bore:
    """SI units and kelvin. The gas's enthalpy and α∞ are tabulated against `temperatures`."""

    mass_flow: float
    reynolds: float
    """At the inlet."""
    temperatures: np.ndarray
    enthalpies: np.ndarray
    heat_capacities: np.ndarray
    developed: np.ndarray
    excess: float = 0.0
    decay: float = 1.0
    uncertainty: float = 0.0
    """Half-width of the 95 % interval of ln α."""
    assumptions: tuple[str, ...] = ()

    def gain(self, start: Any, length: Any) -> Any:
        """α over α∞, averaged over a length that may be zero."""
        span = np.maximum(length / self.decay, 1e-12)
        return 1 - self.excess * np.exp(-start / self.decay) * np.expm1(-span) / span

    def at_bound(self, sign: int) -> Self:
        return replace(self, developed=self.developed * math.exp(sign * self.uncertainty))


def build_bore(
    inside: Inside, pipe: Pipe, cold: float, hot: float, mixture: Mixture, context: Context
) -> Bore:
    """The bore of a pipe that starts at `cold`, with gas that enters at `hot`."""
    T = np.linspace(cold, hot, 33)
    gas, inlet = gas_at(mixture, T), gas_at(mixture, hot)
    Re = np.asarray(reynolds(inside.velocity_m_s, pipe.bore, inlet.density, gas.viscosity))
    capacities = np.asarray(gas.heat_capacity)
    enthalpies = np.append(0.0, np.cumsum(np.diff(T) * (capacities[1:] + capacities[:-1]) / 2))
    if inside.alpha_W_m2K is None:
        nusselts = [duct_nusselt(*numbers) for numbers in zip(Re, np.asarray(gas.prandtl), strict=True)]
        developed = np.array(nusselts) * gas.conductivity / pipe.bore
        if Re[-1] < LEAST_TURBULENT_RE:
            warn(f"inside: Re = {Re[-1]:.0f} is not turbulent; a plain pipe's Nu is taken towards 3.66")
    else:
        developed = np.full_like(T, inside.alpha_W_m2K)
    flow = inlet.density * inside.velocity_m_s * math.pi / 4 * pipe.bore**2
    bore = Bore(flow, Re[-1], T, enthalpies, capacities, developed)
    if inside.correlation is None:
        return _with_given_gain(bore, inside, pipe)
    known = {"length_diameters": pipe.length_m / pipe.bore}
    convector = replace(inside.resolve(context, "inside", known), velocity=inside.velocity_m_s)
    return _with_correlation(
        bore, _on_its_own_flow(convector, bore.reynolds), inside.decay_diameters, pipe, mixture
    )


def _with_given_gain(bore: Bore, inside: Inside, pipe: Pipe) -> Bore:
    decay = inside.decay_diameters or ASSUMED_DECAY
    notes = [] if inside.alpha_W_m2K is not None else ["inside: α far along the bore is Gnielinski's"]
    if inside.inlet_gain and not inside.decay_diameters:
        notes.append(f"inside: the swirl's gain is assumed to fall by e in {decay:g} bores")
    return replace(
        bore, excess=(inside.inlet_gain or 1) - 1, decay=decay * pipe.bore, assumptions=tuple(notes)
    )


def _on_its_own_flow(convector: Convector, Re: float) -> Convector:
    """A chamber's fit has Re on the nozzle's flow, but the bore also carries gas that the jet draws in."""
    assert convector.correlation and convector.velocity
    ratio = 1.0
    for _ in range(2):
        ratio = _nearest_point(convector.correlation, {"Re": Re / ratio, **convector.factors}).get(
            "bore_flow_ratio", 1.0
        )
    if ratio == 1:
        return convector
    note = f"inside: the bore carries {ratio:.3g} times the nozzle's flow, as at the nearest fitted point"
    return replace(convector, velocity=convector.velocity / ratio, assumptions=(*convector.assumptions, note))


def _with_correlation(
    bore: Bore, convector: Convector, decay: float | None, pipe: Pipe, gas: Mixture
) -> Bore:
    """What the correlation's mean α has above a plain pipe's is put into the swirl, near the inlet.

    The mean is matched over as many diameters as were fitted, so that a longer bore gains less.
    """
    assert convector.correlation
    hot = bore.temperatures[-1:]
    mean = float(convector.alpha(hot, pipe.bore, gas)[0])
    width = convector.uncertainty(hot, pipe.bore, gas)
    point = _nearest_point(convector.correlation, {"Re": bore.reynolds, **convector.factors})
    origin = (
        "given" if decay else "the nearest fitted point's" if "gain_decay_diameters" in point else "assumed"
    )
    decay = decay or point.get("gain_decay_diameters", ASSUMED_DECAY)
    diameters = convector.factors.get("length_diameters", pipe.length_m / pipe.bore)
    if "length_diameters" not in convector.correlation.factors:
        diameters = point.get("length_diameters", diameters)
    note = (
        f"inside: the correlation gives the mean over {diameters:.3g} bores; its excess over Gnielinski's α "
        f"falls by e in {decay:.3g} bores ({origin})"
    )
    bore = replace(bore, decay=decay * pipe.bore, assumptions=(*convector.assumptions, note))
    bore = replace(bore, uncertainty=0.0 if width is None else float(width[0]))
    if mean <= bore.developed[-1]:
        return replace(bore, developed=bore.developed * mean / bore.developed[-1])
    return _matched(bore, mean, diameters * pipe.bore, math.pi * pipe.bore)


def _matched(bore: Bore, mean: float, length: float, perimeter: float) -> Bore:
    """The bore whose heat rate over area and mean difference, at a uniform wall temperature, is `mean`."""
    edges = length * np.linspace(0, 1, 201) ** 2
    lengths, rate = np.diff(edges), bore.mass_flow * bore.heat_capacities[-1]
    low, high = 0.0, 1e4
    while high - low > 1e-6 * (1 + low):
        bore = replace(bore, excess=(low + high) / 2)
        alphas = bore.developed[-1] * bore.gain(edges[:-1], lengths)
        heats = -np.diff(np.exp(-np.append(0.0, np.cumsum(alphas * perimeter * lengths / rate))))
        low, high = (bore.excess, high) if heats.sum() / (heats / alphas).sum() < mean else (low, bore.excess)
    return bore


def _nearest_point(correlation: Correlation, values: Mapping[str, float]) -> dict[str, float]:
    """The positive numbers of the fitted point that is nearest in the logarithms of Re and the factors."""
    points = [
        {key: value for key, value in point.items() if isinstance(value, int | float) and value > 0}
        for point in correlation.points
    ]
    names = ["Re", *correlation.factors]
    return min(
        [point for point in points if "gain_decay_diameters" in point] or points,
        key=lambda point: sum(math.log(point.get(name, 1) / values[name]) ** 2 for name in names),
        default={},
    )
