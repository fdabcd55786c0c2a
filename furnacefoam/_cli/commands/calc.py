"""`furnacefoam calc`."""

import gc
import warnings
from pathlib import Path
from typing import Annotated

import typer

from furnacefoam._cli.options import Json, Settings, show


def command(
    file: Annotated[Path, typer.Argument(help="A TOML file whose `kind` picks the model.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write CSV tables and plots here.")
    ] = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Calculate heating, cooling or fuel with the analytic core."""
    gc.set_threshold(1_000_000)  # most of this process is imports, and collecting among them frees nothing
    from furnacebase.errors import RangeWarning
    from furnacebase.reading.toml import parse_overrides
    from heatcore.internal import calc

    warnings.simplefilter("ignore", RangeWarning)  # the result lists them
    result = calc(file, overrides=parse_overrides(settings or []), output=output)
    gc.freeze()
    show(
        result.summary, result if output is None else f"{result}\n\nTables and plots are in {output}", as_json
    )
