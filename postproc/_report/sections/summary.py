"""The head of the report: the correlation, where it holds, how sure it is, and what to beware of."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from furnacebase.contracts.correlation import Correlation, parameter_intervals
from furnacebase.contracts.mesh import BuiltMesh
from furnacebase.contracts.point import WHOLE_LOAD
from furnacebase.nested import grouped
from furnacebase.output.cells import percent, rounded
from postproc._campaign.solved import Solved
from postproc._campaign.studies import Studies
from postproc._campaign.warnings import merged
from postproc._fit.describe import (
    circulation,
    coefficients,
    defined,
    errors,
    fit_uncertainty,
    formula,
    leading,
    overview,
    span,
    unknown_model,
)
from postproc._report.blocks import Block, Facts, Notes, Table, Text
from postproc._report.sections import fire
from postproc._report.sources import Sources
from postproc._report.words import counted, heading, in_words, model_name, point_name, sentence, subject

_MOST_NOTES = 8
_FEW_CELLS = 20_000


def result(sources: Sources) -> Iterator[Block]:
    correlations, campaign = sources.correlations, sources.run.campaign
    yield from (
        Text(state.outcome) for state in (campaign.search, campaign.accuracy) if state and state.outcome
    )
    if correlations:
        yield _correlation(leading(correlations), sources)
    elif sources.featured:
        yield _point(sources.featured[0], sources)
    cautions = [*_states(sources), *_mesh_cautions(sources), *sources.run.campaign.notes, *_warnings(sources)]
    yield Notes(cautions, caution=True)
    if correlations:
        caption = (
            "Every correlation, Nu = C·Reⁿ·Prᵐ times any further factors. Intervals are 95 %. "
            "Fit is the widest confidence band at any point, Grid what is left of the mesh's error, "
            "and Model the spread of the model study."
        )
        yield Table("correlations", caption, coefficients(correlations), overview(correlations))
        yield Notes(_notes(correlations))


def _correlation(correlation: Correlation, sources: Sources) -> Facts:
    intervals = parameter_intervals(correlation).items()
    definitions, grid = correlation.definitions, correlation.grid_uncertainty
    fit = percent(fit_uncertainty(correlation))
    scatter = f"; a point left out is missed by {percent(correlation.leave_one_out)} (RMS)"
    facts = {
        "Circulation ratio": circulation(correlation),
        "How sure it is": errors(correlation),
        "Calibration": correlation.origin.get("calibration", ""),
        "Holds for": subject(correlation),
        "Range": "; ".join(f"{name} {span(*ends)}" for name, ends in correlation.range.items()),
        "95 % intervals": "; ".join(f"{name} {low:.4g} to {high:.4g}" for name, (low, high) in intervals),
        "Uncertainty of the fit": (
            f"±{fit} of Nu at most over its {counted(len(correlation.points), 'point')} (95 % confidence)"
            + scatter * (correlation.leave_one_out is not None)
            if fit
            else "unknown: too few points"
        ),
        "Fit and mesh together": _combined(correlation) if fit and grid is not None else "",
        "Velocity in Re": definitions.velocity,
        "Length in Re and Nu": defined(correlation.length_m, "m", definitions.length),
        "Temperatures": definitions.temperature,
        "Model": _model(sources.solved),
    }
    return Facts(facts, formula(correlation))


def _combined(correlation: Correlation) -> str:
    widest = max(correlation.uncertainty(row["Re"], row["Pr"], row) or 0.0 for row in correlation.points)
    return f"±{percent(widest)} of Nu, added in quadrature"


def _point(solved: Solved, sources: Sources) -> Facts:
    load, outcome = solved.result.zones[0], solved.result
    facts = {
        **fire.facts(solved),
        "How sure it is": _point_errors(solved, sources),
        "Calibration": solved.mesh.calibration,
        "Point": f"{in_words(solved.point.values) or solved.point.id}: {outcome.status}",
        "Scatter of α": f"{rounded(load.alpha_scatter_W_m2K, 2)} W/m²K over the iterations that are averaged",
        "Re, Pr, Nu": "; ".join(rounded(x) or "unknown" for x in (load.Re, load.Pr, load.Nu)),
        "Velocity in Re": defined(load.velocity_m_s, "m/s", solved.mesh.velocity_definition) * (load.Re > 0),
        "Length in Re and Nu": defined(load.length_m, "m", solved.mesh.length_definition),
        "Heat into the load": f"{rounded(load.heat_rate_W)} W",
        "Energy imbalance": percent(outcome.energy_imbalance),
        "Circulation ratio": rounded(outcome.circulation_ratio, 3),
        **{heading(name): rounded(value) for name, value in fire.further_figures(load).items()},
        "Model": _model([solved]),
    }
    headline = f"α = {rounded(load.alpha_W_m2K, 3)} W/m²K"
    if solved.firing:
        headline = f"q = {rounded(load.extras['heat_flux_W_m2'], 3)} W/m², convective {headline}"
    return Facts(facts, headline + " (unconverged)" * (not solved.converged))


def _point_errors(solved: Solved, sources: Sources) -> str:
    if solved.record.inputs["model"]["turbulence"] == "laminar":
        return ""
    spread, _ = Studies(sources.run, pd.DataFrame(), sources.models).of_model([solved.point], WHOLE_LOAD)
    if spread is None:
        return f"No other turbulence model has been compared. {unknown_model(sources.run.campaign.kind)}"
    return f"Another turbulence model moves α by up to {percent(spread)}."


def _model(points: list[Solved]) -> str:
    if methods := dict.fromkeys(filter(None, (solved.result.method for solved in points))):
        return "; ".join(methods)
    models = dict.fromkeys(model_name(solved.record.inputs["model"]["turbulence"]) for solved in points)
    if list(models) in ([], ["laminar"]):
        return "steady laminar flow" if models else ""
    pulsed = [bool(solved.record.inputs.get("burners", {}).get("duty")) for solved in points]
    times = ["steady"] * (not all(pulsed)) + ["unsteady"] * any(pulsed)
    return f"{' and '.join(times)} RANS, {' and '.join(models)}"


def _states(sources: Sources) -> Iterator[str]:
    states = Counter(point.record.state if point.record else "waiting" for point in sources.run.points)
    total = counted(len(sources.run.points), "point")
    if states["failed"]:
        yield f"{states['failed']} of {total} failed."
    if states["unconverged"]:
        yield f"{states['unconverged']} of {total} did not converge: marked wherever shown, and in no fit."
    if unfinished := states["waiting"] + states["running"] + states["interrupted"]:
        yield f"The campaign is unfinished, with {unfinished} of {total} to solve; `run` resumes it."


def _mesh_cautions(sources: Sources) -> Iterator[str]:
    if sources.run.campaign.accuracy:
        return
    if coarse := [solved.mesh for solved in sources.representatives if _is_coarse(solved.mesh)]:
        pairs = [(mesh.resolution, mesh.quality.cells) for mesh in coarse]
        resolution, cells = (span(min(values), max(values)) for values in zip(*pairs, strict=True))
        yield (
            f"The mesh is coarse: {cells} cells, at `mesh.resolution` = {resolution}. "
            "α can change much on a finer one."
        )
    if sources.grid is not None and (lacking := sources.grid["gci"].isna().sum()):
        yield f"The grid study gives no error bar for {lacking} of its {counted(len(sources.grid), 'row')}."
    if sources.grid is None and sources.solved:
        yield "Without a grid study the mesh's error is unknown. Set `grid_study = true` before publishing."


def _is_coarse(mesh: BuiltMesh) -> bool:
    """Below the default resolution, or a user's own mesh of few cells."""
    return mesh.resolution < 1 or (mesh.dimensions == 3 and mesh.quality.cells < _FEW_CELLS)


def _warnings(sources: Sources) -> list[str]:
    """The points' warnings, each once."""
    holders = merged((note, solved) for solved in sources.solved for note in solved.result.warnings)
    notes = []
    for warning, points in holders.items():
        where = point_name(points[0]) if len(points) == 1 else counted(len(points), "point")
        notes.append(sentence(warning if len(points) == len(sources.solved) else f"At {where}: {warning}"))
    rest = len(notes) - _MOST_NOTES
    return notes[:_MOST_NOTES] + [f"{rest} more warnings stand under All points."] * (rest > 0)


def _notes(correlations: list[Correlation]) -> list[str]:
    holders = grouped((note, correlation.name) for correlation in correlations for note in correlation.notes)
    notes = [
        n if len(names) == len(correlations) else f"{'; '.join(names)}: {n}" for n, names in holders.items()
    ]
    rest = len(notes) - 2 * _MOST_NOTES
    return notes[: 2 * _MOST_NOTES] + [f"{rest} more notes stand in the table's CSV file."] * (rest > 0)
