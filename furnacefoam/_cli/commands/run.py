"""`furnacefoam run`."""

import signal
import sys
import warnings
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from furnacefoam._cli.options import AllowCode, Json, Settings, complain, show

INTERRUPTED = 130


class Place(StrEnum):
    local = "local"
    slurm = "slurm"


def command(
    file: Annotated[Path, typer.Argument(help="A case file.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="DIR", help="A new folder, or an earlier run's.")
    ] = None,
    cores: Annotated[
        int | None, typer.Option(metavar="N", help="Cores to use at once; by default and at most, all.")
    ] = None,
    on: Annotated[Place, typer.Option(help="This machine, or the jobs of a cluster.")] = Place.local,
    site: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The cluster's settings; by default ~/.config/furnacefoam/site.toml."
        ),
    ] = None,
    wait: Annotated[bool, typer.Option(help="Follow the Slurm jobs until they have ended.")] = True,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only show points, meshes and core-hours.")
    ] = False,
    report: Annotated[bool, typer.Option(help="End with report.html and the ParaView files.")] = True,
    settings: Settings = None,
    allow_code: AllowCode = False,
    as_json: Json = False,
) -> None:
    """Mesh, solve each point, fit, calculate and report. Run again, it resumes."""
    from furnacebase.errors import InputError, RangeWarning
    from furnacebase.reading.toml import parse_overrides
    from pyfoamtools.internal import DETACHED, STOPPED, estimate, format_estimate, format_result, run

    overrides = parse_overrides(settings or [])
    if dry_run:
        found = estimate(file, output, overrides=overrides, allow_code=allow_code)
        return show(vars(found), format_estimate(found), as_json)
    if output is None:
        raise InputError("give the folder for the results with -o DIR, or use --dry-run")
    warnings.simplefilter("ignore", RangeWarning)  # the result lists them
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        result = run(
            file,
            output,
            overrides=overrides,
            cores=cores,
            on=on.value,
            site=site,
            wait=wait,
            allow_code=allow_code,
            report=report,
        )
    except KeyboardInterrupt:
        print(STOPPED if on == Place.local else f"no longer following; {DETACHED}", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    complain("warning", result.warnings)
    complain("error", result.errors)
    show(result.summary, format_result(result), as_json)
    raise typer.Exit(1 if result.errors else 0)
