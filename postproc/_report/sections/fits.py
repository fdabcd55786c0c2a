"""The fits, with their points, bands and residuals."""

from collections.abc import Iterator

import pandas as pd

from furnacebase.contracts.correlation import Correlation
from furnacebase.nested import grouped
from postproc._campaign.tables import CORRECTION
from postproc._fit.describe import leading
from postproc._fit.intervals import residuals
from postproc._fit.plot import MAX_CURVES, fit_figure
from postproc._report.blocks import Block, Figure, Table, Text
from postproc._report.sources import Sources
from postproc._report.words import in_words, subject

_MOST_FIGURES = 5
_COLUMNS = ("point", "Re", "Pr", "Nu_raw", "Nu", "Nu_fit", "Nu_ci95_low", "Nu_ci95_high", "residual")


def fits(sources: Sources) -> Iterator[Block]:
    correlations = [correlation for correlation in sources.correlations if correlation.points]
    if not correlations:
        return
    first = leading(correlations)
    corrected = ", each corrected for the mesh" * (CORRECTION in first.points[0])
    yield Text(f"Least squares on the logarithms, through the converged points only{corrected}.")
    bands = ", with its 95 % confidence and prediction bands" if first.dof else ""
    yield Figure(
        "fit", f"The fit for {subject(first)}{bands}.", fit_figure([first], _left_out(sources, first))
    )
    for number, family in enumerate([f for f in _families(correlations) if f != [first]][:_MOST_FIGURES], 2):
        zones = {correlation.zone for correlation in family}
        labels = [in_words(c.group) if len(zones) == 1 else subject(c) for c in family]
        caption = f"The fit{'s' * (len(family) > 1)} for {'; '.join(map(subject, family))}."
        yield Figure(f"fit-{number}", caption, fit_figure(family, labels=labels))
    frames = {c.name: residuals(c).filter(_COLUMNS) for c in correlations}
    frame = pd.concat(frames, names=["correlation", None]).reset_index(0)
    yield Table("residuals", "Each fitted point beside its correlation.", frame, folded=True)


def _families(correlations: list[Correlation]) -> list[list[Correlation]]:
    """Those that share a figure: the groups of one zone, or the zones that have no groups."""
    families = grouped(((c.zone if c.group else "", *c.factors), c) for c in correlations).values()
    return [family[i : i + MAX_CURVES] for family in families for i in range(0, len(family), MAX_CURVES)]


def _left_out(sources: Sources, correlation: Correlation) -> pd.DataFrame:
    """The unconverged points that would have entered this fit."""
    swept = {point.id for point in sources.run.swept}
    rows = [
        zone.model_dump(include={"Re", "Pr", "Nu"})
        for solved in sources.solved
        if not solved.converged
        and solved.point.id in swept
        and all(solved.point.values.get(key, value) == value for key, value in correlation.group.items())
        for zone in solved.result.zones
        if zone.zone == correlation.zone and zone.Nu > 0
    ]
    return pd.DataFrame(rows)
