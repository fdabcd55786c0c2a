"""Which sections a report has, in their order."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from postproc._report.blocks import Block
from postproc._report.sections import (
    accuracy,
    calculation,
    convergence,
    fields,
    fire,
    fits,
    grid,
    jets,
    load,
    models,
    points,
    published,
    repeat,
    search,
    summary,
)
from postproc._report.sources import Sources
from postproc._report.words import counted


@dataclass(frozen=True)
class Contents:
    """Sections by their headings. A section that yields no block is left out."""

    title: str
    subtitle: str
    sections: Mapping[str, Iterable[Block]]


def campaign_contents(sources: Sources, *, paraview: bool) -> Contents:
    """The result and its uncertainty first, then the evidence, then what is needed to repeat it."""
    campaign = sources.run.campaign
    converged = sum(solved.converged for solved in sources.solved)
    subtitle = f"{campaign.kind} · {converged} of {counted(len(campaign.points), 'point')} converged"
    sections = {
        "Result": summary.result(sources),
        "Search": search.search(sources),
        "Fit": fits.fits(sources),
        "Correction for the mesh": accuracy.correction(sources),
        "Beside published figures": published.beside_published(sources),
        "Beside the test": fire.beside_measured(sources),
        "Heat balance": fire.heat_balance(sources),
        "Thermocouples": fire.thermocouples(sources),
        "Geometry and mesh": fields.geometry(sources),
        "Overview": fields.at_a_glance(sources),
        "Heat transfer on the load": load.heat_transfer(sources),
        "Flow": fields.flow(sources),
        "Jets and circulation": jets.circulation(sources),
        "Convergence": convergence.convergence(sources),
        "Grid study": grid.grid_study(sources),
        "Model study": models.model_study(sources),
        "Heating": calculation.heating(sources),
        "Failed and unconverged points": points.troubles(sources),
        "All points": points.all_points(sources),
        "Inputs and versions": repeat.to_repeat(sources, paraview=paraview),
    }
    return Contents(campaign.title or campaign.kind.replace("-", " ").capitalize(), subtitle, sections)


def saved_contents(directory: Path) -> Contents:
    """The report of one calculation, or of one case that `post` has read."""
    result = calculation.read_saved(directory)
    kind = str(result.summary.get("kind", ""))
    sections = {"Result": calculation.saved(result, ""), "The wall": load.saved_wall(directory)}
    return Contents(result.summary.get("title") or kind.replace("-", " ").capitalize(), kind, sections)
