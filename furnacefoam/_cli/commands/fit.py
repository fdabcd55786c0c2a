"""`furnacefoam fit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from furnacebase.errors import InputError
from furnacefoam._cli.options import Json, Names, show


def command(
    table: Annotated[Path, Argument(help="CSV, TSV, xlsx or .dat with the columns Re, Pr and Nu.")],
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", help="Write a .json, .csv or .tex, with the residuals and their plot beside it."
        ),
    ] = None,
    column: Annotated[Names, Option(metavar="Re=HEADER", help="Where a variable stands; repeatable.")] = None,
    n: Annotated[str, Option("--n", metavar="NUMBER|free", help="The exponent of Re.")] = "free",
    m: Annotated[str, Option("--m", metavar="NUMBER|free", help="The exponent of Pr.")] = "0.43",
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
    """Fit Nu = C·Re^n·Pr^m to a table."""
    from postproc.internal import describe, fit

    factors = (text.partition("=") for text in factor or [])
    result = fit(
        table,
        output=output,
        columns=dict(map(_mapping, column or [])),
        n=_exponent("--n", n),
        m=_exponent("--m", m),
        factors={name: _exponent(f"--factor {name} =", value or "free") for name, _, value in factors},
        weights=weights,
        groups=group or [],
        skip_invalid=skip_invalid,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
    )
    parts = [*map(describe, result.correlations.values()), f"Wrote {', '.join(map(str, result.files))}"]
    show(result.summary, "\n\n".join(parts if result.files else parts[:-1]), json, result.warnings)


def _mapping(text: str) -> tuple[str, str]:
    name, _, header = (part.strip() for part in text.partition("="))
    if not name or not header:
        raise InputError(f"--column {text}: write it as Re=HEADER")
    return name, header


def _exponent(option: str, text: str) -> float | None:
    try:
        return None if text.lower() == "free" else float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{option} {text}: should be a number, or free") from None
