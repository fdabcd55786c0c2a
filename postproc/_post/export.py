"""Surfaces as files for ParaView."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from furnacebase.foam.geometry import Polygons


def surface_file(
    polygons: Polygons,
    *,
    cell_data: Mapping[str, Any] | None = None,
    point_data: Mapping[str, Any] | None = None,
) -> bytes:
    """The content of a .vtp."""
    from furnacebase.foam.vtk import poly_data

    surface = poly_data(polygons)
    surface.cell_data.update(dict(cell_data or {}))
    surface.point_data.update(dict(point_data or {}))
    with tempfile.TemporaryDirectory(prefix="furnacefoam-") as folder:
        surface.save(Path(folder, "surface.vtp"))
        return Path(folder, "surface.vtp").read_bytes()
