"""`furnacefoam tables`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from furnacebase.errors import InputError, suggest
from pyfoamtools._cli.options import Json, print_json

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
    elif regenerate is not None:
        converged = _regenerate(table, regenerate, cores)
        _compare(table, regenerate, json)
        raise Exit(0 if converged else 1)
    elif compare is not None:
        _compare(table, compare, json)
    elif points:
        _show_points(table, output, json)
    else:
        _show(table, output, json)


def _list(json: bool) -> None:
    from heatcore._tables import tables
    from postproc._fit.describe import formula, span, summary

    if json:
        print_json({"tables": {name: list(map(summary, table.values())) for name, table in tables().items()}})
        return
    for name, table in tables().items():
        origin = next(iter(table.values())).origin
        kind = "published, basis unknown" if origin.get("kind") == "published" else "our CFD"
        print(f"{name} ({kind}): {origin.get('title', '')}")
        for correlation in table.values():
            Re = f"  for Re {span(*correlation.range['Re'])}" if "Re" in correlation.range else ""
            print(f"  {correlation.name:<{max(map(len, table))}}  {formula(correlation)}{Re}")
        print()
    print("`furnacefoam tables TABLE[:NAME]` shows definitions, uncertainty and origin; --points, the runs.")


def _show(table: str, output: Path | None, json: bool) -> None:
    from heatcore._tables import find_table
    from postproc._fit.describe import describe, summary
    from postproc._fit.export import export

    correlations = find_table(table, Path()).values()
    if output is not None:
        export(correlations, output)
    if json:
        print_json({"table": table, "correlations": list(map(summary, correlations))})
    else:
        print(f"Wrote {output}" if output else "\n\n".join(map(describe, correlations)))


def _show_points(table: str, output: Path | None, json: bool) -> None:
    from furnacebase.output.cells import text_table
    from heatcore._tables import find_table
    from postproc._fit.export import export_points, stored_points

    points = stored_points(find_table(table, Path()).values())
    if points.empty:
        raise InputError(f"{table} has no points: it stands as it was published")
    if output is not None:
        export_points(points, output)
    if json:
        print_json({"table": table, "points": points.to_dict("records")})
    else:
        print(f"Wrote {output}" if output else text_table(points.filter(regex=_SHOWN)))


def _compare(table: str, directory: Path, json: bool) -> None:
    from furnacebase.contracts.correlation_file import load_correlations
    from heatcore._tables import find_table
    from postproc._fit.compare import compare, comparison_text

    shipped = find_table(table, Path())
    new = load_correlations(directory if directory.is_file() else directory / "correlations.json")
    if json:
        print_json(compare(shipped, new))
    else:
        print(comparison_text(compare(shipped, new)))


def _regenerate(table: str, directory: Path, cores: int | None) -> bool:
    """Whether every point converged."""
    from heatcore._tables import find_table, table_names
    from pyfoamtools._campaign.run import run
    from pyfoamtools._examples import cases_folder

    campaigns = {name: cases_folder() / "tables" / f"{name}.toml" for name in table_names()}
    campaigns = {name: path for name, path in campaigns.items() if path.exists()}
    name = table.partition(":")[0]
    if name not in campaigns:
        raise InputError(f"--regenerate: {name!r} is not a table of our CFD; {suggest(name, campaigns)}")
    find_table(table, Path())  # a misspelt name is refused before the long run
    result = run(campaigns[name], directory, cores=cores)
    for error in result.errors:
        print(f"error: {error}", file=sys.stderr)
    return not result.errors
