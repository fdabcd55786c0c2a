"""The grid study: how the answers depend on the mesh."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Drawing

from furnacebase.contracts.mesh import read_mesh
from furnacebase.contracts.run import case_directory, level_names
from furnacebase.output.charts import COLOURS, MUTED, legend, new_figure
from postproc._report.blocks import Block, Figure, Notes, Table, Text
from postproc._report.sources import Sources
from postproc._report.words import heading, in_words, readable

_THREE = (
    "three meshes (Celik et al. 2008). The grid convergence index, GCI, is the fine mesh's relative error "
    "bar; a sequence that oscillates or diverges gets none."
)
_MORE = (
    "{} meshes. GCI is the fine mesh's relative error bar, by the least-squares procedure of Eça and "
    "Hoekstra (2014); a sequence that diverges gets none."
)
_MOST_FIGURES = 4


def grid_study(sources: Sources) -> Iterator[Block]:
    if sources.grid is None or sources.grid.empty:
        return
    campaign = sources.run.campaign
    names = {entry.id: in_words(entry.values) for entry in campaign.points}
    grid = sources.grid.astype({"note": object}).fillna({"note": ""})
    grid = grid.assign(
        name=sources.grid["quantity"].str.partition(":")[0].map(heading), at=sources.grid["point"].map(names)
    )
    levels = level_names(max(len(study.levels) for study in campaign.studies))
    yield Text(
        f"One point of each geometry is solved on {_MORE.format(len(levels)) if levels[3:] else _THREE} "
        f"The campaign's other points are solved on the {campaign.studies[0].level} mesh."
    )
    notes = [note for note in grid["note"].unique() if note]
    yield Table("grid", "The grid study.", sources.grid, _shown(grid, levels, notes))
    meshes = [_meshes(row, levels) for row in grid.drop_duplicates("point").to_dict("records")]
    yield Notes([*meshes, *(f"Note {number}: {note}" for number, note in enumerate(notes, 1))])
    whole = grid[grid["zone"] == "all"].dropna(subset=[*levels, *_cells(levels)])
    whole = whole.sort_values("quantity", key=lambda names: names != "alpha_W_m2K", kind="stable")
    for number, row in enumerate(whole.head(_MOST_FIGURES).to_dict("records"), 1):
        dimensions = read_mesh(case_directory(sources.run.directory, row["point"])).dimensions
        caption = f"{row['name'].partition(',')[0]} against cell size{', at ' * bool(row['at'])}{row['at']}."
        yield Figure(f"grid-{number}", caption, _sequence(row, levels, dimensions))


def _cells(levels: list[str]) -> list[str]:
    return [f"cells_{level}" for level in levels]


def _meshes(row: dict[str, Any], levels: list[str]) -> str:
    cells = ", ".join(f"{row[key]:,.0f}" if row[key] > 0 else "unsolved" for key in _cells(levels))
    return f"Cells of the meshes{' at ' * bool(row['at'])}{row['at']}: {cells}."


def _shown(grid: pd.DataFrame, levels: list[str], notes: list[str]) -> pd.DataFrame:
    """Where there are several studies, each one's point stands on its first row."""
    columns = {
        "point": grid["at"].where(~grid["point"].duplicated() & (grid["point"].nunique() > 1)),
        "quantity": grid["name"],
        **grid[["zone", *levels, "order", "extrapolated", "gci", "behaviour"]],
        "note": [str(notes.index(note) + 1) if note else "" for note in grid["note"]],
    }
    return readable(pd.DataFrame(columns).round({"order": 2}))


def _sequence(row: dict[str, Any], levels: list[str], dimensions: int) -> Drawing:
    cells, values = (np.array([row[key] for key in keys], float) for keys in (_cells(levels), levels))
    sizes, fine, limit = (cells[-1] / cells) ** (1 / dimensions), row["fine"], row["extrapolated"]
    figure = new_figure(3.2)
    axes = figure.subplots()
    bounded = np.isfinite(row["gci"])
    label = "the meshes" if bounded else f"{row['behaviour']}: no error bar"
    axes.plot(sizes, values, "o", color=COLOURS[0], zorder=3, label=label)
    if len(levels) == 3 and np.isfinite(row["order"]):
        size = np.linspace(0, sizes[0], 60)
        curve = limit + (fine - limit) * size ** row["order"]
        axes.plot(size, curve, "--", color=MUTED, lw=1, label=f"order {row['order']:.2f}")
    else:
        axes.plot(sizes, values, ":", color=MUTED)
    if bounded:
        axes.plot(0, limit, "s", color=COLOURS[1], clip_on=False, zorder=3, label="extrapolated")
        axes.errorbar(1, fine, abs(fine) * row["gci"], fmt="none", color=COLOURS[0], capsize=4, label="GCI")
    axes.set(xlabel="Cell size over the fine mesh's", ylabel=row["name"], xlim=(0, 1.08 * sizes.max()))
    legend(axes)
    return figure
