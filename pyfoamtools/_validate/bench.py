"""Solves the points behind the comparisons, one after another."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from furnacebase.contracts.point import PointResult
from pyfoamtools._case.spec import point_spec
from pyfoamtools._point.mesh import build_mesh
from pyfoamtools._point.solve import solve_point
from pyfoamtools._validate.comparison import Comparison

AIR = {"gas": {"medium": "air", "temperature_C": 100}, "load": {"temperature_C": 80}}
"""A small temperature difference, as in the measurements behind the references."""


@dataclass(frozen=True)
class Solved:
    """A solved point, and the case that holds it."""

    result: PointResult
    case: Path
    kept: bool

    def figure(self, zone: str, name: str) -> float:
        """A zone's result; NaN if the run failed."""
        found = [row.model_dump() | row.extras for row in self.result.zones if row.zone == zone]
        return found[0].get(name, math.nan) if found else math.nan

    def compare(self, **fields: Any) -> Comparison:
        """A comparison that carries this run's status, and its message if it did not converge."""
        if self.result.status != "converged":
            advice = "" if self.kept else " (--output keeps the cases and their logs)"
            fields["note"] = f"{self.case.name}: {self.result.message}{advice}"
        return Comparison(**fields, run=self.result.status)


def against(ours: Solved, other: Solved, zone: str, name: str, **fields: Any) -> Comparison:
    """The same figure of two runs, which counts only if both have converged."""
    weaker = ours if other.result.status == "converged" else other
    return weaker.compare(ours=ours.figure(zone, name), reference=other.figure(zone, name), **fields)


@dataclass
class Bench:
    """A folder of cases. `announce` is told each one's name before it is solved."""

    directory: Path
    announce: Callable[[str], None]
    kept: bool
    core_seconds: float = 0.0
    _meshes: dict[str, Path] = field(default_factory=dict)

    def solve(self, name: str, inputs: Mapping[str, Any], *, after: Solved | None = None) -> Solved:
        """Solve air of constant density, starting from the fields of `after` if that converged."""
        self.announce(name)
        model = {"density": "constant", **inputs.get("model", {})}
        spec = point_spec({**AIR, **inputs, "model": model}, source=name, base=self.directory)
        key = spec.model_dump_json(include={"kind", "geometry", "mesh"})
        if key not in self._meshes:
            self._meshes[key] = self.directory / "meshes" / name
            self._meshes[key].mkdir(parents=True)
            build_mesh(spec, self._meshes[key])
        start = after.case if after and after.result.status == "converged" else None
        result = solve_point(spec, self._meshes[key], self.directory / name, start_from=start)
        self.core_seconds += result.core_seconds
        return Solved(result, self.directory / name, self.kept)
