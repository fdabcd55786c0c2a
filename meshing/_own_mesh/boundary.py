"""Sharing a mesh's boundary among its named patches, and refusing a mesh that cannot be solved."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

import numpy as np

from meshing._cells import boundary_faces, face_centres, face_ids, pieces_of, place
from meshing._own_mesh.named_mesh import NamedMesh
from meshing._own_mesh.poly_mesh import PolyMesh

UNNAMED = "unnamed"
"""The patch of the boundary faces that are in no group."""
LISTED = 30


def patch_faces(mesh: NamedMesh | PolyMesh, wanted: Collection[str]) -> dict[str, np.ndarray]:
    """The outward faces of each `wanted` patch. Together they must be the whole boundary, each face once.

    A group without a role is passed over if it lies within the gas, or only repeats faces that have one.
    """
    if isinstance(mesh, PolyMesh):
        faces, inner = np.concatenate(list(mesh.groups.values())), set[str]()
        owners = np.repeat(np.arange(len(mesh.groups)), list(map(len, mesh.groups.values())))
        masks = {name: owners == number for number, name in enumerate(mesh.groups)}
    else:
        faces = boundary_faces(mesh.cells)
        masks, inner = _masks(faces, mesh.groups)
    cover = np.zeros(len(faces), int) + sum(masks[name] for name in wanted if name in masks)
    lacking = [name for name, mask in masks.items() if name not in wanted and (cover[mask] == 0).any()]
    faults = [_unknown(name, masks, lacking) for name in wanted if name not in masks]
    if lacking:
        faults.append(f"give a role to {_listed(lacking)}")
    if UNNAMED in lacking:
        one = place(face_centres(mesh.points, faces[masks[UNNAMED]])[0])
        faults.append(f"{UNNAMED!r} is the {masks[UNNAMED].sum()} faces that have no name, one at {one}")
    if faults:
        raise ValueError(f"{'; '.join(faults)}. The mesh's patches: {_listed(masks)}")
    if buried := [name for name in wanted if name in inner]:
        raise ValueError(
            f"faces of {_listed(buried)} do not lie on the boundary. Mesh only the gas, with the load cut out"
        )
    if shared := [name for name in wanted if (cover[masks[name]] > 1).any()]:
        raise ValueError(f"{_listed(shared)} share faces; a face can have one role only")
    return {name: faces[masks[name]] for name in wanted}


def check_connected(mesh: NamedMesh | PolyMesh) -> None:
    """Volumes that were meshed apart touch without passing gas to one another."""
    if isinstance(mesh, PolyMesh):
        inner = mesh.cells.neighbour >= 0
        pieces = pieces_of(mesh.cells.owner[inner], mesh.cells.neighbour[inner], mesh.size).max() + 1
    else:
        first = np.concatenate([np.repeat(nodes[:, 0], corners) for corners, nodes in mesh.cells.items()])
        every = np.concatenate([nodes.ravel() for nodes in mesh.cells.values()])
        pieces = len(np.unique(pieces_of(first, every, every.max() + 1)[first]))
    if pieces > 1:
        raise ValueError(
            f"its cells form {pieces} pieces that are not joined. Mesh only the gas, and join its volumes "
            "(in gmsh: Coherence or BooleanFragments)"
        )


def _masks(faces: np.ndarray, groups: dict[str, np.ndarray]) -> tuple[dict[str, np.ndarray], set[str]]:
    """Which boundary faces each group holds, and the groups that hold others too."""
    parts = [faces, *groups.values()]
    own, *ids = np.split(face_ids(np.concatenate(parts)), np.cumsum([len(part) for part in parts])[:-1])
    masks = {name: np.isin(own, members) for name, members in zip(groups, ids, strict=True)}
    inner = {name for name, members in zip(groups, ids, strict=True) if not np.isin(members, own).all()}
    rest = ~np.any([np.zeros(len(faces), bool), *masks.values()], axis=0)
    if rest.any():
        masks[UNNAMED] = rest | masks.get(UNNAMED, False)
    return masks, inner


def _unknown(name: str, known: Iterable[str], lacking: list[str]) -> str:
    candidates = {other.lower(): other for other in lacking or known}
    near = get_close_matches(name.lower(), candidates, n=1)
    hint = f" (did you mean {candidates[near[0]]!r}?)" if near else ""
    return f"{name!r} has a role, but the mesh has no such patch{hint}"


def _listed(names: Collection[str]) -> str:
    more = f" and {len(names) - LISTED} more" if len(names) > LISTED else ""
    return ", ".join(map(repr, list(names)[:LISTED])) + more
