"""A finished campaign in a screenful."""

import pandas as pd

from furnacebase.contracts.point import ALPHA, WHOLE_LOAD
from furnacebase.contracts.run import RESULTS
from furnacebase.output.cells import percent, text_table
from furnacebase.output.printing import format_summary
from postproc.internal import formula, parameter_intervals
from pyfoamtools._campaign.conclude import RunResult

MAX_ROWS = 20


def format_result(result: RunResult) -> str:
    parts = [_points(result.results), _grid(result.grid), _fits(result), _heating(result)]
    files = [f"Results: {result.directory / RESULTS}", f"Report: {result.report}" if result.report else ""]
    return "\n\n".join(filter(None, [*parts, "\n".join(filter(None, files))]))


def _points(results: pd.DataFrame) -> str:
    names = list(results.columns)
    swept = names[names.index("case_dir") + 1 : names.index("mass_imbalance")] if len(results) else []
    shown = ["point", *swept, "status", "Re", "Nu", ALPHA, "circulation_ratio", "iterations"]
    return _table(results.loc[results["zone"] == WHOLE_LOAD, [name for name in shown if name in names]])


def _grid(grid: pd.DataFrame | None) -> str:
    if grid is None:
        return ""
    shown = ["point", "quantity", "coarse", "medium", "fine", "order", "extrapolated", "gci", "behaviour"]
    return _table(grid[shown].assign(gci=[percent(gci) if pd.notna(gci) else "" for gci in grid["gci"]]))


def _fits(result: RunResult) -> str:
    lines = []
    for name, fit in result.correlations.items():
        interval = parameter_intervals(fit).get("n")
        facts = [
            "n from {:.3f} to {:.3f} (95 %)".format(*interval) if interval else "no interval",
            f"leave-one-out {percent(fit.leave_one_out)}" if fit.leave_one_out is not None else "",
            f"grid ±{percent(fit.grid_uncertainty)}"
            if fit.grid_uncertainty is not None
            else "grid error unknown",
        ]
        lines.append(f"{name}: {formula(fit)}; {', '.join(filter(None, facts))}")
    return "\n".join([*lines[:MAX_ROWS], *_more(len(lines))])


def _table(frame: pd.DataFrame) -> str:
    return "" if frame.empty else "\n".join([text_table(frame.head(MAX_ROWS)), *_more(len(frame))])


def _more(count: int) -> list[str]:
    return [f"and {count - MAX_ROWS} more"] if count > MAX_ROWS else []


def _heating(result: RunResult) -> str:
    """Its warnings are among the run's own."""
    return format_summary({**result.heating.summary, "warnings": []}) if result.heating else ""
