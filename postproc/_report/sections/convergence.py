"""Whether the answers have settled with the iterations."""

from collections.abc import Iterator

import pandas as pd

from furnacebase.contracts.point import AVERAGED
from furnacebase.output.charts import chart
from furnacebase.output.result import Plot, Series
from postproc._report.blocks import Block, Figure, Text
from postproc._report.sources import Sources
from postproc._report.words import counted, heading, point_name, spread_over

_MOST_CURVES = 6
_RULE = (
    "A point is converged when α and the circulation ratio have stopped drifting and its balances of energy "
    "and mass are closed. Its results are means over the last window of iterations. A point that starts from "
    "a solved neighbour needs fewer iterations."
)
_OWN_RULE = (
    "A point is converged when its α and its heat rate have stopped drifting: over the last window of "
    "iterations, or over the later half of a transient run. Its results are those of its last time."
)
_AVERAGES = (
    "{} did not settle, but swung about a steady mean, and converged by the average over the later half of "
    "the run. The interval of that average allows for correlated samples. Pictures and profiles show the "
    "last iteration alone."
)
_BALANCES = {"energy": "the load's heat", "mass": "the inflow"}


def convergence(sources: Sources) -> Iterator[Block]:
    known = [solved for solved in sources.solved if solved.has("history")]
    if not known:
        return
    converged = [solved for solved in known if solved.converged]
    points = spread_over(
        [solved for solved in known if not solved.converged], max(3, _MOST_CURVES - len(converged))
    )
    points = spread_over(converged, _MOST_CURVES - len(points)) + points
    rule = _OWN_RULE if known[0].result.method else _RULE
    yield Text(rule + f" The charts show {len(points)} of {len(known)} points." * (len(points) < len(known)))
    if averaged := [solved for solved in converged if AVERAGED in solved.result.extras]:
        yield Text(_AVERAGES.format(counted(len(averaged), "point")))
    histories = {point_name(solved): solved.table("history") for solved in points}
    series = [Series(name, h["iteration"], h["alpha_W_m2K"]) for name, h in histories.items()]
    plot = Plot("alpha", "", "Iteration", heading("alpha_W_m2K"), series)
    yield Figure("convergence-alpha", "The load's mean α as the solver iterates.", chart(plot))
    for balance, whole in _BALANCES.items() if rule is _RULE else ():
        caption = f"The {balance} imbalance, as a share of {whole}."
        yield Figure(f"convergence-{balance}", caption, chart(_imbalance(histories, f"{balance}_imbalance")))
    solved = sources.featured[0]
    if (plot := _residuals(solved.table("history"))).series:
        yield Figure("convergence-residuals", f"The equations' residuals{sources.at(solved)}.", chart(plot))


def _imbalance(histories: dict[str, pd.DataFrame], column: str) -> Plot:
    series = [
        Series(name, h["iteration"], (100 * h[column].abs()).clip(1e-7)) for name, h in histories.items()
    ]
    return Plot(column, "", "Iteration", f"{heading(column)}, %", series, log_y=True)


def _residuals(history: pd.DataFrame) -> Plot:
    series = [
        Series(name.removeprefix("residual_"), history["iteration"], values.where(values > 0))
        for name, values in history.filter(like="residual_").items()
        if values.max() > 0
    ]
    return Plot("residuals", "", "Iteration", "Initial residual", series, log_y=True)
