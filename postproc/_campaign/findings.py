"""Writing a run directory's tables and correlations from its records alone."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from furnacebase.contracts.correlation import Correlation
from furnacebase.contracts.correlation_file import save_correlations
from furnacebase.contracts.point import ALPHA
from furnacebase.contracts.run import (
    ACCURACY,
    CORRELATIONS,
    GRID,
    HEATING,
    MEASURED,
    MODELS,
    RESULTS,
    SAFER,
    Run,
    read_run,
)
from furnacebase.output.safe_csv import write_csv
from furnacebase.output.saving import saved_files
from postproc._campaign.fits import fit_campaign
from postproc._campaign.measured import measured_table
from postproc._campaign.studies import Studies
from postproc._campaign.tables import accuracy_table, grid_table, models_table, results_table
from postproc._campaign.warnings import merged


@dataclass(frozen=True)
class Findings:
    """What the points of a run directory give."""

    run: Run
    results: pd.DataFrame
    grid: pd.DataFrame | None = None
    correlations: list[Correlation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Of the fits."""
    warnings: list[str] = field(default_factory=list)
    """Of the points and the grid studies."""
    measured: pd.DataFrame | None = None


def write_results(directory: Path) -> Findings:
    """Write `results.csv` alone, as for a campaign that is not finished."""
    run = read_run(directory)
    write_csv(results := results_table(run), directory / RESULTS)
    return Findings(run, results)


def write_fits(directory: Path) -> Findings:
    """Write `results.csv`, `correlations.json`, and the tables of the studies and of a test."""
    found = write_results(directory)
    run, grid, models = found.run, grid_table(found.run), models_table(found.run)
    correlations, notes = fit_campaign(Studies(run, grid, models), found.results)
    remove_fits(directory)
    save_correlations(correlations, directory / CORRELATIONS)
    if run.campaign.studies:
        write_csv(grid, directory / GRID)
    if run.campaign.model_studies:
        write_csv(models, directory / MODELS)
    if run.campaign.accuracy:
        write_csv(accuracy_table(run), directory / ACCURACY)
    if len(measured := measured_table(run)):
        write_csv(measured, directory / MEASURED)
    warnings, studied = [*_warnings(run), *_grid_warnings(grid)], grid if run.campaign.studies else None
    return Findings(
        run, found.results, studied, correlations, notes, warnings, measured if len(measured) else None
    )


def remove_fits(directory: Path) -> None:
    """Remove what was made of an earlier set of points, so that nobody takes it for this one's."""
    for name in (GRID, MODELS, ACCURACY, MEASURED, CORRELATIONS):
        (directory / name).unlink(missing_ok=True)
    ours = saved_files(directory / HEATING)
    with suppress(OSError):  # a user's own files in the folder stay
        for path in [path for path in (directory / HEATING).iterdir() if path.name in ours]:
            path.unlink()
        (directory / HEATING).rmdir()


def _grid_warnings(grid: pd.DataFrame) -> list[str]:
    main = grid[grid["quantity"].isin([ALPHA, "circulation_ratio"]) & (grid["note"] != "")]
    return [f"grid study of {row.quantity} at {row.point}: {row.note}" for row in main.itertuples()]


def _warnings(run: Run) -> list[str]:
    """The points' own, each once. Of a study's points, only that their numerics were changed."""
    listed = {point.id for point in run.points}
    notes = [(note, p.label) for p in run.points if p.result for note in p.result.warnings]
    notes += [
        (SAFER, f"{point}, of a study")
        for point, record in run.records.items()
        if point not in listed and record.attempts and record.attempts[-1].safe
    ]
    return [
        f"{labels[0] if len(labels) == 1 else f'{len(labels)} points'}: {warning}"
        for warning, labels in merged(notes).items()
    ]
