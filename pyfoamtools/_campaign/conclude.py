"""The end of a campaign, which `postproc` carries out."""

from dataclasses import replace
from pathlib import Path

from furnacebase.contracts.run import REPORT, Run, label, write_campaign
from furnacebase.errors import InputError
from postproc.internal import accuracy_summary, heat, search_summary, write_fits, write_results
from pyfoamtools._campaign.plan import Plan
from pyfoamtools._campaign.result import RunResult
from pyfoamtools._campaign.work import explain


def tabulate(directory: Path) -> RunResult:
    """Write `results.csv` for a campaign that is not finished."""
    found = write_results(directory)
    return RunResult(directory, found.run.states, found.results)


def conclude(plan: Plan, directory: Path) -> RunResult:
    """Write the tables, the correlations and the heating calculation."""
    found, case = write_fits(directory), plan.case
    errors, notes, heating = _errors(found.run), [*plan.campaign.notes, *found.notes], None
    if case.keys.heating is not None and plan.swept:
        try:
            heating = heat(found.run, found.correlations, notes, source=case.source, base=case.base)
        except InputError as error:
            errors.append(f"no heating calculation: {error}")
            notes.append(f"There is no heating calculation: {error}")
    write_campaign(directory, plan.campaign.model_copy(update={"notes": notes}))
    accuracy, search = plan.accuracy, plan.search
    missed = [accuracy.outcome] if accuracy and accuracy.stopped_by not in (None, "target") else []
    if search and search.ended and not search.reached:
        (missed if search.best else errors).append(search.outcome)
    correlations = {correlation.name: correlation for correlation in found.correlations}
    warnings = [*missed, *notes, *found.warnings, *(heating.warnings if heating else ())]
    result = RunResult(
        directory, found.run.states, found.results, found.grid, correlations, heating, None, errors, warnings
    )
    return replace(
        result,
        measured=found.measured,
        accuracy=accuracy_summary(found.run),
        search=search_summary(found.run),
    )


def with_report(result: RunResult) -> RunResult:
    """Write the report and the ParaView files."""
    from postproc.internal import refresh

    try:
        made = refresh(result.directory)
    except Exception as error:
        return replace(result, errors=[*result.errors, f"no report: {explain(error, result.directory)}"])
    warnings = list(dict.fromkeys([*result.warnings, *made.warnings]))
    return replace(result, report=result.directory / REPORT, warnings=warnings)


def _errors(run: Run) -> list[str]:
    errors, values = [], run.campaign.values()
    for point, state in run.states.items():
        if state != "converged":
            result = run.records[point].result if point in run.records else None
            why = f"{state}: {result.message}" if result else "not finished; the same `run` continues it"
            if point in run.unreadable:
                why = f"unreadable, so it is left alone and is in no result: {run.unreadable[point]}"
            errors.append(f"{label(values[point]) or point}: {why}")
    return errors
