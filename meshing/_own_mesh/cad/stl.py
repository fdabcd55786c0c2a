"""STL files, text or binary, as triangles that share their corners."""

import re
from pathlib import Path

import numpy as np

from meshing._cells import pieces_of
from meshing._own_mesh.encoding import as_utf8

RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
HEADER = 84
MAX_TRIANGLES = 500_000
WELD = 2e-6
"""Corners are one if they lie within this share of the model's size."""
FLAGS = re.IGNORECASE | re.MULTILINE


def read_stl(path: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points, the triangles, and the name of each triangle's solid."""
    content = path.read_bytes()
    count = int.from_bytes(content[HEADER - 4 : HEADER], "little")
    if count and 0 <= len(content) - HEADER - count * RECORD.itemsize < RECORD.itemsize:
        corners, names = np.frombuffer(content, RECORD, count, HEADER)["corners"], np.full(count, "")
    else:
        corners, names = _from_text(as_utf8(content).decode(errors="replace"))
    if len(corners) > MAX_TRIANGLES:
        raise ValueError(f"it has {len(corners):,} triangles, past the limit of {MAX_TRIANGLES:,}")
    if not np.isfinite(corners).all():
        raise ValueError("some of its coordinates are not numbers")
    points, triangles = _welded(corners.reshape(-1, 3).astype(float))
    whole = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    return points, triangles[whole], names[whole]


def _from_text(text: str) -> tuple[np.ndarray, np.ndarray]:
    _, *solids = re.split(r"^[ \t]*solid\b(.*)", text, flags=FLAGS)
    blocks = [re.findall(r"\bvertex\s+(\S+)\s+(\S+)\s+(\S+)", body, FLAGS) for body in solids[1::2]]
    if not any(blocks) or any(len(block) % 3 for block in blocks) or "endsolid" not in solids[-1].lower():
        raise ValueError("it is neither a whole text STL nor a whole binary one; it may be cut short")
    try:
        numbers = [float(word.replace(",", ".")) for block in blocks for vertex in block for word in vertex]
    except ValueError as error:
        raise ValueError(f"a vertex is damaged: {error}") from None
    names = [name.strip().strip('"') for name in solids[::2]]
    return np.reshape(numbers, (-1, 3, 3)), np.repeat(names, [len(block) // 3 for block in blocks])


def _welded(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from scipy.spatial import KDTree

    points, index = np.unique(corners, axis=0, return_inverse=True)
    pairs = KDTree(points).query_pairs(WELD * np.ptp(points, axis=0).max(), output_type="ndarray")
    same = pieces_of(pairs[:, 0], pairs[:, 1], len(points))
    return points[np.unique(same, return_index=True)[1]], same[index].reshape(-1, 3)
