"""Carrying cell values from one mesh of a geometry to another."""

import filecmp

import numpy as np

from furnacebase.foam.case import FoamCase

NEIGHBOURS = 4
DEPTH_WEIGHT = 2.0
"""A cell e times as far from the wall counts as this many wall faces away."""


def same_mesh(first: FoamCase, second: FoamCase) -> bool:
    """Whether two cases have the same cells in the same order. Copies of one mesh need not be measured."""
    mine, theirs = (case.path / "constant/polyMesh" for case in (first, second))
    names = [path.name for path in theirs.glob("*")]
    copied = names and filecmp.cmpfiles(mine, theirs, names, shallow=False)[0] == names
    if copied and not (first.decomposed or second.decomposed):
        return True
    a, b = first.cell_centres, second.cell_centres
    return a.shape == b.shape and np.allclose(a, b, rtol=0, atol=1e-9)


def mapped(fields: dict[str, np.ndarray], source: FoamCase, target: FoamCase) -> dict[str, np.ndarray]:
    """Inverse-distance means of the nearest cells: bounded, so k and ω stay positive.

    Wall layers are so flat that the nearest centre often lies in quite another layer. So the logarithm of
    the distance from the wall serves as a fourth coordinate.
    """
    from scipy.spatial import KDTree

    faces = _wall_faces(source)[0]
    spacing = np.median(KDTree(faces).query(faces, k=2)[0][:, 1])
    depths, areas = _nearest_walls(target)
    known, wanted = (
        np.column_stack([case.cell_centres, DEPTH_WEIGHT * spacing * np.log(depth)])
        for case, depth in ((source, _nearest_walls(source)[0]), (target, depths))
    )
    distances, cells = KDTree(known).query(wanted, k=NEIGHBOURS)
    weights = 1 / np.maximum(distances, 1e-12) ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    found = {name: np.einsum("ij,ij...->i...", weights, values[cells]) for name, values in fields.items()}
    return found | ({"U": _along_walls(found["U"], depths, areas)} if "U" in found else {})


def _along_walls(U: np.ndarray, depths: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """Each mesh facets a wall in its own way. Flow across a thin layer would make the pressure diverge."""
    size = np.linalg.norm(areas, axis=1)
    share = np.clip(1 - depths / np.sqrt(size), 0, 1)
    return U - areas * (share * np.einsum("ij,ij->i", U, areas) / size**2)[:, None]


def _wall_faces(case: FoamCase) -> tuple[np.ndarray, np.ndarray]:
    """Centres and area vectors."""
    walls = [name for name, patch in case.patches.items() if patch.type == "wall"]
    return (
        np.concatenate([case.face_centres(name) for name in walls]),
        np.concatenate([case.face_areas(name) for name in walls]),
    )


def _nearest_walls(case: FoamCase) -> tuple[np.ndarray, np.ndarray]:
    """About each cell's distance from the nearest wall, exactly so above a face; and that face's area."""
    from scipy.spatial import KDTree

    centres, areas = _wall_faces(case)
    distances, faces = KDTree(centres).query(case.cell_centres)
    size = np.linalg.norm(areas[faces], axis=1)
    normal = np.abs(np.einsum("ij,ij->i", centres[faces] - case.cell_centres, areas[faces])) / size
    return np.maximum(np.maximum(normal, distances - np.sqrt(size)), 1e-12), areas[faces]
