"""From a geometry to a checked OpenFOAM mesh with its description."""

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from furnacebase.contracts.mesh import (
    MESH_FILE,
    SPLIT,
    BuiltMesh,
    MeshDescription,
    Patch,
    Quality,
    write_mesh,
)
from furnacebase.errors import InputError, RunError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import UTILITY_FILES, Dictionary, Files, write_files
from furnacebase.foam.installation import OpenFoam, find_openfoam
from pyfoamtools._case.log_layer import log_layer_cell
from pyfoamtools._case.releases import adapt
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._point.layers import UNCOUPLED, add_layers

MSH_FILE = "mesh.msh"
MAX_CELLS = 5_000_000
PATCH_TYPES = {"load": "wall", "wall": "wall", "symmetry": "symmetry", "wedge": "wedge", "empty": "empty"}
NUMBER = r"(\d+\.?\d*(?:e[-+]?\d+)?)"


def check_mesh_request(spec: PointSpec, *, allow_code: bool = False, max_cells: int = MAX_CELLS) -> int:
    """About how many cells. What would fail after long work, or should not be done, is refused at once."""
    if spec.geometry.runs_code() and not allow_code:
        raise InputError(
            "the geometry is a gmsh script, and such a script can start any program. "
            "If you trust it, pass --allow-code; otherwise give its mesh as a .msh file"
        )
    try:
        cells = spec.geometry.estimate_cells(spec.mesh)
    except ValueError as error:
        raise InputError(f"geometry: {error}") from None
    if cells > max_cells:
        raise InputError(
            f"mesh.resolution = {spec.mesh.resolution:g} gives about {cells:,} cells, past the limit of "
            f"{max_cells:,}; lower it, or raise campaign.max_cells"
        )
    spec.gas.properties()
    return cells


def build_mesh(spec: PointSpec, directory: Path, *, allow_code: bool = False) -> BuiltMesh:
    """Write the mesh into `directory`. Its description goes last, and so marks it as whole."""
    if spec.geometry.runs_code():
        check_mesh_request(spec, allow_code=allow_code)
    openfoam = find_openfoam()
    (directory / MESH_FILE).unlink(missing_ok=True)
    description = _convert(openfoam, spec, directory)
    free = spec.mesh.wall == "functions" and not spec.mesh.first_cell_m and not spec.geometry.files()
    if free and (first := log_layer_cell(spec, description, FoamCase(directory))):
        description = _convert(openfoam, spec.with_first_cell(first), directory)
    finish, layers = spec.geometry.finish(spec.mesh), None
    for _ in range(finish.halvings):
        openfoam.run(["refineMesh", "-overwrite"], directory)
    if finish.layers:
        layers = add_layers(openfoam, directory, description, spec.mesh)
        description = replace(description, notes=(*description.notes, str(layers)))
    _tidy(directory)
    _couple_periodic(openfoam, directory, description)
    openfoam.run(["renumberMesh", "-overwrite", "-constant"], directory)
    quality, resolution = check_quality(openfoam, directory), spec.mesh.resolution
    mesh = BuiltMesh(
        **vars(description),
        recipe=spec.geometry.recipe,
        resolution=resolution,
        quality=quality,
        layers=layers,
    )
    (directory / "mesh.foam").touch()
    write_mesh(directory, mesh)
    return mesh


def _convert(openfoam: OpenFoam, spec: PointSpec, directory: Path) -> MeshDescription:
    shutil.rmtree(directory / "constant/polyMesh", ignore_errors=True)
    write_files(directory, adapt(UTILITY_FILES, openfoam.version))
    (msh := directory / MSH_FILE).unlink(missing_ok=True)
    description = _generate(spec, msh)
    if not (directory / "constant/polyMesh").exists():
        _check_whole(msh)
        # gmshToFoam's own test of orientation takes a thin, warped cell for an inverted one.
        openfoam.run(["gmshToFoam", MSH_FILE, "-keepOrientation"], directory)
    _retype_patches(directory, description)
    if msh.exists():
        _split_cells(openfoam, directory)
    return description


def _generate(spec: PointSpec, path: Path) -> MeshDescription:
    try:
        return spec.geometry.build(spec.mesh, path)
    except ValueError as error:
        raise InputError(f"geometry: {error}") from None
    except Exception as error:
        if type(error) is not Exception:  # gmsh raises nothing more specific
            raise
        raise RunError(f"gmsh could not mesh the geometry: {error}") from None


def _check_whole(path: Path) -> None:
    """gmsh says nothing of a write that failed, and `gmshToFoam` would read on until the memory is full."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 40))
        if not re.search(rb"\$End\w+\s+\Z", file.read()):
            raise RunError(f"{path} was cut short while it was written; is the disk full?")


def _retype_patches(directory: Path, description: MeshDescription) -> None:
    """`gmshToFoam` makes every patch a plain `patch`."""
    boundary = directory / "constant/polyMesh/boundary"
    roles = {patch.name: patch.role for patch in description.patches}
    header, _, body = boundary.read_text().partition("}")
    entries = re.findall(r"(\S+)\s*\{[^}]*?nFaces\s+(\d+);\s*startFace\s+(\d+);[^}]*\}", body)
    faces = {name: int(count) for name, count, _ in entries if int(count)}
    if stray := [f"{name} ({count} faces)" for name, count in faces.items() if name not in roles]:
        raise InputError(f"geometry: parts of the boundary have no role: {', '.join(stray)}")
    if empty := [name for name in roles if name not in faces]:
        raise InputError(f"geometry: patches without a face on the boundary: {', '.join(empty)}")
    patches = [
        f"{name}{UNCOUPLED if roles[name] == 'periodic' else ''}\n{{\n"
        f"    type {PATCH_TYPES.get(roles[name], 'patch')};\n"
        f"    nFaces {count};\n    startFace {start};\n}}\n"
        for name, count, start in entries
        if name in roles
    ]
    boundary.write_text(f"{header}}}\n\n{len(patches)}\n(\n{''.join(patches)})\n")


def _split_cells(openfoam: OpenFoam, directory: Path) -> None:
    """Split the hexahedra of the volume `SPLIT`, of which `gmshToFoam` has made a cell set and a zone."""
    with (directory / MSH_FILE).open("rb") as file:
        wanted = re.search(rf'\n3 \d+ "{SPLIT}"'.encode(), file.read(1_000_000))
    if wanted and openfoam.which("refineHexMesh"):
        openfoam.run(["refineHexMesh", SPLIT, "-overwrite"], directory)
    elif wanted:  # openfoam.org's 13 has merged it into refineMesh
        write_files(directory, {"system/refineMeshDict": {"hexRef8": True, "zone": SPLIT}})
        openfoam.run(["refineMesh", "-overwrite"], directory)
    _tidy(directory)


def _tidy(directory: Path) -> None:
    """Remove what the utilities keep for their own further use."""
    shutil.rmtree(directory / "0/polyMesh", ignore_errors=True)
    with suppress(OSError):
        (directory / "0").rmdir()
    mesh = directory / "constant/polyMesh"
    shutil.rmtree(mesh / "sets", ignore_errors=True)
    for name in ("cellLevel", "pointLevel", "level0Edge", "refinementHistory"):
        (mesh / name).unlink(missing_ok=True)


def _couple_periodic(openfoam: OpenFoam, directory: Path, description: MeshDescription) -> None:
    """`createPatch` puts the faces of each pair into the same order."""
    patches = [
        {
            "name": patch.name,
            "patchInfo": {"type": "cyclic", "neighbourPatch": patch.partner, **_transform(patch)},
            "constructFrom": "patches",
            "patches": [patch.name + UNCOUPLED],
        }
        for patch in description.patches
        if patch.role == "periodic"
    ]
    if patches:
        files: Files = {"system/createPatchDict": {"pointSync": False, "patches": patches}}
        write_files(directory, adapt(files, openfoam.version))
        openfoam.run(["createPatch", "-overwrite"], directory)


def _transform(patch: Patch) -> Dictionary:
    if axis := patch.axis:
        return {"transform": "rotational", "rotationAxis": axis.direction, "rotationCentre": axis.origin}
    return {"transform": "translational", "separationVector": patch.offset}


def check_quality(openfoam: OpenFoam, directory: Path, *options: str) -> Quality:
    log = openfoam.run(["checkMesh", "-constant", *options], directory)

    def figure(label: str) -> float:
        found = re.search(label + r"\s*" + NUMBER, log)
        return float(found[1]) if found else 0.0

    # Cells at a resolved wall are flat by design.
    faults = [
        line.strip() for line in re.findall(r"^ *\*\*\*(\w.*)", log, re.MULTILINE) if "aspect" not in line
    ]
    return Quality(
        cells=int(figure(r"\n\s+cells:")),
        ok=not faults,
        max_non_orthogonality_deg=figure("non-orthogonality Max:"),
        mean_non_orthogonality_deg=figure(r"non-orthogonality Max: \S+ average:"),
        max_skewness=figure("Max skewness ="),
        max_aspect_ratio=figure("Max aspect ratio ?[=:]"),
        volume_m3=figure("Total volume ="),
        faults=faults,
    )
