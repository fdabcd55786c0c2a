"""Tables for readers: rounded numbers, aligned text, and LaTeX in which users' names stay text."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "\n": " ", "\r": " "}
    | {"α": r"$\alpha$", "±": r"$\pm$", "²": "$^2$", "³": "$^3$", "°": r"$^\circ$", "·": r"$\cdot$"}
    | {"−": "$-$", "–": "--", "ε": r"$\varepsilon$", "ω": r"$\omega$", "≈": r"$\approx$", "⁴": "$^4$"}
    | {"λ": r"$\lambda$", "ρ": r"$\rho$", "τ": r"$\tau$", "Δ": r"$\Delta$", "×": r"$\times$", "Ø": r"\O{}"}
)


def rounded(value: Any, digits: int = 4) -> str:
    """A cell as text: numbers to `digits` significant figures, and nothing for a missing value."""
    if value is None or type(value).__name__ == "NAType" or (isinstance(value, Real) and math.isnan(value)):
        return ""
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    if isinstance(value, Integral) or 10**digits - 0.5 <= abs(float(value)) < 1e9:
        return f"{float(value):,.0f}" if abs(float(value)) >= 10_000 else f"{float(value):.0f}"
    return f"{float(value):.{digits}g}"


def percent(fraction: float | None, *, sign: bool = False) -> str:
    """A fraction as per cent, with two significant figures where it is small."""
    if fraction is None or not math.isfinite(fraction):
        return ""
    value = 100 * fraction
    decimals = 0 if abs(value) >= 20 or value == 0 else 1 if abs(value) >= 1 else 2
    return f"{value:{'+' if sign else ''}z.{decimals}f} %"


def core_hours(hours: float) -> str:
    """To two significant figures."""
    return f"{rounded(float(f'{hours:.2g}'))} core-hours"


def aligned(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    """Lines for a terminal, with the first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        indent + "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]


def text_table(frame: "DataFrame") -> str:
    """The table in aligned columns."""
    return "\n".join(aligned(_rows(frame)))


def latex_table(frame: "DataFrame") -> str:
    """A `tabular` that needs no package."""
    header, *body = (" & ".join(cell.translate(_LATEX) for cell in row) + r" \\" for row in _rows(frame))
    columns = "".join("r" if kind.kind in "biuf" else "l" for kind in frame.dtypes)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _rows(frame: "DataFrame") -> list[list[str]]:
    return [
        list(map(str, frame.columns)),
        *(list(map(rounded, row)) for row in frame.itertuples(index=False)),
    ]
