"""A search: its best design, its points, and the surrogate that they give."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Drawing

from furnacebase.contracts.search import Search, Searched
from furnacebase.output.cells import rounded
from furnacebase.output.charts import COLOURS, INK, MUTED, colour_bar, legend, new_figure
from postproc._campaign.outcomes import search_summary
from postproc._report.blocks import Block, Facts, Figure, Table, Text
from postproc._report.sources import Sources
from postproc._report.words import heading, in_words

if TYPE_CHECKING:
    from postproc._campaign.surrogate import Surrogate

_MOST_COLUMNS = 4
_BEST = {"marker": "*", "ms": 15, "color": COLOURS[1], "mec": "white", "ls": "", "label": "best, solved"}
_ON_TOP = {"zorder": 4, "clip_on": False}


def search(sources: Sources) -> Iterator[Block]:
    state, summary = sources.run.campaign.search, search_summary(sources.run)
    if state is None or summary is None:
        return
    asked, best = state.asked, state.winner
    facts = {"Aim": _aim(asked), "Limits": _limits(asked), "Seed": str(asked.seed)}
    if best and best.figures:
        solved = {heading(column): rounded(value) for column, value in best.figures.items()}
        yield Facts(solved | {"Point": best.id} | facts, f"Best design: {in_words(best.design)}")
    else:
        yield Facts(facts)
    if sum(trial.figures is not None for trial in state.trials) > len(asked.vary):
        yield from _surrogate(state)
    yield Table(
        "search", "Every design, in the order in which it was chosen.", pd.DataFrame(summary["points"])
    )


def _aim(asked: Search) -> str:
    if asked.target:
        return "; ".join(f"{column} = {value:g}" for column, value in asked.target.items())
    return f"the {'largest' if asked.maximise else 'smallest'} {asked.aims[0]}"


def _limits(asked: Search) -> str:
    return "; ".join(
        f"{column} {sign} {bound:g}"
        for column, limit in asked.limits.items()
        for sign, bound in (("≥", limit.min), ("≤", limit.max))
        if bound is not None
    )


def _surrogate(state: Searched) -> Iterator[Block]:
    from postproc._campaign.surrogate import Surrogate

    model, asked = Surrogate(state.asked, state.trials), state.asked
    centre = state.winner or next(trial for trial in reversed(state.trials) if trial.figures)
    yield Text(
        "The best design is a solved point. The surrogate, a Gaussian process of each result, only chose the "
        "points; away from them it is a guess. All its figures are those of the search's mesh."
    )
    if len(asked.vary) == 2:
        caption = (
            f"The surrogate's {asked.aims[0]}."
            + " It expects the hatched designs to pass a limit." * bool(asked.limits)
        )
        yield Figure("search-map", caption, _map(state, model))
    caption = "The surrogate along each key, with its 95 % band. Dashed lines are targets and limits."
    if len(asked.vary) > 1:
        caption += (
            f" The other keys are held as in {in_words(centre.design)}, so other points lie off the curves."
        )
    yield Figure("search", caption, _sections(state, model, model.scaled([centre.design])))


def _sections(state: Searched, model: "Surrogate", centre: np.ndarray) -> Drawing:
    asked, columns = state.asked, state.asked.columns[:_MOST_COLUMNS]
    figure = new_figure(1.2 + 2.1 * len(columns), wide=len(asked.vary) > 1)
    grid = figure.subplots(len(columns), len(asked.vary), sharex="col", sharey="row", squeeze=False)
    solved = pd.DataFrame([trial.design | trial.figures for trial in state.trials if trial.figures])
    for index, (key, (low, high)) in enumerate(asked.vary.items()):
        places, x = centre.repeat(60, axis=0), np.linspace(low, high, 60)
        places[:, index] = np.linspace(0, 1, 60)
        for axes, column in zip(grid[:, index], columns, strict=True):
            lower, middle, upper = model.band(column, places)
            axes.fill_between(x, lower, upper, color=COLOURS[0], alpha=0.18, lw=0)
            axes.plot(x, middle, color=COLOURS[0], label="surrogate")
            axes.plot(solved[key], solved[column], "o", color=INK, ms=4, label="solved", **_ON_TOP)
            _marks(axes, state, key, column)
            axes.set(xlabel=heading(key), ylabel=heading(column))
            axes.label_outer()
    legend(grid[0, 0])
    return figure


def _marks(axes: Any, state: Searched, key: str, column: str) -> None:
    limit, best = state.asked.limits.get(column), state.winner
    for level in [(state.asked.target or {}).get(column), *((limit.min, limit.max) if limit else ())]:
        if level is not None:
            axes.axhline(level, color=MUTED, ls="--", lw=1)
    if lost := [trial.design[key] for trial in state.trials if not trial.figures]:
        where = {"transform": axes.get_xaxis_transform(), "label": "no converged result"}
        axes.plot(lost, [0] * len(lost), "x", color=COLOURS[1], **where, **_ON_TOP)
    if best and best.figures:
        axes.plot(best.design[key], best.figures[column], **_BEST, **_ON_TOP)


def _map(state: Searched, model: "Surrogate") -> Drawing:
    asked, (across, up) = state.asked, state.asked.vary
    shares = np.meshgrid(*[np.linspace(0, 1, 50)] * 2)
    x, y = (
        low + (high - low) * share for (low, high), share in zip(asked.vary.values(), shares, strict=True)
    )
    places = np.column_stack([share.ravel() for share in shares])
    predicted = {column: model.band(column, places)[1].reshape(x.shape) for column in asked.columns}
    figure, values = new_figure(4.2), predicted[asked.aims[0]]
    axes = figure.subplots()
    colour_bar(
        axes, axes.contourf(x, y, values, 12, cmap="YlGnBu_r", alpha=0.8), values, heading(asked.aims[0])
    )
    if (outside := np.asarray(asked.excess(predicted))).any():
        axes.contourf(x, y, outside, [1e-9, np.inf], colors="none", hatches=["//"])
    for converged, mark, label in ((True, "o", "solved"), (False, "X", "no converged result")):
        designs = [trial.design for trial in state.trials if bool(trial.figures) == converged]
        if designs:
            points = [[design[key] for design in designs] for key in (across, up)]
            axes.plot(*points, mark, color=INK, mec="white", ms=7, label=label, **_ON_TOP)
    if best := state.winner:
        axes.plot(best.design[across], best.design[up], **_BEST, **_ON_TOP)
    axes.set(xlabel=heading(across), ylabel=heading(up))
    axes.grid(False)
    legend(axes)
    return figure
