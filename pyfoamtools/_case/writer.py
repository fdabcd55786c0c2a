"""Writing one point's case."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from furnacebase.contracts.mesh import MESH_FILE, MeshDescription, read_mesh
from furnacebase.contracts.point import CONDITIONS_FILE, Conditions
from furnacebase.foam.dictionary import Dictionary, Files, uniform, write_files
from furnacebase.output.files import write_atomically
from pyfoamtools._case.boundaries import CONSTRAINTS, Boundaries, condition
from pyfoamtools._case.numerics import system_files
from pyfoamtools._case.physics import conditions_of, constant_files
from pyfoamtools._case.releases import adapt
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._case.start import CLOSE_MARK, cold_start, warm_start
from pyfoamtools._case.turbulence import FIELDS

ALPHA_FIELD = "alpha_W_m2K"
DIMENSIONS = {
    "U": "[0 1 -1 0 0 0 0]",
    "T": "[0 0 0 1 0 0 0]",
    "p": "[1 -1 -2 0 0 0 0]",
    "p_rgh": "[1 -1 -2 0 0 0 0]",
    "k": "[0 2 -2 0 0 0 0]",
    "R": "[0 2 -2 0 0 0 0]",
    "omega": "[0 0 -1 0 0 0 0]",
    "epsilon": "[0 2 -3 0 0 0 0]",
    "nut": "[0 2 -1 0 0 0 0]",
    "alphat": "[1 -1 -1 0 0 0 0]",
    ALPHA_FIELD: "[1 0 -3 -1 0 0 0]",
}
CLASSES = {"U": "volVectorField", "R": "volSymmTensorField"}


def write_case(spec: PointSpec, mesh: Path, case: Path, *, version: str, start_from: Path | None) -> None:
    """Write the case for OpenFOAM `version`. Its conditions go last, and so mark it as whole."""
    layout = read_mesh(mesh)
    conditions = conditions_of(spec, layout)
    warm, close = warm_start(start_from, mesh, conditions) if start_from else ({}, False)
    start = cold_start(layout, conditions) | warm
    shutil.copytree(mesh / "constant/polyMesh", case / "constant/polyMesh", dirs_exist_ok=True)
    shutil.copyfile(mesh / MESH_FILE, case / MESH_FILE)
    write_files(case, adapt(case_files(spec, layout, conditions, start), version))
    (case / "case.foam").touch()
    (case / CLOSE_MARK).unlink(missing_ok=True)
    if close:
        (case / CLOSE_MARK).write_text("This point started from a solved one on the same mesh.\n")
    write_atomically(case / CONDITIONS_FILE, conditions.model_dump_json(indent=1))


def case_files(
    spec: PointSpec, layout: MeshDescription, conditions: Conditions, start: dict[str, Any]
) -> Files:
    """The whole case but its mesh, as OpenFOAM v1912 reads it."""
    boundaries = Boundaries(spec, layout, conditions)
    names = ["U", "T", "p", *(["p_rgh"] if spec.model.buoyancy else []), *FIELDS[spec.model.turbulence]]
    fields = {f"0/{name}": _field(name, start[name], boundaries.of(name)) for name in names}
    return fields | constant_files(spec, layout, conditions) | system_files(spec, layout)


def write_alpha(case: Path, time: str, layout: MeshDescription, alpha: dict[str, np.ndarray]) -> None:
    """Add local α, given by load patch, to a time directory, where ParaView finds it."""
    boundary = {
        patch.name: condition(CONSTRAINTS.get(patch.role, "calculated"), 0.0) for patch in layout.patches
    }
    boundary |= {name: {"type": "calculated", "value": values} for name, values in alpha.items()}
    write_files(case, {f"{time}/{ALPHA_FIELD}": _field(ALPHA_FIELD, 0.0, boundary)})


def _field(name: str, value: Any, boundary: Dictionary) -> Dictionary:
    return {
        "FoamFile": {"class": CLASSES.get(name, "volScalarField")},
        "dimensions": DIMENSIONS[name],
        "internalField": value if isinstance(value, np.ndarray) else uniform(value),
        "boundaryField": boundary,
    }
