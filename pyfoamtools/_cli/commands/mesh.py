"""`furnacefoam mesh`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from pyfoamtools._cli.options import AllowCode, Json, Settings, print_json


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
    from pyfoamtools._point.preview import mesh

    overrides = parse_overrides(settings or [])
    result = mesh(file, output, overrides=overrides, formats=formats or ["vtu"], allow_code=allow_code)
    quality = result.quality
    for warning in result.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if as_json:
        print_json(
            quality.model_dump() | {key: getattr(result, key) for key in ("patches", "files", "warnings")}
        )
    else:
        verdict = "Mesh OK" if quality.ok else "Mesh has faults"
        print(f"{verdict}: {quality.cells:,} cells, {quality.volume_m3:.4g} m³")
        print(
            f"Non-orthogonality {quality.max_non_orthogonality_deg:.0f}° at most, "
            f"{quality.mean_non_orthogonality_deg:.0f}° on average; skewness {quality.max_skewness:.2f}; "
            f"aspect ratio {quality.max_aspect_ratio:.0f}"
        )
        print("\n".join(f"Wrote {path}" for path in result.files))
    raise typer.Exit(0 if quality.ok else 1)
