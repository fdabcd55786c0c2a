"""`furnacefoam tables`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from furnacebase.errors import InputError
from furnacefoam._cli.options import Json, complain, show

_SHOWN = r"^(correlation|velocity_m_s|Re|Nu|alpha_W_m2K|alpha_unevenness|circulation_ratio|gain)$|_factor$|\."


def command(
    table: Annotated[
        str | None, Argument(help="TABLE or TABLE:NAME; also a correlations.json or a run directory.")
    ] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Export as .json, .csv or .tex.")] = None,
    points: Annotated[
        bool, Option("--points", help="Show the fitted points, or export them as .csv.")
    ] = False,
    regenerate: Annotated[
        Path | None, Option(metavar="DIR", help="Run the table's campaign in DIR, and print how it differs.")
    ] = None,
    compare: Annotated[Path | None, Option(metavar="DIR", help="Print how a finished run differs.")] = None,
    cores: Annotated[int | None, Option(min=1, help="Cores for --regenerate; by default all.")] = None,
    json: Json = False,
) -> None:
    """List, show, export or regenerate the shipped correlations."""
    choices = [output is not None or points, regenerate is not None, compare is not None]
    if sum(choices) > (table is not None):
        raise InputError("name a table, and at most one of --output or --points, --regenerate and --compare")
    if table is None:
        _list(json)
    elif run := regenerate or compare:
        _compare(table, run, cores, json, regenerate=regenerate is not None)
    elif points:
        _show_points(table, output, json)
    else:
        _show(table, output, json)


def _list(json: bool) -> None:
    from heatcore.internal import tables
    from postproc.internal import listing, summary

    shipped = tables()
    hint = "`furnacefoam tables TABLE[:NAME]` shows definitions, uncertainty and origin; --points, the runs."
    data = {"tables": {name: list(map(summary, table.values())) for name, table in shipped.items()}}
    show(data, "\n\n".join([*(listing(*item) for item in shipped.items()), hint]), json)


def _show(table: str, output: Path | None, json: bool) -> None:
    from heatcore.internal import find_table
    from postproc.internal import describe, export, summary

    correlations = find_table(table, Path()).values()
    if output is not None:
        export(correlations, output)
    text = f"Wrote {output}" if output else "\n\n".join(map(describe, correlations))
    show({"table": table, "correlations": list(map(summary, correlations))}, text, json)


def _show_points(table: str, output: Path | None, json: bool) -> None:
    from furnacebase.output.cells import text_table
    from heatcore.internal import find_table
    from postproc.internal import export_points, stored_points

    points = stored_points(find_table(table, Path()).values())
    if points.empty:
        raise InputError(f"{table} has no points: it stands as it was published")
    if output is not None:
        export_points(points, output)
    text = f"Wrote {output}" if output else text_table(points.filter(regex=_SHOWN))
    show({"table": table, "points": points.to_dict("records")}, text, json)


def _compare(table: str, run: Path, cores: int | None, json: bool, *, regenerate: bool) -> None:
    from postproc.internal import compare_tables, comparison_text
    from pyfoamtools.internal import regenerate_table

    errors = regenerate_table(table, run, cores=cores).errors if regenerate else []
    complain("error", errors)
    comparison = compare_tables(table, run)
    show(comparison, comparison_text(comparison), json)
    raise Exit(1 if errors else 0)
