"""`furnacefoam mesh`."""

from pathlib import Path
from typing import Annotated

import typer

from furnacefoam._cli.options import AllowCode, Json, Settings, show


def command(
    file: Annotated[Path, typer.Argument(help="A case file.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="A new or empty folder.")],
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="NAME", help="vtu (default), vtk, inp, bdf or su2; repeatable."),
    ] = None,
    settings: Settings = None,
    allow_code: AllowCode = False,
    as_json: Json = False,
) -> None:
    """Build the mesh, with its quality figures and a picture."""
    from furnacebase.reading.toml import parse_overrides
    from pyfoamtools.internal import mesh

    overrides = parse_overrides(settings or [])
    result = mesh(file, output, overrides=overrides, formats=formats or ["vtu"], allow_code=allow_code)
    figures = result.quality.model_dump() | {
        key: getattr(result, key) for key in ("patches", "files", "warnings")
    }
    show(figures, result, as_json, result.warnings)
    raise typer.Exit(0 if result.quality.ok else 1)
