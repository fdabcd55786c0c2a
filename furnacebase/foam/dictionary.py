"""OpenFOAM files from nested mappings, laid out for a person to edit (foamlib writes them on one line).

A string is written as it stands, so none may come from a user. A list or tuple is an OpenFOAM list or
vector, and an array is a field with one value per cell or face.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from furnacebase.foam.files import content, locate

Dictionary = dict[str, Any]
Files = dict[str, Dictionary]
"""A case: each file's entries, by its path in the case. A field names its class under `FoamFile`."""
_MARK = b"\n// From here on furnacefoam has written this file.\n#inputMode merge\n"
BINARY = {"format": "binary", "arch": '"LSB;label=32;scalar=64"'}

UTILITY_FILES: Files = {
    "system/controlDict": {
        "startFrom": "startTime",
        "startTime": 0,
        "stopAt": "endTime",
        "endTime": 0,
        "deltaT": 1,
        "writeControl": "timeStep",
        "writeInterval": 1,
        "writeFormat": "binary",
        "writePrecision": 10,
    },
    "system/fvSchemes": {
        f"{kind}Schemes": {} for kind in ("ddt", "grad", "div", "laplacian", "interpolation", "snGrad")
    },
    "system/fvSolution": {},
}
"""The least that a utility needs to work on a mesh."""


def write_files(case: Path, files: Files) -> None:
    """Write each file, in binary where it holds an array."""
    for name, entries in files.items():
        path = case / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(render(path.name, entries))


def write_lists(path: Path, kind: str, *lists: np.ndarray) -> None:
    """Write a file of a polyMesh, of the class `kind`, in binary."""
    with path.open("wb") as file:
        file.write(render(path.name, {"FoamFile": {"class": kind, **BINARY}}))
        for values in lists:
            stored = values.astype("<f8" if values.dtype.kind == "f" else "<i4")
            file.write(b"%d\n(%b)\n" % (len(values), stored.tobytes()) if len(values) else b"0()\n")


def render(name: str, entries: Mapping[str, Any]) -> bytes:
    """The content of the file `name`."""
    header = {"version": "2.0", "format": "ascii", "class": "dictionary", "object": name}
    if _holds_array(entries):
        header |= BINARY
    body = {key: value for key, value in entries.items() if key != "FoamFile"}
    return b"".join(_lines({"FoamFile": header | entries.get("FoamFile", {}), **body}, ""))


def appended(path: Path, entries: Mapping[str, Any]) -> bytes:
    """A file's content with these entries last, where they win, in place of any that were appended before."""
    stored = locate(path)
    own = bytes(content(stored)).partition(_MARK)[0] if stored else render(path.name, {})
    return own + _MARK + b"".join(_lines(entries, ""))


def uniform(value: float | tuple[float, ...]) -> str:
    """A field with the same value everywhere."""
    return f"uniform {_token(value)}"


def _holds_array(value: object) -> bool:
    if isinstance(value, Mapping):
        return any(_holds_array(item) for item in value.values())
    return isinstance(value, np.ndarray)


def _lines(entries: Mapping[str, Any], indent: str) -> Iterator[bytes]:
    for key, value in entries.items():
        if isinstance(value, Mapping):
            yield f"{indent}{key}\n{indent}{{\n".encode()
            yield from _lines(value, indent + "    ")
            yield f"{indent}}}\n{'' if indent else chr(10)}".encode()
        elif isinstance(value, np.ndarray):
            kind = {1: "scalar", 3: "vector", 6: "symmTensor"}[1 if value.ndim == 1 else value.shape[1]]
            yield f"{indent}{key:15} nonuniform List<{kind}>\n{len(value)}\n(".encode()
            yield value.astype("<f8").tobytes() + b");\n"
        else:
            yield f"{indent}{key:15} {_token(value)};\n".encode()


def _token(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, list | tuple):
        return f"({' '.join(map(_token, value))})"
    if isinstance(value, Mapping):
        return "{ " + " ".join(f"{key} {_token(item)};" for key, item in value.items()) + " }"
    return str(value)
