"""The commands that fit correlations and show the shipped ones."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import furnacefoam
from furnacebase.errors import InputError
from furnacefoam._cli.options import Json, Names, complain, show

_SHOWN = (
    r"^(correlation|velocity_m_s|Re|Ra|Nu|alpha_W_m2K|alpha_unevenness|circulation_ratio|gain)$|_factor$|\."
)


def fit(
    table: Annotated[Path, Argument(help="CSV, TSV, xlsx or .dat with the columns Re or Ra, Pr and Nu.")],
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write a .json, .csv or .tex, with the residuals and their plot beside it.",
        ),
    ] = None,
    column: Annotated[Names, Option(metavar="Re=HEADER", help="Where a variable stands; repeatable.")] = None,
    n: Annotated[str, Option("--n", metavar="NUMBER|free", help="The exponent of Re or Ra.")] = "free",
    m: Annotated[
        str | None, Option("--m", metavar="NUMBER|free", help="The exponent of Pr: 0.43, or 0 with Ra.")
    ] = None,
    pr: Annotated[str | None, Option("--pr", metavar="NUMBER", help="Pr, if the table has none.")] = None,
    against: Annotated[str | None, Option(metavar="Re|Ra", help="For a table that has both.")] = None,
    scale: Annotated[
        Names, Option(metavar="Re=NUMBER", help="What a variable's cells are multiplied by; repeatable.")
    ] = None,
    factor: Annotated[
        Names, Option(metavar="COLUMN[=EXPONENT]", help="A further power-law term; repeatable.")
    ] = None,
    weights: Annotated[str | None, Option(metavar="COLUMN", help="Inverse variances of ln Nu.")] = None,
    group: Annotated[Names, Option(metavar="COLUMN", help="One fit for each value; repeatable.")] = None,
    skip_invalid: Annotated[
        bool, Option("--skip-invalid", help="List rows that are not positive numbers, and fit the rest.")
    ] = False,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet.")] = None,
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark, if in doubt.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The text's encoding, if misread.")] = None,
    json: Json = False,
) -> None:
    """Fit Nu = C·Re^n·Pr^m, or the same with Ra, to a table."""
    factors = (text.partition("=") for text in factor or [])
    result = furnacefoam.fit(
        table,
        output=output,
        columns=_pairs("--column", column, "Re=HEADER"),
        n=_exponent("--n", n),
        m="usual" if m is None else _exponent("--m", m),
        factors={name: _exponent(f"--factor {name} =", value or "free") for name, _, value in factors},
        weights=weights,
        groups=group or [],
        skip_invalid=skip_invalid,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        pr=None if pr is None else _number("--pr", pr),
        against=against,
        scales={k: _number(f"--scale {k} =", v) for k, v in _pairs("--scale", scale, "Re=1000").items()},
    )
    show(result.summary, result, json, result.warnings)


def _pairs(option: str, texts: Names, example: str) -> dict[str, str]:
    pairs = {}
    for text in texts or []:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(f"{option} {text}: write it as {example}")
        pairs[name] = value
    return pairs


def _exponent(option: str, text: str) -> float | None:
    return None if text.lower() == "free" else _number(option, text, "a number, or free")


def _number(option: str, text: str, allowed: str = "a number") -> float:
    if re.fullmatch(r"[1-9]\d{0,2},000", text):
        raise InputError(f"{option} {text}: write it without a thousands separator")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{option} {text}: should be {allowed}") from None


def tables(
    table: Annotated[
        str | None, Argument(help="TABLE or TABLE:NAME; also a correlations.json or a run directory.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Export as .json, .csv or .tex.")
    ] = None,
    points: Annotated[
        bool, Option("--points", help="Show the fitted points, or export them as .csv.")
    ] = False,
    regenerate: Annotated[
        Path | None, Option(metavar="DIR", help="Run the table's campaign in DIR, and print how it differs.")
    ] = None,
    compare: Annotated[Path | None, Option(metavar="DIR", help="Print how a finished run differs.")] = None,
    cores: Annotated[
        int | None, Option(min=1, metavar="N", help="Cores for --regenerate; by default all.")
    ] = None,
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
    from furnacefoam._postproc import listing, summary

    shipped = furnacefoam.tables()
    hint = "`furnacefoam tables TABLE[:NAME]` shows definitions, uncertainty and origin; --points, the runs."
    data = {"tables": {name: list(map(summary, table.values())) for name, table in shipped.items()}}
    show(data, "\n\n".join([*(listing(*item) for item in shipped.items()), hint]), json)


def _show(table: str, output: Path | None, json: bool) -> None:
    from furnacefoam._heatcore import find_table
    from furnacefoam._postproc import describe, export, summary

    correlations = find_table(table, Path()).values()
    if output is not None:
        export(correlations, output)
    text = f"Wrote {output}" if output else "\n\n".join(map(describe, correlations))
    show({"table": table, "correlations": list(map(summary, correlations))}, text, json)


def _show_points(table: str, output: Path | None, json: bool) -> None:
    from furnacebase.output.cells import text_table
    from furnacefoam._heatcore import find_table
    from furnacefoam._postproc import export_points, stored_points

    points = stored_points(find_table(table, Path()).values())
    if points.empty:
        raise InputError(f"{table} has no points: it stands as it was published")
    if output is not None:
        export_points(points, output)
    text = f"Wrote {output}" if output else text_table(points.filter(regex=_SHOWN))
    show({"table": table, "points": points.to_dict("records")}, text, json)


def _compare(table: str, run: Path, cores: int | None, json: bool, *, regenerate: bool) -> None:
    from furnacefoam._postproc import comparison_text

    errors = furnacefoam.regenerate_table(table, run, cores=cores).errors if regenerate else []
    complain("error", errors)
    comparison = furnacefoam.compare_tables(table, run)
    show(comparison, comparison_text(comparison), json)
    raise Exit(1 if errors else 0)
