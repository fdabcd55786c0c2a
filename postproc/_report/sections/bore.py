"""Along a pipe's bore: α, its gain over the straight pipe, the swirl and the pressure."""

from collections.abc import Iterator

from furnacebase.output.charts import COLOURS, chart
from furnacebase.output.result import Plot, Series
from postproc._extract.duct_sections import NO_SWIRL
from postproc._report.blocks import Block, Figure, Heading
from postproc._report.sources import Sources
from postproc._report.words import heading, point_name, spread_over

_CAPTIONS = {
    "alpha_W_m2K": "α along the bore, averaged around it, on the local mixing-cup temperature.",
    "gain": "Local Nu over Gnielinski's for developed flow in a straight pipe, at the same flow.",
    "t_ref_C": "The mixing-cup temperature along the bore.",
    "pressure_Pa": "Mean static pressure above that at the bore's end.",
    "swirl_number": "Swirl number: angular momentum flux over axial momentum flux times the radius.",
    "pitch_m": "The spiral's pitch: how far the gas advances in one turn.",
}
_LABELS = {"t_ref_C": "Gas, °C", "gain": "Nu over Gnielinski's"}


def along_bore(sources: Sources) -> Iterator[Block]:
    """The first bore of each of a few points."""
    points = spread_over([solved for solved in sources.solved if solved.has("duct")], len(COLOURS) - 2)
    if not points:
        return
    yield Heading("Along the bore")
    tables = [next(iter(solved.table("duct").groupby("zone", sort=False)))[1] for solved in points]
    swirls = any(table["swirl_number"].abs().max() > NO_SWIRL for table in tables)
    for column, caption in _CAPTIONS.items():
        series = [
            Series(point_name(solved), table["axial_m"], table[column])
            for solved, table in zip(points, tables, strict=True)
        ]
        known = any(table[column].notna().any() for table in tables)
        if known and (swirls or column not in ("swirl_number", "pitch_m")):
            label = _LABELS.get(column) or heading(column)
            logarithmic = column in ("alpha_W_m2K", "gain", "pitch_m") and all(
                table[column].min() > 0 for table in tables
            )
            plot = Plot(column, "", "Axial position, m", label, series, log_y=logarithmic)
            alone = sources.at(points[0]) if len(points) == 1 else ""
            yield Figure(f"bore-{column}", f"{caption[:-1]}{alone}.", chart(plot))
