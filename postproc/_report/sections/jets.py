"""Each jet's circulation ratio and the decay of its velocity."""

from collections.abc import Iterator

import pandas as pd

from furnacebase.output.charts import COLOURS, chart
from furnacebase.output.result import Plot, Series
from postproc._campaign.solved import Solved
from postproc._report.blocks import Block, Figure, Table, Text
from postproc._report.sources import Sources
from postproc._report.words import spread_over

_ALONG = "Distance along the jet, m"
_DEFINITION = (
    "The circulation ratio is the mass flow inside the connected contour of {threshold:g} times a jet's peak "
    "velocity, on sections normal to its own curved axis, over its nozzle's flow, averaged along it. The "
    "figure depends on this definition, so two wider ones stand beside it: the section ratio counts all the "
    "forward flow that is connected with the jet, and the meridional ratio, where there are tiers, the net "
    "flow through the tier's whole meridional section."
)
_MERGED = " A jet has merged where its contour holds nine tenths of the section's flow."
_GREY = len(COLOURS) - 1


def circulation(sources: Sources) -> Iterator[Block]:
    points = [solved for solved in sources.featured if solved.result.jets]
    if not points:
        return
    threshold = points[0].record.inputs["circulation"]["threshold"]
    yield Text(_DEFINITION.format(threshold=threshold))
    for solved in points:
        suffix, at, table = sources.suffix(solved), sources.at(solved), solved.table("jets")
        caption = f"Circulation ratio along the jets{at}."
        yield Figure(
            f"circulation{suffix}", caption, chart(_profiles(solved, table, "ratio", "Circulation ratio"))
        )
        decay = _profiles(solved, table, "peak_velocity_m_s", "Peak velocity, m/s")
        yield Figure(f"jet-decay{suffix}", f"The jets' peak velocity{at}.", chart(decay))
        averages = _averages(solved)
        caption = f"Each jet's averages{at}." + _MERGED * bool(averages["merged_at_m"].notna().any())
        yield Table(f"circulation{suffix}", caption, averages)


def _profiles(solved: Solved, table: pd.DataFrame, column: str, label: str) -> Plot:
    """The jets that a paper names, or else a few, over the range of all."""
    jets = dict(list(table.groupby("jet", sort=False)))
    published = _published(solved)
    names = [name for name in jets if name in published] or spread_over(list(jets), 5)
    series = [Series(f"jet {name}", jets[name]["distance_m"], jets[name][column]) for name in names]
    if len(names) < len(jets):
        stations = table.groupby(table["distance_m"].round(6))[column]
        low, high = stations.min(), stations.max()
        series.append(Series(f"all {len(jets)} jets", low.index, low, "band", high, _GREY))
    if column == "ratio" and "all" in published:
        ends, value = [0, table["distance_m"].max()], published["all"]
        series.append(Series(f"published mean, {value:g}", ends, [value] * 2, "dashed", colour=_GREY))
    return Plot(column, "", _ALONG, label, series)


def _averages(solved: Solved) -> pd.DataFrame:
    """The ratio is the mean over the last window, as in the results; the others are the last iteration's."""
    table = solved.table("circulation").drop(columns="threshold")
    table["ratio"] = table["jet"].map(solved.result.jets)
    mean = table.filter(like="ratio").mean().to_dict() | {"jet": "mean"}
    table.insert(2, "published", table["jet"].map(_published(solved)))
    table = pd.DataFrame([*table.to_dict("records"), mean])
    return table.rename(columns={"ratio": "circulation_ratio", "length_m": "averaged_over_m"})


def _published(solved: Solved) -> dict[str, float]:
    return {f.where: f.value for f in solved.mesh.published if f.quantity == "circulation_ratio"}
