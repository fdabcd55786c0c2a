"""A campaign's results as tables: `results.csv`, `grid.csv` and `models.csv`."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, fields
from itertools import pairwise
from typing import Any

import pandas as pd

from furnacebase.contracts.accuracy import Accuracy
from furnacebase.contracts.mesh import JET_PEAK, read_mesh
from furnacebase.contracts.point import ALPHA, WHOLE_LOAD, PointResult
from furnacebase.contracts.run import MAKER, POINTS, Point, Run, Study, case_directory, mixture_note
from furnacebase.nested import Values, grouped
from postproc._campaign.figures import zone_rows
from postproc._extract import duct, tubes
from postproc._grid import GridConvergence, grid_convergence

COLUMNS = (
    *("point", "zone", "status", "Re", "Pr", "Nu", ALPHA, "heat_rate_W", "energy_imbalance"),
    *("cells", "iterations", "core_seconds", "case_dir"),
)
LAST = (*MAKER, "message")
GRID_COLUMNS = ("quantity", *(field.name for field in fields(GridConvergence)), "zone", "point")
MODEL_COLUMNS = (
    *("point", "zone", "model", "status", ALPHA, "alpha_ratio", "circulation_ratio", "y_plus_mean"),
    *("cells", "iterations", "case_dir", "message"),
)
CORRECTION = "mesh_correction"
CORRECTED = {"Nu": ("Nu_corrected", "Nu_raw"), ALPHA: ("alpha_corrected_W_m2K", "alpha_raw_W_m2K")}
"""For each solved figure: its corrected twin in `results.csv`, and its own name among a fit's points."""
ACCURACY_COLUMNS = (
    *("point", "role", "zone", "resolution", "status", "Re", "Nu", ALPHA, "Nu_ratio", "circulation_ratio"),
    *("cells", "iterations", "core_seconds", "case_dir", "message"),
)
GRID_EXTRAS = (*tubes.RESULTS, *duct.RESULTS)


def results_table(run: Run) -> pd.DataFrame:
    """A row per zone of each point that has ended. A failed point has one row, without figures."""
    rows = [row for point in run.points for row in _rows(point)]
    if accuracy := run.campaign.accuracy:
        rows = [row | _corrected(row, accuracy) for row in rows]
    swept = [key for point in run.points[:1] for key in point.values]
    names = [*COLUMNS, *swept, *(name for row in rows for name in row if name not in LAST), *LAST]
    return pd.DataFrame(rows, columns=list(dict.fromkeys(names)))


def _corrected(row: Values, accuracy: Accuracy) -> Values:
    found = accuracy.corrections.get(row["point"], {}).get(row["zone"])
    if found is None or row["status"] != "converged":
        return {}
    corrected = {column: found.factor * row[raw] for raw, (column, _) in CORRECTED.items()}
    return {CORRECTION: found.factor, **corrected, "grid_uncertainty": found.uncertainty}


def _rows(point: Point) -> Iterator[dict[str, Any]]:
    result = point.result
    if result is None or point.record is None:
        return
    shared = {
        "point": point.id,
        "case_dir": f"{POINTS}/{point.id}",
        **dict(zip(MAKER, point.record.made_by, strict=True)),
        "message": "; ".join(filter(None, [result.message, *result.warnings])),
    }
    for zone in zone_rows(result):
        row = shared | zone | _cells(point.values)
        # A swept Re is the whole load's, and a zone with a length of its own has another.
        yield row | ({"Re": float(f"{zone['Re']:.12g}")} if "Re" in zone else {})


def _cells(values: Values) -> dict[str, Any]:
    return {
        key: json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
        for key, value in values.items()
    }


def grid_table(run: Run) -> pd.DataFrame:
    """A row per quantity of each study. `point` is the study's point in the sweep."""
    values = {entry.id: entry.values for entry in run.campaign.points}
    rows = [
        _cells(values[study.levels[study.level]]) | row
        for study in run.campaign.studies
        for row in _study_rows(run, study)
    ]
    return pd.DataFrame(rows, columns=list(dict.fromkeys([*GRID_COLUMNS, *(k for row in rows for k in row)])))


def _study_rows(run: Run, study: Study) -> Iterator[dict[str, Any]]:
    levels = list(study.levels)
    records = [run.records.get(point) for point in study.levels.values()]
    results = [(record and record.result) or PointResult(status="failed") for record in records]
    figures = [_quantities(result) for result in results]
    cells = [result.cells or None for result in results]
    unsettled = [level for level, result in zip(levels, results, strict=True) if result.status != "converged"]
    mixture = mixture_note(record.made_by for record in records if record and record.state == "converged")
    for name, zone in dict.fromkeys([(ALPHA, WHOLE_LOAD), *(key for found in figures for key in found)]):
        values = [found.get((name, zone)) for found in figures]
        row: dict[str, Any] = {
            "quantity": name if zone == WHOLE_LOAD else f"{name}:{zone}",
            "zone": zone,
            "point": study.levels[study.level],
            **{f"cells_{level}": count for level, count in zip(levels, cells, strict=True)},
            **dict(zip(levels, values, strict=True)),
        }
        verdict = _verdict(run, study, cells, values, unsettled)
        yield row | verdict | {"note": f"{verdict['note']} {mixture}".strip()}


def _verdict(run: Run, study: Study, cells: list, values: list, unsettled: Sequence[str]) -> dict[str, Any]:
    if unsettled:
        note = f"No converged solution on the {' and the '.join(unsettled)} mesh: no error bar."
    elif not (all(map(pd.notna, values)) and all(a < b for a, b in pairwise(cells))):
        note = "It takes a value on each of the ever finer meshes: no error bar."
    else:
        dimensions = read_mesh(case_directory(run.directory, study.levels["fine"])).dimensions
        return asdict(grid_convergence(cells, values, dimensions))
    return {"behaviour": "incomplete", "note": note}


def models_table(run: Run) -> pd.DataFrame:
    """A row per zone and model of each model study. `point` is the study's point in the sweep.

    `alpha_ratio` is to the sweep's own model, and is given only where both have converged.
    """
    rows, values = [], run.campaign.values()
    for study in run.campaign.model_studies:
        own = run.point(study.point, values[study.point])
        base = {row["zone"]: row[ALPHA] for row in _rows(own) if row["status"] == "converged"}
        for point in (own, *(run.point(other, {}) for other in study.others.values())):
            inputs = point.record.inputs if point.record else {}
            for row in _rows(point):
                compared = row["status"] == "converged" and row["zone"] in base
                row["alpha_ratio"] = row[ALPHA] / base[row["zone"]] if compared else None
                rows.append(row | {"point": own.id, "model": inputs["model"]["turbulence"]})
    return pd.DataFrame(rows, columns=MODEL_COLUMNS)


def accuracy_table(run: Run) -> pd.DataFrame:
    """A row per zone and mesh of each point that `accuracy` refined. `Nu_ratio` is to the sweep's mesh."""
    rows, accuracy = [], run.campaign.accuracy or Accuracy(target=0)
    for own, finer in grouped((refined.point, refined) for refined in accuracy.refined).items():
        base = {row["zone"]: row["Nu"] for row in _rows(run.point(own, {})) if row["status"] == "converged"}
        for point in (run.point(each, {}) for each in (own, *(refined.id for refined in finer))):
            for row in _rows(point):
                compared = row["status"] == "converged" and base.get(row["zone"])
                row["Nu_ratio"] = row["Nu"] / base[row["zone"]] if compared else None
                row["resolution"] = point.record and point.record.inputs["mesh"]["resolution"]
                rows.append(row | {"point": own, "role": "anchor" if own in accuracy.anchors else "check"})
    return pd.DataFrame(rows, columns=ACCURACY_COLUMNS)


def _judged(extras: Collection[str]) -> list[str]:
    return [name for name in GRID_EXTRAS if name in extras] + [
        name for name in extras if name.startswith(JET_PEAK)
    ]


def _quantities(result: PointResult) -> dict[tuple[str, str], float]:
    found = {(ALPHA, zone.zone): zone.alpha_W_m2K for zone in result.zones[:1]}
    if result.circulation_ratio is not None:
        found["circulation_ratio", WHOLE_LOAD] = result.circulation_ratio
    for zone in result.zones:
        found[ALPHA, zone.zone] = zone.alpha_W_m2K
        found |= {(name, zone.zone): zone.extras[name] for name in _judged(zone.extras)}
    return found
