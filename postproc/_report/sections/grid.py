"""The grid study: how the answers depend on the mesh."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Drawing

from furnacebase.contracts.mesh import read_mesh
from furnacebase.contracts.run import LEVELS, case_directory
from furnacebase.output.charts import COLOURS, MUTED, legend, new_figure
from postproc._report.blocks import Block, Figure, Notes, Table, Text
from postproc._report.sources import Sources
from postproc._report.words import heading, in_words, readable

_CELLS = [f"cells_{level}" for level in LEVELS]
_MOST_FIGURES = 4


def grid_study(sources: Sources) -> Iterator[Block]:
    if sources.grid is None or sources.grid.empty:
        return
    campaign = sources.run.campaign
    names = {entry.id: in_words(entry.values) for entry in campaign.points}
    grid = sources.grid.fillna({"note": ""}).assign(
        name=sources.grid["quantity"].str.partition(":")[0].map(heading), at=sources.grid["point"].map(names)
    )
    yield Text(
        "One point of each geometry is solved on three meshes (Celik et al. 2008). The grid convergence "
        "index, GCI, is the fine mesh's relative error bar; a sequence that oscillates or diverges gets "
        f"none. The campaign's other points are solved on the {campaign.studies[0].level} mesh."
    )
    notes = [note for note in grid["note"].unique() if note]
    yield Table("grid", "The grid study.", sources.grid, _shown(grid, notes))
    meshes = [_meshes(row) for row in grid.drop_duplicates("point").to_dict("records")]
    yield Notes([*meshes, *(f"Note {number}: {note}" for number, note in enumerate(notes, 1))])
    whole = grid[grid["zone"] == "all"].dropna(subset=[*LEVELS, *_CELLS])
    whole = whole.sort_values("quantity", key=lambda names: names != "alpha_W_m2K", kind="stable")
    for number, row in enumerate(whole.head(_MOST_FIGURES).to_dict("records"), 1):
        dimensions = read_mesh(case_directory(sources.run.directory, row["point"])).dimensions
        caption = f"{row['name'].partition(',')[0]} against cell size{', at ' * bool(row['at'])}{row['at']}."
        yield Figure(f"grid-{number}", caption, _sequence(row, dimensions))


def _meshes(row: dict[str, Any]) -> str:
    cells = ", ".join(f"{row[key]:,.0f}" if row[key] > 0 else "unsolved" for key in _CELLS)
    return f"Cells of the three meshes{' at ' * bool(row['at'])}{row['at']}: {cells}."


def _shown(grid: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Where there are several studies, each one's point stands on its first row."""
    columns = {
        "point": grid["at"].where(~grid["point"].duplicated() & (grid["point"].nunique() > 1)),
        "quantity": grid["name"],
        **grid[["zone", *LEVELS, "order", "extrapolated", "gci", "behaviour"]],
        "note": [str(notes.index(note) + 1) if note else "" for note in grid["note"]],
    }
    return readable(pd.DataFrame(columns).round({"order": 2}))


def _sequence(row: dict[str, Any], dimensions: int) -> Drawing:
    cells, values = (np.array([row[key] for key in keys], float) for keys in (_CELLS, LEVELS))
    sizes, fine, limit = (cells[-1] / cells) ** (1 / dimensions), row["fine"], row["extrapolated"]
    figure = new_figure(3.2)
    axes = figure.subplots()
    axes.plot(sizes, values, "o", color=COLOURS[0], zorder=3, label="the three meshes")
    if np.isfinite(row["gci"] + row["order"]):
        size = np.linspace(0, sizes[0], 60)
        curve = limit + (fine - limit) * size ** row["order"]
        axes.plot(size, curve, "--", color=MUTED, lw=1, label=f"order {row['order']:.2f}")
        axes.plot(0, limit, "s", color=COLOURS[1], clip_on=False, zorder=3, label="extrapolated")
        axes.errorbar(1, fine, abs(fine) * row["gci"], fmt="none", color=COLOURS[0], capsize=4, label="GCI")
    else:
        axes.plot(sizes, values, ":", color=MUTED, label=f"{row['behaviour']}: no error bar")
    axes.set(xlabel="Cell size over the fine mesh's", ylabel=row["name"], xlim=(0, 1.08 * sizes.max()))
    legend(axes)
    return figure
