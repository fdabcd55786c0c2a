"""`furnacefoam validate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from furnacefoam._cli.options import Json, show


def command(
    cases: Annotated[
        list[str] | None,
        typer.Argument(
            help="Any of laminar, pipe, furnace-wall, wall-functions, jet, spiral-limit, swirl. Default: all."
        ),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Fewer points, and no spiral pipe.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Keep the cases and a CSV here.")
    ] = None,
    jet_height_ratio: Annotated[float, typer.Option(help="The jet's H/D, from 2 to 12.")] = 2.0,
    jet_re: Annotated[float, typer.Option(help="The jet's Re, from 5,000 to 400,000.")] = 23_000,
    jet_curve: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="A measured jet: columns r/D, and Nu or Nu/Re^0.7.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Rerun the comparisons with published and exact results."""
    from pyfoamtools.internal import validate

    result = validate(
        cases or (),
        quick=quick,
        output=output,
        jet_height_ratio=jet_height_ratio,
        jet_Re=jet_re,
        jet_curve=jet_curve,
        progress=None if as_json else lambda name: print(f"Solving {name}", file=sys.stderr),
    )
    data = {"passed": result.passed, "core_seconds": result.core_seconds, "comparisons": result.rows}
    show(data, result, as_json)
    raise typer.Exit(0 if result.passed else 1)
