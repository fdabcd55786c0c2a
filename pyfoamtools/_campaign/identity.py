"""Points and meshes are known by the hash of their resolved inputs.

A key whose value is None is not hashed, so a new key or table that defaults to None leaves points valid.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from furnacebase.errors import InputError
from furnacebase.nested import Values, digest
from pyfoamtools._case.spec import PointSpec
from pyfoamtools._own_case.spec import OwnCase

ID_DIGITS = 12
UNHASHED = ("max_iterations", "end_time_s", "keep_times")
"""Keys of `[solver]` that say when to give up and what to keep, and so change no converged result."""

Spec = PointSpec | OwnCase


@dataclass(frozen=True)
class Task:
    """A point to be solved. Ids begin with a letter, so that no spreadsheet takes one for a number."""

    id: str
    hash: str
    mesh: str
    spec: Spec
    inputs: Values
    cells: int
    """An estimate."""


def identify(spec: Spec, *, count_cells: Callable[[str, Spec], int], source: str) -> Task:
    """The task of solving `spec`. `count_cells` takes the mesh's id and the spec."""
    if isinstance(spec, OwnCase):
        whole, mesh = input_hash(inputs := spec.inputs()), f"m{spec.mesh_hash()[:ID_DIGITS]}"
        inputs |= spec.setup.described
    else:
        whole, mesh = input_hash(inputs := resolved_inputs(spec, source=source)), mesh_id(inputs)
    return Task(f"p{whole[:ID_DIGITS]}", whole, mesh, spec, inputs, count_cells(mesh, spec))


def resolved_inputs(spec: PointSpec, *, source: str) -> Values:
    """Every key, defaults included. A file of the user's stands as its SHA-256."""
    inputs = spec.model_dump(mode="json")
    for key, path in spec.geometry.files().items():
        try:
            parts = spec.geometry.parts(path)
            digests = [_file_digest(part, part.stat().st_mtime_ns, part.stat().st_size) for part in parts]
            inputs["geometry"][key] = digests[0] if parts == [path] else f"sha256:{digest(digests)}"
        except OSError as error:
            raise InputError(f"{source}: geometry.{key} = {str(path)!r}: {error.strerror}") from None
    return inputs


def input_hash(inputs: Values) -> str:
    solver = {key: value for key, value in inputs["solver"].items() if key not in UNHASHED}
    return digest({**inputs, "solver": solver})


def mesh_id(inputs: Values) -> str:
    return f"m{digest([inputs['kind'], inputs['geometry'], inputs['mesh']])[:ID_DIGITS]}"


@lru_cache
def _file_digest(path: Path, *_version: int) -> str:
    with path.open("rb") as file:
        return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"
