"""`furnacefoam calc`."""

import gc
import warnings
from pathlib import Path
from typing import Annotated

import typer

from pyfoamtools._cli.options import Json, Settings, print_json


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
    from furnacebase.reading.toml import parse_overrides
    from heatcore import RangeWarning, calc

    warnings.simplefilter("ignore", RangeWarning)  # the result lists them
    result = calc(file, overrides=parse_overrides(settings or []), output=output)
    gc.freeze()
    if as_json:
        print_json(result.summary)
    else:
        print(result if output is None else f"{result}\n\nTables and plots are in {output}")
