"""Refractories, ceramic fibre, and plane walls made of layers of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from furnacebase.errors import InputError, suggest, warn
from furnacebase.units import KELVIN

# Ceramic fibre by density: λ at 200, 400 ... 1200 °C (VSN 429-81, from a secondary copy).
_FIBRE = {
    "fibre-130": (130.0, (0.14, 0.17, 0.22, 0.31, 0.50, 0.79)),
    "fibre-200": (200.0, (0.09, 0.12, 0.14, 0.20, 0.33, 0.58)),
    "fibre-340": (340.0, (0.15, 0.19, 0.23, 0.29, 0.40, 0.53)),
}


@dataclass(frozen=True)
class Refractory:
    """A lining material in SI units. Beyond its table, in K, the end values hold."""

    name: str
    density: float
    temperatures: tuple[float, ...]
    conductivities: tuple[float, ...]
    heat_capacities: tuple[float, ...]

    def conductivity(self, temperature: Any) -> Any:
        return np.interp(temperature, self.temperatures, self.conductivities)

    def heat_capacity(self, temperature: Any) -> Any:
        return np.interp(temperature, self.temperatures, self.heat_capacities)

    def check_range(self, hottest: float) -> None:
        """Warn above the table. Every wall's cold side lies below it, where properties vary little."""
        top = self.temperatures[-1]
        if len(self.temperatures) > 1 and hottest > top + 1:
            warn(
                f"lining '{self.name}' reaches {hottest - KELVIN:.0f} °C, {hottest - top:.0f} K above its "
                "table; the last values are held"
            )


@dataclass(frozen=True)
class Layer:
    """One layer of a wall; the thickness in m."""

    material: Refractory
    thickness: float


def refractory(name: str) -> Refractory:
    """One of the VDI Heat Atlas's refractories, as `ht` has them, or a fibre; in any letter case."""
    from ht import insulation

    refractories: dict[str, Any] = insulation.refractories
    known = {key.lower(): key for key in (*_FIBRE, *refractories)}
    key = known.get(name.strip().lower().replace("fiber", "fibre"))
    if key is None:
        raise InputError(f"unknown lining material; {suggest(name, known.values())}")
    if key in refractories:
        density, conductivities, capacities = refractories[key]
        return Refractory(key, density, _kelvin(400), conductivities, capacities)
    # The fibre table gives no heat capacity: that of aluminosilicate insulating brick is assumed.
    density, conductivities = _FIBRE[key]
    capacities = tuple(refractory("L1260").heat_capacity(_kelvin(200)))
    return Refractory(key, density, _kelvin(200), conductivities, capacities)


def steady_wall(
    layers: Sequence[Layer], inside: float, ambient: float, outside_alpha: float
) -> tuple[float, np.ndarray]:
    """The steady flux, W/m², and the temperature of each face from the hot one, which is at `inside`.

    Each layer conducts with the mean of its λ(T) between its faces, which is exact for a plane wall.
    """
    faces = np.linspace(inside, ambient, len(layers) + 1)
    nodes = (np.arange(32) + 0.5) / 32
    for _ in range(200):
        resistances = [
            layer.thickness / layer.material.conductivity(hot + (cold - hot) * nodes).mean()
            for layer, hot, cold in zip(layers, faces, faces[1:], strict=False)
        ]
        flux = (inside - ambient) / (sum(resistances) + 1 / outside_alpha)
        previous, faces = faces, inside - flux * np.cumsum([0.0, *resistances])
        if np.abs(faces - previous).max() < 1e-4:
            break
    return float(flux), faces


def steady_losses(
    layers: Sequence[Layer], ambient: float, outside_alpha: float
) -> tuple[np.ndarray, np.ndarray]:
    """A table of the hot face's temperature, and of the wall's overall coefficient, W/(m²·K)."""
    rises = np.linspace(100.0, 1700.0, 9)
    fluxes = [steady_wall(layers, ambient + rise, ambient, outside_alpha)[0] for rise in rises]
    return ambient + rises, fluxes / rises


def check_wall(layers: Sequence[Layer], inside: float, ambient: float, outside_alpha: float) -> None:
    """Warn of each layer that a steady wall takes above its table."""
    for layer, hottest in zip(layers, steady_wall(layers, inside, ambient, outside_alpha)[1], strict=False):
        layer.material.check_range(hottest)


def equivalent_layer(layers: Sequence[Layer], faces: Sequence[float] | np.ndarray) -> Layer:
    """A layered wall as one layer (Gusovsky & Lifshits 2003), each layer at the mean of its faces.

    δ = Σδᵢ, λ = δ/Σ(δᵢ/λᵢ), ρ = Σδᵢρᵢ/δ, c = Σδᵢρᵢcᵢ/(δρ).
    """
    means = [(faces[i] + faces[i + 1]) / 2 for i in range(len(layers))]
    pairs = list(zip(layers, means, strict=True))
    thickness = sum(layer.thickness for layer in layers)
    resistance = sum(layer.thickness / layer.material.conductivity(t) for layer, t in pairs)
    mass = sum(layer.thickness * layer.material.density for layer in layers)
    capacity = sum(x.thickness * x.material.density * x.material.heat_capacity(t) for x, t in pairs)
    properties = (thickness / resistance,), (capacity / mass,)
    return Layer(Refractory("equivalent layer", mass / thickness, (KELVIN,), *properties), thickness)


def _kelvin(first_celsius: int) -> tuple[float, ...]:
    return tuple(KELVIN + celsius for celsius in range(first_celsius, 1201, 200))
