"""Wall layers on the load of a mesh that has none: by `snappyHexMesh`, or `refineWallLayer` if it is flat."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from furnacebase.contracts.mesh import Layers, MeshDescription
from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import Dictionary, write_files, write_lists
from furnacebase.foam.installation import OpenFoam
from meshing.internal import MeshOptions, Motion, match

UNCOUPLED = "_uncoupled"
"""Ends the name of a periodic patch until it is coupled, which is after the layers."""
GROWTH = 1.35
LAST = 0.6
"""The most that the outermost layer is high, as a share of the size of the cells at the load.

With 0.25 the tetrahedra begin where the shear is still steep, and a pipe's Nu is a sixth too low.
"""
MOST_LAYERS = 60
COVERED = 1.5
"""A first cell counts as a layer up to this many times the height that was asked for."""

CASTELLATION = {
    "maxLocalCells": 1,
    "maxGlobalCells": 1,
    "minRefinementCells": 0,
    "nCellsBetweenLevels": 1,
    "features": [],
    "refinementSurfaces": {},
    "refinementRegions": {},
    "resolveFeatureAngle": 30,
    "locationInMesh": (0, 0, 0),
    "allowFreeStandingZoneFaces": True,
}
SNAPPING = {"nSmoothPatch": 0, "tolerance": 1, "nSolveIter": 0, "nRelaxIter": 0}
SHRINKING = {
    "nGrow": 0,
    "featureAngle": 180,
    "mergePatchFacesAngle": 0,
    "slipFeatureAngle": 75,  # only walls that are nearly square to the load may slide
    "layerTerminationAngle": -180,
    "nRelaxIter": 5,
    "nSmoothSurfaceNormals": 1,
    "nSmoothNormals": 3,
    "nSmoothThickness": 2,
    "maxFaceThicknessRatio": 1000,
    "maxThicknessToMedialRatio": 0.5,
    "minMedialAxisAngle": 90,
    "nBufferCellsNoExtrude": -1,  # where they end, all end at once: the thinnest would go first
    "nLayerIter": 20,
}
QUALITY = {
    "maxNonOrtho": 80,
    "maxBoundarySkewness": 4,
    "maxInternalSkewness": 4,
    "maxConcave": 180,
    "minVol": 1e-30,
    "minTetQuality": -1e30,
    "minArea": -1,
    "minTwist": -1,
    "minDeterminant": -1,
    "minFaceWeight": -1,
    "minVolRatio": -1,
    "minTriangleTwist": -1,
    "nSmoothScale": 4,
    "errorReduction": 0.75,
}
"""Only what `checkMesh` calls a fault. The usual limits forbid cells as flat as a resolved wall's."""


def add_layers(openfoam: OpenFoam, directory: Path, mesh: MeshDescription, options: MeshOptions) -> Layers:
    """A finer resolution gives more and thinner layers, but keeps a first cell for wall functions."""
    assert options.first_cell_m
    loads, growth = mesh.names("load"), GROWTH ** (1 / options.resolution)
    first = options.first_cell_m / (options.resolution if options.wall == "resolved" else 1)
    add = _insert if mesh.dimensions == 3 else _split
    count, first = add(openfoam, FoamCase(directory), mesh, first, growth)
    case = FoamCase(directory)
    covered = _heights(case, loads) <= COVERED * first
    return Layers(count, first, float(np.average(covered, weights=_areas(case, loads))))


def _split(
    openfoam: OpenFoam, case: FoamCase, mesh: MeshDescription, first: float, growth: float
) -> tuple[int, float]:
    """Cut a flat mesh's wall cells again and again. Returns the number of layers, and the first's height."""
    loads = mesh.names("load")
    height = float(np.average(_heights(case, loads), weights=_areas(case, loads)))
    count = int(np.clip(round(math.log(1 + (growth - 1) * height / first, growth)), 1, MOST_LAYERS))
    tops = np.cumsum(growth ** np.arange(count))
    for share in (tops[:-1] / tops[1:])[::-1]:
        openfoam.run(["refineWallLayer", f"({' '.join(loads)})", f"{share:.6f}", "-overwrite"], case.path)
    return count, height / tops[-1]


def _insert(
    openfoam: OpenFoam, before: FoamCase, mesh: MeshDescription, first: float, growth: float
) -> tuple[int, float]:
    """Push the cells back from the load, and fill the gap. Returns as `_split` does."""
    loads, directory = mesh.names("load"), before.path
    size = _cell_size(before, loads)
    motions = [_motion(before, mesh, *pair) for pair in _twins(before, mesh)]
    first = min(first, size)
    count = int(np.clip(1 + math.log(LAST * size / first, growth), 1, MOST_LAYERS))
    sizes = {"relativeSizes": False, "firstLayerThickness": first, "expansionRatio": growth}
    counts = dict.fromkeys(_untouched(before, loads), 0) | dict.fromkeys(loads, count)
    layers = {
        "layers": {name: {"nSurfaceLayers": n} for name, n in counts.items()},
        "minThickness": first / 10,
    }
    steps: Dictionary = {
        "castellatedMesh": False,
        "snap": False,
        "addLayers": True,
        "mergePatchFaces": False,
        "geometry": {},
        "castellatedMeshControls": CASTELLATION,
        "snapControls": SNAPPING,
        "addLayersControls": sizes | layers | SHRINKING,
        "meshQualityControls": QUALITY,
        "mergeTolerance": 1e-8,
    }
    write_files(directory, {"system/snappyHexMeshDict": steps})
    openfoam.run(["snappyHexMesh", "-overwrite"], directory)
    if motions:
        _make_twins_alike(FoamCase(directory), mesh, motions)
    return count, first


def _areas(case: FoamCase, patches: list[str]) -> np.ndarray:
    return np.linalg.norm(case.faces(patches).measures[1], axis=1)


def _nodes(case: FoamCase, patch: str) -> np.ndarray:
    faces = case.cells.faces
    return np.unique(faces.take(np.arange(len(faces))[case.pieces[0].patches[patch].rows]).labels)


def _untouched(case: FoamCase, loads: list[str]) -> list[str]:
    """The patches that the layers do not reach. Given none, they stay put; the others' points may slide."""
    reached = np.concatenate([_nodes(case, name) for name in loads])
    return [name for name in case.patches if not np.isin(_nodes(case, name), reached).any()]


def _heights(case: FoamCase, patches: list[str]) -> np.ndarray:
    return 2 * np.concatenate([case.wall_distances(name) for name in patches])


def _cell_size(case: FoamCase, patches: list[str]) -> float:
    """The mean over the patches' area. A cell that is flat already counts by its height."""
    areas = _areas(case, patches)
    return float(np.average(np.minimum(np.sqrt(areas), 1.5 * _heights(case, patches)), weights=areas))


def _twins(case: FoamCase, mesh: MeshDescription) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The points of each pair of periodic patches."""
    for patch in mesh.patches:
        if patch.partner and patch.name < patch.partner:
            yield _nodes(case, patch.name + UNCOUPLED), _nodes(case, patch.partner + UNCOUPLED)


def _motion(case: FoamCase, mesh: MeshDescription, first: np.ndarray, second: np.ndarray) -> Motion:
    points = case.cells.faces.points
    tolerance = 1e-5 * np.ptp(points, axis=0).max()
    return match(("one side", "the other"), points[first], points[second], tolerance, mesh.axis)[0]


def _make_twins_alike(case: FoamCase, mesh: MeshDescription, motions: list[Motion]) -> None:
    """`snappyHexMesh` lays no layers up to a cyclic patch, and moves plain ones unequally."""
    from scipy.spatial import KDTree

    points = case.cells.faces.points.copy()
    for motion, (first, second) in zip(motions, _twins(case, mesh), strict=True):
        images = motion(points[first])
        nearest = KDTree(points[second]).query(images)[1]
        if not len(first) == len(second) == len(set(nearest)):
            raise InputError(
                "geometry: the wall layers come out differently on two periodic patches; "
                "set geometry.layers = false, or raise mesh.resolution"
            )
        points[second[nearest]] = images
    write_lists(case.path / "constant/polyMesh/points", "vectorField", points)
