"""The load of a user's case in a campaign: read as `post` reads it, and given as our own points are."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from furnacebase.contracts.correlation import reynolds
from furnacebase.contracts.mesh import read_mesh
from furnacebase.contracts.point import Fluid, ZoneResult
from furnacebase.errors import InputError, RunError
from furnacebase.foam import thermo
from furnacebase.foam.case import FoamCase
from furnacebase.foam.files import read_dictionary
from furnacebase.units import KELVIN
from postproc._extract.load import RATES
from postproc._extract.wall import WallHeat, coordinates
from postproc._post.arguments import FluxOptions
from postproc._post.choice import Chosen, choose_walls, is_wall
from postproc._post.conduction import Conduction
from postproc._post.flux import Wall, read_wall
from postproc._post.wall import doubts

_SOURCES = ("fvOptions", "fvModels", "combustionProperties", "MRFProperties")
_OPEN = ("patch", "mappedPatch")
_GAUSS = np.polynomial.legendre.leggauss(4)


@dataclass
class OwnLoad:
    """`wanted` holds names, groups or patterns of walls."""

    wanted: Sequence[str]
    t_ref_C: float
    length_m: float
    velocity_m_s: float | None
    fluid: Fluid
    stored_flux: str
    allow_code: bool
    _zones: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def check(self, case: FoamCase, time: str) -> list[str]:
        """The load's patches, if the prepared case holds them and all that their figures need."""
        if not case.has("T", time):
            raise InputError(f"the case has no field T at time {time}, so no heat to extract")
        patches = choose_walls(chosen := Chosen(case, [time]), self.wanted)
        self._conductivity(chosen, patches)
        return patches

    def zones(self, case: FoamCase, time: str) -> list[ZoneResult]:
        """The figures of the zones in the case's description."""
        self._zones = self._zones or {zone.name: zone.patches for zone in read_mesh(case.path).zones}
        chosen, wall = self._read(case, time)
        patches, conductivity = self._patch_of_faces(wall), self._conductivity(chosen, list(wall.sizes))
        y_plus, radiates = self._y_plus(chosen, wall), chosen.case.has("qr", time)
        parts = {name: np.flatnonzero(np.isin(patches, names)) for name, names in self._zones.items()}
        return [
            self._zone(name, wall.samples[0].take(faces), y_plus[faces], conductivity, radiates=radiates)
            for name, faces in parts.items()
        ]

    def faces(self, case: FoamCase, time: str) -> tuple[pd.DataFrame, list[str]]:
        """A row per face, and what `post` would warn of."""
        chosen, wall = self._read(case, time)
        heat, t_ref, patches = wall.samples[0], self.t_ref_C + KELVIN, self._patch_of_faces(wall)
        zones, local = [zone.name for zone in read_mesh(case.path).zones], heat.local(t_ref)
        columns = {
            "patch": patches,
            "zone": np.where(np.isin(patches, zones), patches, zones[0]),
            **coordinates(wall.faces.measures[0]),
            **local,
            "t_ref_C": self.t_ref_C,
            "Nu": local["alpha_W_m2K"] * self.length_m / self._conductivity(chosen, list(wall.sizes)),
            "y_plus": self._y_plus(chosen, wall),
        }
        warnings = [*chosen.warnings, *doubts(heat.whole(t_ref), t_ref - heat.temperature)]
        return pd.DataFrame(columns), list(dict.fromkeys(warnings))

    def imbalances(self, case: FoamCase, time: str) -> tuple[float | None, float | None]:
        """Of a steady flow's energy and mass, over the load's heat and the inflow; None where not known."""
        walls = [name for name, patch in case.patches.items() if patch.size and is_wall(patch)]
        opens = [name for name, patch in case.patches.items() if patch.size and patch.type in _OPEN]
        folders = [case.path / top / (case.region or "") for top in ("constant", "system")]
        energy = mass = None
        with suppress(InputError, RunError):
            flows = case.boundaries("phi", time, opens) if opens else np.zeros(0)
            mass = float(abs(flows.sum() / flows[flows < 0].sum())) if (flows < 0).any() else None
            if not any(read_dictionary(folder / name) for folder in folders for name in _SOURCES):
                lost = read_wall(Chosen(case, [time]), walls, self._options()).samples[0].rate
                lost += self._carried(case, time, opens, flows) if opens else 0
                load = self._read(case, time)[1].samples[0].rate
                energy = abs(lost / load) if load else None
        return energy, mass

    def _carried(self, case: FoamCase, time: str, opens: list[str], flows: np.ndarray) -> float:
        """The heat that leaves through the open patches, with the flow and as radiation."""
        rise = case.boundaries("T", time, opens) - (t_ref := self.t_ref_C + KELVIN)
        if Conduction(Chosen(case, [time]), self._options()).is_kinematic:
            return float(self.fluid.density * self.fluid.heat_capacity * flows @ rise)
        entries, areas = thermo.properties(case), np.linalg.norm(case.faces(opens).measures[1], axis=1)
        capacities = thermo.heat_capacity(entries, t_ref + np.outer(rise, (1 + _GAUSS[0]) / 2))
        energy = (
            rise * (capacities @ _GAUSS[1]) / 2 + (case.boundaries("U", time, opens) ** 2).sum(axis=1) / 2
        )
        return float(
            flows @ energy + (areas @ case.boundaries("qr", time, opens) if case.has("qr", time) else 0)
        )

    def _options(self) -> FluxOptions:
        density, capacity = (x if x > 0 else None for x in (self.fluid.density, self.fluid.heat_capacity))
        return FluxOptions(density, capacity, allow_code=self.allow_code, stored_flux=self.stored_flux)

    def _read(self, case: FoamCase, time: str) -> tuple[Chosen, Wall]:
        if (case.pieces[0].root / time / (case.region or "") / "polyMesh").is_dir():
            case = FoamCase(case.path, case.region, decomposed=case.decomposed, mesh_time=time)
        chosen, options = Chosen(case, [time]), self._options()
        if self.fluid.conductivity and Conduction(chosen, options).is_kinematic:
            options = replace(options, conductivity=self.fluid.conductivity)
        return chosen, read_wall(chosen, choose_walls(chosen, self.wanted), options)

    def _conductivity(self, chosen: Chosen, patches: list[str]) -> float:
        own, T = Conduction(chosen, self._options()), np.array([self.t_ref_C + KELVIN])
        return self.fluid.conductivity or float(np.mean(own.conductivity(chosen.last, patches[0], T)))

    @staticmethod
    def _patch_of_faces(wall: Wall) -> np.ndarray:
        return np.repeat(list(wall.sizes), list(wall.sizes.values()))

    @staticmethod
    def _y_plus(chosen: Chosen, wall: Wall) -> np.ndarray:
        if chosen.case.has("yPlus", chosen.last):
            return chosen.case.boundaries("yPlus", chosen.last, list(wall.sizes))
        return np.full(sum(wall.sizes.values()), math.nan)

    def _zone(
        self, name: str, heat: WallHeat, y_plus: np.ndarray, conductivity: float, *, radiates: bool
    ) -> ZoneResult:
        t_ref, fluid, velocity = self.t_ref_C + KELVIN, self.fluid, self.velocity_m_s or math.nan
        whole = heat.whole(t_ref)
        alpha = whole["alpha_W_m2K"]
        spread = heat.local(t_ref)["alpha_W_m2K"] / (alpha or math.nan) - 1
        return ZoneResult(
            zone=name,
            Re=reynolds(velocity, self.length_m, fluid.density, fluid.viscosity),
            Pr=fluid.viscosity * fluid.heat_capacity / conductivity,
            Nu=alpha * self.length_m / conductivity,
            alpha_W_m2K=alpha,
            alpha_unevenness=np.sqrt(np.average(spread**2, weights=heat.area)),
            heat_rate_W=whole["heat_rate_W"],
            area_m2=whole["area_m2"],
            gas_C=self.t_ref_C,
            length_m=self.length_m,
            velocity_m_s=velocity,
            y_plus_mean=np.average(y_plus, weights=heat.area),
            y_plus_max=y_plus.max(),
            extras={key: whole[key] for key in (*RATES[: 2 * radiates], "wall_C")},
        )
