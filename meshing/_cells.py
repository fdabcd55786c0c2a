"""A volume mesh held as arrays: its boundary, and its MSH file.

Cells are keyed by their number of corners and ordered as gmsh orders them. A face is a row of four nodes;
a triangle's fourth is -1. Polygons are padded in the same way.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from furnacebase.contracts.mesh import SPLIT
from meshing._gmsh import session, write_msh

Cells = dict[int, np.ndarray]

GMSH_TYPES = {4: 4, 5: 7, 6: 6, 8: 5}
FACES: dict[int, list[tuple[int, ...]]] = {
    4: [(0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)],
    5: [(0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)],
    6: [(0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    8: [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
}
MIRRORED = {4: [0, 2, 1, 3], 5: [0, 3, 2, 1, 4], 6: [3, 4, 5, 0, 1, 2], 8: [4, 5, 6, 7, 0, 1, 2, 3]}


def as_faces(nodes: np.ndarray) -> np.ndarray:
    """Triangles or quadrangles as rows of four."""
    return np.pad(nodes.astype(np.int64), ((0, 0), (0, 4 - nodes.shape[1])), constant_values=-1)


def quadrangles(nodes: np.ndarray) -> np.ndarray:
    """The four corners of every cell of a block's first two axes, along a new last axis."""
    return np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1)


def face_ids(faces: np.ndarray) -> np.ndarray:
    """A number for each face, shared by those that have the same nodes."""
    keys = np.sort(faces, axis=1)
    order = np.lexsort(keys.T)
    ids = np.zeros(len(faces), dtype=np.int64)
    ids[order[1:]] = np.cumsum(np.diff(keys[order], axis=0).any(axis=1))
    return ids


def boundary_faces(cells: Cells) -> np.ndarray:
    """The faces that belong to one cell only, facing outwards."""
    faces = np.concatenate([as_faces(nodes[:, face]) for n, nodes in cells.items() for face in FACES[n]])
    ids = face_ids(faces)
    return faces[np.bincount(ids)[ids] == 1]


def face_centres(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """The mean of each face's corners."""
    real = (faces >= 0)[..., None]
    return (points[faces] * real).sum(axis=1) / real.sum(axis=1)


def face_areas(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Each face's area vector."""
    arms = points[np.where(faces < 0, faces[:, :1], faces)[:, 1:]] - points[faces[:, :1]]
    return np.cross(arms[:, :-1], arms[:, 1:]).sum(axis=1) / 2


def face_sizes(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Each face's area."""
    return np.linalg.norm(face_areas(points, faces), axis=1)


def edges_of(faces: np.ndarray) -> np.ndarray:
    """The two ends of each edge of each face in turn."""
    closed = np.where(faces < 0, faces[:, :1], faces)
    return np.stack([closed, np.roll(closed, -1, axis=1)], axis=2).reshape(-1, 2)


def rim_edges(faces: np.ndarray) -> np.ndarray:
    """The edges that belong to one of the faces only, each with its lower node first."""
    edges = np.sort(edges_of(faces), axis=1)
    unique, counts = np.unique(edges[edges[:, 0] != edges[:, 1]], axis=0, return_counts=True)
    return unique[counts == 1]


def pieces_of(first: np.ndarray, second: np.ndarray, count: int) -> np.ndarray:
    """A number for each of `count` things, shared by those that a chain of these pairs links."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def place(point: ArrayLike) -> str:
    """A point, for a message."""
    point = np.asarray(point, float)
    return f"({', '.join(f'{x:.4g}' for x in np.where(abs(point) > 1e-9 * abs(point).max(), point, 0))})"


def cell_volumes(points: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Signed volumes of cells of one shape, negative where a cell is inside out."""
    total = np.zeros(len(nodes))
    for corners in FACES[nodes.shape[1]]:
        faces = as_faces(nodes[:, corners])
        arms = face_centres(points, faces) - points[nodes[:, 0]]
        total += np.einsum("ij,ij->i", arms, face_areas(points, faces)) / 3
    return total


def right_handed(points: np.ndarray, cells: Cells) -> Cells:
    """The same cells, none of them inside out."""
    return {
        n: np.where(cell_volumes(points, nodes)[:, None] < 0, nodes[:, MIRRORED[n]], nodes)
        for n, nodes in cells.items()
    }


def write_cells(
    path: Path,
    points: np.ndarray,
    cells: Cells,
    patches: Mapping[str, np.ndarray],
    *,
    splits: int = 0,
    to_split: np.ndarray | None = None,
) -> None:
    """Write the cells, the nodes that they use, and a physical surface for each patch's faces.

    Each of `splits` halves every edge. `to_split` are further hexahedra, which OpenFOAM is to split.
    """
    volumes = {"gas": cells} | ({} if to_split is None else {SPLIT: {8: to_split}})
    used = np.unique(np.concatenate([nodes.ravel() for part in volumes.values() for nodes in part.values()]))
    with session() as gmsh:
        model = gmsh.model
        bodies = {name: model.addDiscreteEntity(3) for name in volumes}
        model.mesh.addNodes(3, bodies["gas"], used + 1, points[used].ravel())
        for name, faces in patches.items():
            surface = model.addDiscreteEntity(2)
            three = faces[:, 3] < 0
            model.mesh.addElementsByType(surface, 2, [], faces[three, :3].ravel() + 1)
            model.mesh.addElementsByType(surface, 3, [], faces[~three].ravel() + 1)
            model.addPhysicalGroup(2, [surface], name=name)
        for name, body in bodies.items():
            for n, nodes in volumes[name].items():
                model.mesh.addElementsByType(body, GMSH_TYPES[n], [], nodes.ravel() + 1)
            model.addPhysicalGroup(3, [body], name=name)
        gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)
        for _ in range(splits):
            model.mesh.refine()
        write_msh(gmsh, path)
