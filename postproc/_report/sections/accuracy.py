"""What `accuracy` did: the finer meshes, the correction across the sweep, and the band that is left."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure as Drawing

from furnacebase.contracts.accuracy import Accuracy
from furnacebase.contracts.point import ALPHA, WHOLE_LOAD
from furnacebase.output.cells import percent
from furnacebase.output.charts import COLOURS, legend, log_scale, new_figure
from postproc._campaign.tables import CORRECTION, accuracy_table, results_table
from postproc._fit.describe import span
from postproc._report.blocks import Block, Figure, Table, Text
from postproc._report.sources import Sources
from postproc._report.words import in_words, readable

_SHOWN = ["point", "role", "resolution", "cells", "status", "Re", "Nu", ALPHA, "Nu_ratio", "core_seconds"]


def correction(sources: Sources) -> Iterator[Block]:
    run, accuracy = sources.run, sources.run.campaign.accuracy
    if accuracy is None or (table := accuracy_table(run)).empty:
        return
    yield Text(
        "The anchor is a point of the sweep that is solved on ever finer meshes. Where these converge, each "
        "zone is corrected to their limit, and else to the finest. Checks at the ends of each swept key show "
        "how the correction varies. The band holds the anchor's error, that variation, and the solver's "
        "tolerance. Only Nu and α are corrected."
    )
    names = {entry.id: in_words(entry.values) or entry.id for entry in run.campaign.points}
    whole = table[table["zone"] == WHOLE_LOAD]
    if any(accuracy.corrections.values()):
        results = results_table(run).dropna(subset=CORRECTION)
        yield Table("corrections", "Each zone's correction, and the band that is left.", _zones(accuracy))
        caption = (
            "The whole load's Nu over that on the sweep's mesh: against the cell size, and across the sweep."
        )
        ratios = whole.dropna(subset="Nu_ratio")
        yield Figure("accuracy", caption, _drawing(ratios, results[results["zone"] == WHOLE_LOAD], names))
    shown = readable(whole.assign(point=whole["point"].map(names))[_SHOWN])
    yield Table("accuracy", "The refined points, for the whole load, as they were solved.", table, shown)


def _zones(accuracy: Accuracy) -> pd.DataFrame:
    rows = [
        {"zone": z, **each.model_dump()}
        for zones in accuracy.corrections.values()
        for z, each in zones.items()
    ]
    return pd.DataFrame(
        {
            "zone": zone,
            "factor": span(found["factor"].min(), found["factor"].max()),
            "band, ±": "unknown"
            if found["uncertainty"].isna().any()
            else percent(found["uncertainty"].max()),
            "the finest meshes are": ", ".join(found["behaviour"].unique()),
        }
        for zone, found in pd.DataFrame(rows).groupby("zone", sort=False)
    )


def _drawing(ratios: pd.DataFrame, results: pd.DataFrame, names: dict[str, str]) -> Drawing:
    figure = new_figure(3.8, wide=True)
    left, right = figure.subplots(1, 2, sharey=True)
    results = results.assign(band=results[CORRECTION] * results["grid_uncertainty"].astype(float).fillna(0))
    bars = {"fmt": "s", "capsize": 3, "ms": 4, "clip_on": False}
    for (point, rows), colour in zip(ratios.groupby("point", sort=False), COLOURS[:-1], strict=False):
        anchor, sizes = rows["role"].iloc[0] == "anchor", rows["resolution"].min() / rows["resolution"]
        left.plot(
            sizes, rows["Nu_ratio"], "o-" if anchor else "o:", color=colour, label=f" {names[str(point)]}"
        )
        right.plot(rows["Re"][1:], rows["Nu_ratio"][1:], "o", color=colour, zorder=3)
        own = results[(results["point"] == point) & anchor]
        left.errorbar([0] * len(own), own[CORRECTION], own["band"], color=COLOURS[-1], **bars)
    right.errorbar(results["Re"], results[CORRECTION], results["band"], color=COLOURS[-1], **bars)
    left.plot([], [], "s", color=COLOURS[-1], ms=4, label="correction and band")
    left.set(xlabel="Cell size over the sweep's", ylabel="Nu over the sweep's", xlim=(-0.04, 1.04))
    right.set(xlabel="Re")
    log_scale(right, "x")
    legend(left)
    return figure
