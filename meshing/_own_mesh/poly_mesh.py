"""A mesh in OpenFOAM's form, with cells of any shape.

A user's files are read by our own reader and written anew, so OpenFOAM never meets code in them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import render, write_lists
from furnacebase.foam.geometry import Cells, Polygons
from furnacebase.foam.lists import ranges


@dataclass(frozen=True)
class PolyMesh:
    """Lengths are in the file's own unit."""

    cells: Cells
    rows: dict[str, np.ndarray]
    """The faces of each patch."""

    @classmethod
    def read(cls, case: Path) -> "PolyMesh":
        source = FoamCase(case, decomposed=False)
        rows = {name: np.arange(p.start, p.start + p.size) for name, p in source.patches.items() if p.size}
        return cls(source.cells, rows)

    @property
    def points(self) -> np.ndarray:
        return self.cells.faces.points

    @property
    def size(self) -> int:
        return self.cells.count

    @property
    def volume(self) -> float:
        return self.cells.measures[1].sum()

    @cached_property
    def groups(self) -> dict[str, np.ndarray]:
        """Each patch's faces, as rows of nodes that are padded to one length."""
        faces = self.cells.faces
        corners = np.arange(faces.sizes[self.cells.neighbour < 0].max())
        return {
            name: np.where(
                corners < faces.sizes[rows, None],
                faces.labels.take(faces.offsets[rows, None] + corners, mode="clip"),
                -1,
            )
            for name, rows in self.rows.items()
        }

    def halved(self) -> "PolyMesh":
        """A cell at each corner of each cell, so a hexahedron gives eight. `refineMesh` mangles polyhedra."""
        cells, faces, stride = self.cells, self.cells.faces, len(self.points)
        corner, following = faces.labels, faces.following
        face = np.repeat(np.arange(len(faces)), faces.sizes)
        low, high = np.minimum(corner, following), np.maximum(corner, following)
        edges, edge = np.unique(low * stride + high, return_inverse=True)
        before = np.roll(edge, 1)
        before[faces.offsets[:-1]] = edge[faces.offsets[1:] - 1]
        middles = (self.points[edges // stride] + self.points[edges % stride]) / 2
        parts = [self.points, middles, faces.measures[0], cells.measures[0]]
        on_edge, on_face, in_cell, _ = np.cumsum(list(map(len, parts)))
        outer = np.column_stack([corner, on_edge + edge, on_face + face, on_edge + before])
        # Within a cell, each edge lies on two faces, which run along it in opposite directions.
        shared = np.flatnonzero(cells.neighbour[face] >= 0)
        rows = np.concatenate([np.arange(len(face)), shared])
        cell = np.concatenate([cells.owner[face], cells.neighbour[face[shared]]])
        rising = np.concatenate([corner < following, (corner > following)[shared]])
        order = np.lexsort((rising, edge[rows], cell))
        back, forth, within = rows[order[::2]], rows[order[1::2]], cell[order[::2]]
        inner = np.column_stack(
            [on_edge + edge[back], on_face + face[back], in_cell + within, on_face + face[forth]]
        )
        owner = np.concatenate([cells.owner[face] * stride + corner, within * stride + low[back]])
        neighbour = np.concatenate([cells.neighbour[face] * stride + corner, within * stride + high[back]])
        kept = np.unique(np.concatenate([owner, neighbour[neighbour >= 0]]))
        quads = Polygons(
            np.concatenate(parts), 4 * np.arange(len(owner) + 1), np.concatenate([outer, inner]).ravel()
        )
        finer = Cells(
            quads, kept.searchsorted(owner), np.where(neighbour < 0, -1, kept.searchsorted(neighbour))
        )
        return PolyMesh(
            finer, {name: ranges(faces.offsets[own], faces.sizes[own]) for name, own in self.rows.items()}
        )

    def write(self, folder: Path, points: np.ndarray, names: Mapping[str, str]) -> None:
        """With these points, and these names for the patches."""
        cells, inner = self.cells, np.flatnonzero(self.cells.neighbour >= 0)
        inner = inner[np.lexsort((cells.neighbour[inner], cells.owner[inner]))]
        order = np.concatenate([inner, *self.rows.values()])
        faces = cells.faces.take(order)
        folder.mkdir(parents=True, exist_ok=True)
        write_lists(folder / "points", "vectorField", points)
        write_lists(folder / "faces", "faceCompactList", faces.offsets, faces.labels)
        write_lists(folder / "owner", "labelList", cells.owner[order])
        write_lists(folder / "neighbour", "labelList", cells.neighbour[inner])
        starts = len(inner) + np.cumsum([0, *map(len, self.rows.values())])
        patches = "".join(
            f"{names[name]} {{ type patch; nFaces {len(rows)}; startFace {start}; }}\n"
            for (name, rows), start in zip(self.rows.items(), starts, strict=False)
        )
        header = render("boundary", {"FoamFile": {"class": "polyBoundaryMesh"}})
        (folder / "boundary").write_bytes(header + f"{len(self.rows)}\n(\n{patches})\n".encode())
