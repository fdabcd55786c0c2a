"""Carrying cell values from one mesh of a geometry to another."""

import numpy as np

from furnacebase.foam.case import FoamCase

NEIGHBOURS = 4
DEPTH_WEIGHT = 2.0
"""A cell e times as far from the wall counts as this many wall faces away."""


def same_mesh(first: FoamCase, second: FoamCase) -> bool:
    """Whether two cases have the same cells in the same order."""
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
    known, wanted = (
        np.column_stack([case.cell_centres, DEPTH_WEIGHT * spacing * np.log(_depths(case))])
        for case in (source, target)
    )
    distances, cells = KDTree(known).query(wanted, k=NEIGHBOURS)
    weights = 1 / np.maximum(distances, 1e-12) ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    return {name: np.einsum("ij,ij...->i...", weights, values[cells]) for name, values in fields.items()}


def _wall_faces(case: FoamCase) -> tuple[np.ndarray, np.ndarray]:
    """Centres and area vectors."""
    walls = [name for name, patch in case.patches.items() if patch.type == "wall"]
    return (
        np.concatenate([case.face_centres(name) for name in walls]),
        np.concatenate([case.face_areas(name) for name in walls]),
    )


def _depths(case: FoamCase) -> np.ndarray:
    """About each cell's distance from the nearest wall, exactly so above a face."""
    from scipy.spatial import KDTree

    centres, areas = _wall_faces(case)
    distances, faces = KDTree(centres).query(case.cell_centres)
    size = np.linalg.norm(areas[faces], axis=1)
    normal = np.abs(np.einsum("ij,ij->i", centres[faces] - case.cell_centres, areas[faces])) / size
    return np.maximum(np.maximum(normal, distances - np.sqrt(size)), 1e-12)
