"""What is made of the solved points: tables, correlations, the heating calculation and the report."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from furnacebase.contracts.correlation import Correlation
from furnacebase.contracts.correlation_file import save_correlations
from furnacebase.contracts.run import (
    CORRELATIONS,
    GRID,
    HEATING,
    REPORT,
    RESULTS,
    Run,
    label,
    read_run,
    write_campaign,
)
from furnacebase.errors import InputError
from furnacebase.output.result import Result
from furnacebase.output.safe_csv import write_csv
from furnacebase.output.saving import saved_files
from postproc._fit.describe import summary
from pyfoamtools._campaign.fits import fit_campaign
from pyfoamtools._campaign.heating import heat
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.tables import ALPHA, grid_table, results_table
from pyfoamtools._campaign.work import explain


@dataclass(frozen=True)
class RunResult:
    """A campaign as `run` left it."""

    directory: Path
    states: dict[str, str]
    """Of every point by its id, the further levels of the grid studies among them."""
    results: pd.DataFrame
    grid: pd.DataFrame | None = None
    correlations: dict[str, Correlation] = field(default_factory=dict)
    heating: Result | None = None
    report: Path | None = None
    errors: list[str] = field(default_factory=list)
    """What failed, did not converge or is not finished."""
    warnings: list[str] = field(default_factory=list)

    @property
    def summary(self) -> dict[str, Any]:
        """The object of `--json`."""
        return {
            "directory": self.directory,
            "states": self.states,
            "results": self.results.to_dict("records"),
            "grid": None if self.grid is None else self.grid.to_dict("records"),
            "correlations": [summary(correlation) for correlation in self.correlations.values()],
            "heating": self.heating and self.heating.summary,
            "report": self.report,
            "errors": self.errors,
            "warnings": self.warnings,
        }


def withdraw(directory: Path) -> None:
    """Remove what was made of an earlier set of points, so that nobody takes it for this one's."""
    for name in (GRID, CORRELATIONS):
        (directory / name).unlink(missing_ok=True)
    ours = saved_files(directory / HEATING)
    with suppress(OSError):  # a user's own files in the folder stay
        for path in [path for path in (directory / HEATING).iterdir() if path.name in ours]:
            path.unlink()
        (directory / HEATING).rmdir()


def tabulate(directory: Path) -> RunResult:
    """Write `results.csv` for a campaign that is not finished."""
    run = read_run(directory)
    results = results_table(run)
    write_csv(results, directory / RESULTS)
    return RunResult(directory, _states(run), results)


def conclude(plan: Plan, directory: Path) -> RunResult:
    """Write the tables, the correlations and the heating calculation."""
    run = read_run(directory)
    results, grid = results_table(run), grid_table(run)
    correlations, notes = fit_campaign(run, results, grid)
    write_csv(results, directory / RESULTS)
    withdraw(directory)
    save_correlations(correlations, directory / CORRELATIONS)
    if run.campaign.studies:
        write_csv(grid, directory / GRID)
    errors, heating = _errors(run), None
    if plan.case.keys.heating is not None:
        try:
            heating = heat(plan.case, run, correlations, notes)
        except InputError as error:
            errors.append(f"no heating calculation: {error}")
            notes.append(f"There is no heating calculation: {error}")
    notes = [*plan.campaign.notes, *notes]
    write_campaign(directory, plan.campaign.model_copy(update={"notes": notes}))
    warnings = [*notes, *_warnings(run), *_grid_warnings(grid), *(heating.warnings if heating else ())]
    return RunResult(
        directory,
        _states(run),
        results,
        grid if run.campaign.studies else None,
        {correlation.name: correlation for correlation in correlations},
        heating,
        errors=errors,
        warnings=warnings,
    )


def with_report(result: RunResult) -> RunResult:
    """Write the report and the ParaView files."""
    from postproc._report.api import refresh

    try:
        made = refresh(result.directory)
    except Exception as error:
        return replace(result, errors=[*result.errors, f"no report: {explain(error, result.directory)}"])
    warnings = list(dict.fromkeys([*result.warnings, *made.warnings]))
    return replace(result, report=result.directory / REPORT, warnings=warnings)


def _states(run: Run) -> dict[str, str]:
    return {
        point: run.records[point].state if point in run.records else "waiting" for point in run.campaign.ids()
    }


def _errors(run: Run) -> list[str]:
    errors, values = [], run.campaign.values()
    for point, state in _states(run).items():
        if state != "converged":
            result = run.records[point].result if point in run.records else None
            why = f"{state}: {result.message}" if result else "not finished; the same `run` continues it"
            errors.append(f"{label(values[point]) or point}: {why}")
    return errors


def _grid_warnings(grid: pd.DataFrame) -> list[str]:
    main = grid[grid["quantity"].isin([ALPHA, "circulation_ratio"]) & (grid["note"] != "")]
    return [f"grid study of {row.quantity} at {row.point}: {row.note}" for row in main.itertuples()]


def _warnings(run: Run) -> list[str]:
    """The points' own, each once."""
    owners: dict[str, list[str]] = {}
    for point in run.points:
        for warning in point.result.warnings if point.result else ():
            owners.setdefault(warning, []).append(point.label)
    return [
        f"{labels[0] if len(labels) == 1 else f'{len(labels)} points'}: {warning}"
        for warning, labels in owners.items()
    ]
