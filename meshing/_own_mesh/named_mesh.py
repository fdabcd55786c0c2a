"""What is taken from a mesh file of any format: first-order cells, and named groups of faces."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from furnacebase.nested import Key, grouped
from meshing._cells import Cells


@dataclass(frozen=True)
class NamedMesh:
    """Lengths are in the file's own unit. A group may hold faces that are not on the boundary."""

    points: np.ndarray
    cells: Cells
    groups: dict[str, np.ndarray]

    @property
    def size(self) -> int:
        return sum(map(len, self.cells.values()))

    def save(self, path: Path) -> None:
        arrays = {f"cells{corners}": nodes for corners, nodes in self.cells.items()}
        arrays |= {f"group{number}": faces for number, faces in enumerate(self.groups.values())}
        np.savez(path, points=self.points, names=np.array(list(self.groups), dtype=str), **arrays)  # type: ignore[arg-type]

    @classmethod
    def load(cls, path: Path) -> "NamedMesh":
        with np.load(path) as saved:
            cells = {int(key.removeprefix("cells")): saved[key] for key in saved if key.startswith("cells")}
            groups = {str(name): saved[f"group{number}"] for number, name in enumerate(saved["names"])}
            return cls(saved["points"], cells, groups)


def joined(blocks: Iterable[tuple[Key, np.ndarray]]) -> dict[Key, np.ndarray]:
    """The rows of all blocks that share a key. Empty blocks are left out."""
    found = grouped((key, rows) for key, rows in blocks if len(rows))
    return {key: np.concatenate(parts).astype(np.int64) for key, parts in found.items()}
