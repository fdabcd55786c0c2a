"""The warnings of many points in few lines."""

import re
from collections.abc import Iterable
from typing import TypeVar

from furnacebase.nested import grouped

Owner = TypeVar("Owner")
_FIGURE = re.compile(r"(.*?(?: =| is) )(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)(?![,.]?\d)(.*)", re.DOTALL)


def merged(warnings: Iterable[tuple[str, Owner]]) -> dict[str, list[Owner]]:
    """Each text once, with its owners. Texts that differ only in their first figure give its range."""
    found: dict[str, list[Owner]] = {}
    for (before, after), cases in grouped(_split(*each) for each in warnings).items():
        figures = sorted({figure for figure, _ in cases if figure}, key=float)
        ends = " to ".join(dict.fromkeys(figures[:1] + figures[-1:]))
        found[before + ends + after] = [owner for _, owner in cases]
    return found


def _split(text: str, owner: Owner) -> tuple[tuple[str, str], tuple[str, Owner]]:
    before, figure, after = parts.groups() if (parts := _FIGURE.match(text)) else (text, "", "")
    return (before, after), (figure, owner)
