"""What is taken from a mesh file of any format: first-order cells, and named groups of faces."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from furnacebase.nested import Key, grouped
from meshing._cells import Cells, cell_volumes


@dataclass(frozen=True)
class NamedMesh:
    """Lengths are in the file's own unit. A group may hold faces that are not on the boundary."""

    points: np.ndarray
    cells: Cells
    groups: dict[str, np.ndarray]

    @property
    def size(self) -> int:
        return sum(map(len, self.cells.values()))

    @cached_property
    def volume(self) -> float:
        return sum(np.abs(cell_volumes(self.points, nodes)).sum() for nodes in self.cells.values())


def joined(blocks: Iterable[tuple[Key, np.ndarray]]) -> dict[Key, np.ndarray]:
    """The rows of all blocks that share a key. Empty blocks are left out."""
    found = grouped((key, rows) for key, rows in blocks if len(rows))
    return {key: np.concatenate(parts).astype(np.int64) for key, parts in found.items()}
