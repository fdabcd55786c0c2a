"""What a campaign's grid and model studies say of one correlation."""

from dataclasses import dataclass

import pandas as pd

from furnacebase.contracts.accuracy import Corrected
from furnacebase.contracts.inputs import level
from furnacebase.contracts.point import ALPHA
from furnacebase.contracts.run import Point, Run, Study

Finding = tuple[float | None, list[str]]
"""An uncertainty as a fraction, or None if it is unknown, and the correlation's notes on it."""


@dataclass(frozen=True)
class Studies:
    """A run with its `grid.csv` and `models.csv`."""

    run: Run
    grid: pd.DataFrame
    models: pd.DataFrame

    def meshes_of(self, points: list[Point]) -> list[Study]:
        return [s for s in self.run.campaign.studies if self._bears_on(s.levels[s.level], points)]

    def corrections(self, points: list[Point], zone: str) -> list[Corrected]:
        """Those of `accuracy`, if each of these points has one."""
        known = self.run.campaign.accuracy.corrections if self.run.campaign.accuracy else {}
        found = [known[point.id][zone] for point in points if zone in known.get(point.id, ())]
        return found if len(found) == len(points) else []

    def finer(self, points: list[Point]) -> list[str]:
        """The points on other meshes that these points' error and correction rest on."""
        accuracy = self.run.campaign.accuracy
        levels = [point for study in self.meshes_of(points) for point in study.levels.values()]
        return levels + [refined.id for refined in (accuracy.refined if accuracy else ())]

    def of_grid(self, points: list[Point], zone: str) -> Finding:
        """What `accuracy` left; else the largest of the studies, unless any of them gives no error bar."""
        studies, grid = self.meshes_of(points), self.grid
        if corrections := self.corrections(points, zone):
            return _left(corrections)
        if not studies:
            return None, [
                "There is no grid study, so the mesh's error is unknown; grid_study = true makes one."
            ]
        alphas = grid[grid["quantity"].str.startswith(ALPHA) & (grid["zone"] == zone)].set_index("point")
        errors = []
        for study in studies:
            own = study.levels[study.level]
            if own not in alphas.index or pd.isna(alphas.loc[own, "gci"]):
                why = alphas.loc[own, "note"] if own in alphas.index else "It is not solved."
                return None, [f"The grid study leaves the mesh's error unknown. {why}"]
            errors.append(_error_at_level(alphas.loc[own], study))
        return max(errors), []

    def of_model(self, points: list[Point], zone: str) -> Finding:
        """The farthest that another model's α lies from the sweep's own. Only converged ones count."""
        studies = [study for study in self.run.campaign.model_studies if self._bears_on(study.point, points)]
        rows = self.models[self.models["zone"] == zone].dropna(subset="alpha_ratio")
        ratios = rows.set_index(["point", "model"])["alpha_ratio"]
        asked = [(study.point, model) for study in studies for model in study.others]
        notes = []
        if missing := dict.fromkeys(model for point, model in asked if (point, model) not in ratios):
            notes = [f"The model study has no converged α to compare for {', '.join(missing)}."]
        spreads = [abs(float(ratios[key]) - 1) for key in asked if key in ratios]
        return max(spreads, default=None), notes

    def _bears_on(self, own: str, points: list[Point]) -> bool:
        """Whether a study's point is on these points' meshes, or that is not known yet."""
        records = self.run.records
        levels = {level(records[point.id].inputs) for point in points}
        return own not in records or level(records[own].inputs) in levels


def _left(corrections: list[Corrected]) -> Finding:
    factors, bands = [each.factor for each in corrections], [each.uncertainty for each in corrections]
    span = " to ".join(dict.fromkeys(f"{factor:.3f}" for factor in (min(factors), max(factors))))
    notes = [f"It is corrected for the mesh: the solved Nu is multiplied by {span}."] * (set(factors) != {1})
    if None in bands:
        return None, [*notes, "`accuracy` stopped before it could tell the mesh's error."]
    if odd := sorted({each.behaviour for each in corrections} - {"converging", "steady"}):
        notes.append(
            f"Its finest meshes are {' or '.join(odd)}, so the correction goes only as far as the finest, "
            "and the band is wider."
        )
    return max(band or 0.0 for band in bands), notes


def _error_at_level(row: pd.Series, study: Study) -> float:
    """The fine mesh's index, plus the way to the fine mesh's value if the sweep was solved on another."""
    own = row[study.level]
    return float((abs(own - row["fine"]) + row["gci"] * abs(row["fine"])) / abs(own))
