"""A mesh on its own, to look at before solving."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from furnacebase.contracts.mesh import Quality
from furnacebase.errors import InputError, suggest
from furnacebase.output.files import check_folder
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._own_case.spec import OwnCase
from pyfoamtools._point.mesh import MSH_FILE, build_mesh, check_mesh_request

MARK = ".furnacefoam.mesh"
"""Of a folder whose mesh is ours, and may be replaced."""
FORMATS = ("vtu", "vtk", "inp", "bdf", "su2")


@dataclass(frozen=True)
class MeshResult:
    """A mesh's quality, and the files written."""

    quality: Quality
    patches: dict[str, str]
    """Each patch's role."""
    files: list[Path]
    warnings: list[str]

    def __str__(self) -> str:
        quality, verdict = self.quality, "OK" if self.quality.ok else "has faults"
        return (
            f"Mesh {verdict}: {quality.cells:,} cells, {quality.volume_m3:.4g} m³\n"
            f"Non-orthogonality {quality.max_non_orthogonality_deg:.0f}° at most, "
            f"{quality.mean_non_orthogonality_deg:.0f}° on average; skewness {quality.max_skewness:.2f}; "
            f"aspect ratio {quality.max_aspect_ratio:.0f}"
        ) + "".join(f"\nWrote {path}" for path in self.files)


def mesh(
    file: str | Path | Mapping[str, Any],
    output: str | Path,
    *,
    overrides: Mapping[str, Any] | None = None,
    formats: Sequence[str] = ("vtu",),
    allow_code: bool = False,
) -> MeshResult:
    """Mesh the first point of a case file into the folder `output`, as an OpenFOAM case and in `formats`."""
    from postproc.internal import draw_mesh

    case, directory = read_case_file(file, overrides or {}), Path(output).absolute()
    spec = case.spec(case.swept_values()[0])
    if isinstance(spec, OwnCase):
        raise InputError(
            f"{case.source}: case.prepare makes this mesh, and `run` shows it in its report; "
            "for a quick look, end the run early with solver.max_iterations or solver.end_time_s"
        )
    for name in set(formats) - set(FORMATS):
        raise InputError(f"unknown mesh format {name!r}; {suggest(name, FORMATS)}")
    try:
        check_mesh_request(spec, allow_code=allow_code, max_cells=case.keys.campaign.max_cells)
    except InputError as error:
        raise InputError(f"{case.source}: {error}") from None
    check_folder(directory, empty=not (directory / MARK).exists())
    directory.mkdir(parents=True, exist_ok=True)
    (directory / MARK).touch()
    built = build_mesh(spec, directory, allow_code=allow_code)
    files = [directory / "mesh.foam", directory / MSH_FILE, *_convert(directory / MSH_FILE, formats)]
    warnings = [f"checkMesh: {fault}" for fault in built.quality.faults]
    if reason := draw_mesh(directory, directory / "mesh.png"):
        warnings.append(f"no picture: {reason}")
    else:
        files.append(directory / "mesh.png")
    return MeshResult(built.quality, {patch.name: patch.role for patch in built.patches}, files, warnings)


def _convert(source: Path, formats: Sequence[str]) -> list[Path]:
    """The volume cells, through meshio."""
    import meshio

    whole = meshio.gmsh.read(source)
    volume = meshio.Mesh(whole.points, [block for block in whole.cells if block.dim == 3])
    paths = [source.with_suffix(f".{name}") for name in formats]
    for path in paths:
        volume.write(path)
    return paths
