"""Local and zonal α on the load."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from furnacebase.contracts.correlation import reynolds
from furnacebase.contracts.mesh import MeshDescription, Zone
from furnacebase.contracts.point import Conditions, ZoneResult
from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.units import KELVIN
from postproc._extract.regions import Slabs, cylindrical, within


class _ZoneGas:
    """A zone's faces on the load, and the gas that gives them their reference temperature."""

    def __init__(self, zone: Zone, case: FoamCase, patches: np.ndarray, centres: np.ndarray) -> None:
        self.zone = zone
        self.faces = np.flatnonzero(
            np.isin(patches, zone.patches) & within(centres, zone.region, span_only=True)
        )
        inside = within(case.cell_centres, zone.region)
        for hole in zone.exclude:
            inside &= ~within(case.cell_centres, hole)
        self.cells = np.flatnonzero(inside)
        if not len(self.faces) or not len(self.cells):
            raise InputError(f"zone '{zone.name}' holds no face of the load, or no gas, on this mesh")
        self.volumes = case.cell_volumes[self.cells]
        self.positions, _, self.angles = cylindrical(centres[self.faces], zone.region.axis)
        if zone.reference == "mixing-cup":
            self.slabs = Slabs(
                cylindrical(case.cell_centres[self.cells], zone.region.axis)[0], self.positions
            )

    def reference(self, T: np.ndarray, rho: np.ndarray, U: np.ndarray, inlet: float) -> np.ndarray:
        """T_ref at each of the zone's faces."""
        mass, temperature = rho[self.cells] * self.volumes, T[self.cells]
        if self.zone.reference != "mixing-cup":
            value = inlet if self.zone.reference == "inlet" else np.average(temperature, weights=mass)
            return np.full(len(self.faces), value)
        flow = mass * (U[self.cells] @ self.zone.region.axis.direction)
        # Where next to no gas passes through a section, its mixing-cup temperature has no meaning.
        through = np.abs(self.slabs.sum(flow)) > 0.02 * self.slabs.sum(np.abs(flow))
        weights = np.where(through[self.slabs.index], flow, mass)
        means = self.slabs.sum(weights * temperature) / self.slabs.sum(weights)
        return np.interp(self.positions, self.slabs.positions, means)


@dataclass(frozen=True)
class _State:
    flux: np.ndarray
    y_plus: np.ndarray
    references: list[np.ndarray]


class LoadSurface:
    """The load's faces, in patch order. What depends on the mesh alone is worked out once."""

    def __init__(self, case: FoamCase, mesh: MeshDescription, conditions: Conditions) -> None:
        self._case, self._layout, self._conditions = case, mesh, conditions
        self._names = mesh.names("load")
        centres = [case.face_centres(name) for name in self._names]
        self._patches = np.repeat(self._names, [len(part) for part in centres])
        self._centres = np.concatenate(centres)
        self._areas = np.linalg.norm(np.concatenate([case.face_areas(name) for name in self._names]), axis=1)
        self._zones = [_ZoneGas(zone, case, self._patches, self._centres) for zone in mesh.zones]

    def zones(self, time: str) -> list[ZoneResult]:
        """Each zone's α: its heat rate over its area and its mean temperature difference."""
        state = self._state(time)
        return [
            self._zone(gas, t_ref, state) for gas, t_ref in zip(self._zones, state.references, strict=True)
        ]

    def faces(self, time: str) -> pd.DataFrame:
        """A row per face, with α = q/(T_ref − T_wall). Areas are those of the mesh, not of the whole."""
        state = self._state(time)
        owner = np.zeros(len(self._areas), dtype=int)
        t_ref, axial, angle = np.full((3, len(owner)), np.nan)
        for number, (gas, reference) in enumerate(zip(self._zones, state.references, strict=True)):
            owner[gas.faces], t_ref[gas.faces] = number, reference
            axial[gas.faces], angle[gas.faces] = gas.positions, gas.angles
        alpha = state.flux / (t_ref - self._conditions.wall_temperature)
        lengths = np.array([zone.length_m for zone in self._layout.zones])
        return pd.DataFrame(
            {
                "patch": self._patches,
                "zone": np.array([zone.name for zone in self._layout.zones])[owner],
                **dict(zip(("x_m", "y_m", "z_m"), self._centres.T, strict=True)),
                "axial_m": axial,
                "angle_deg": np.degrees(angle),
                "area_m2": self._areas,
                "heat_flux_W_m2": state.flux,
                "t_ref_C": t_ref - KELVIN,
                "alpha_W_m2K": alpha,
                "Nu": alpha * lengths[owner] / self._conditions.conductivity,
                "y_plus": state.y_plus,
            }
        )

    def _state(self, time: str) -> _State:
        def on_load(field: str) -> np.ndarray:
            return np.concatenate([self._case.boundary(field, time, name) for name in self._names])

        T, rho, U = (self._case.internal(field, time) for field in ("T", "rho", "U"))
        references = [gas.reference(T, rho, U, self._conditions.inlet_temperature) for gas in self._zones]
        # OpenFOAM counts heat into the fluid as positive.
        return _State(-on_load("wallHeatFlux"), on_load("yPlus"), references)

    def _zone(self, gas: _ZoneGas, t_ref: np.ndarray, state: _State) -> ZoneResult:
        conditions, zone = self._conditions, gas.zone
        areas, flux = self._areas[gas.faces] / self._layout.fraction, state.flux[gas.faces]
        difference = t_ref - conditions.wall_temperature
        alpha = (flux @ areas) / (difference @ areas)
        velocity = zone.speed * conditions.velocity
        return ZoneResult(
            zone=zone.name,
            Re=reynolds(velocity, zone.length_m, conditions.density, conditions.viscosity),
            Pr=conditions.prandtl,
            Nu=alpha * zone.length_m / conditions.conductivity,
            alpha_W_m2K=alpha,
            alpha_unevenness=np.sqrt(np.average((flux / difference / alpha - 1) ** 2, weights=areas)),
            heat_rate_W=flux @ areas,
            area_m2=areas.sum(),
            gas_C=np.average(t_ref, weights=areas) - KELVIN,
            length_m=zone.length_m,
            velocity_m_s=velocity,
            y_plus_mean=np.average(state.y_plus[gas.faces], weights=areas),
            y_plus_max=state.y_plus[gas.faces].max(),
        )
