"""Keys and columns as a reader wants them: `alpha_W_m2K` as `α, W/m²K`, and fractions as per cent."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from furnacebase.contracts.correlation import Correlation
from furnacebase.output.cells import percent
from postproc._campaign.solved import Solved

_SYMBOLS = "W kW MW kJ MJ GJ m mm m2 m3 K Pa MPa kg t h s rpm diameters"
_RATIOS = "W_m2K W_m2K4 W_m2 MW_m2 W_mK J_kgK kJ_kg kg_m3 kg_s m_s m2_s m3_s m3_h K_h t_h"
_UNITS = {
    f"_{unit}": unit.translate(str.maketrans("_234", "/²³⁴")) for unit in f"{_SYMBOLS} {_RATIOS}".split()
} | {
    "_kg_ce_per_t": "kg c.e./t",
    "_m3_per_t": "m³/t",
    "_1_m": "1/m",
    "_Pa_s": "Pa·s",
    "_deg": "°",
    "_C": "°C",
    "_percent": "%",
}
_WORDS = {
    "alpha": "α",
    "y plus": "y+",
    "two sided": "two-sided",
    "non orth": "non-orth",
    "gci": "GCI",
    "ci95": "95 %",
    "Gr Re2": "Gr/Re²",
    "peak 300mm": "peak at 0.3 m",
    "peak mouth": "peak at the mouth",
    "t ref": "reference gas",
}
_FRACTIONS = ("imbalance", "unevenness", "share", "gci", "around_spread", "residual")
_MODELS = {
    "kOmegaSST": "k-ω SST",
    "kEpsilon": "k-ε",
    "realizableKE": "realizable k-ε",
    "SSG": "SSG Reynolds stresses",
    "EBRSM": "EBRSM Reynolds stresses",
}


def heading(key: str) -> str:
    """A column's heading, or an axis's label."""
    name, unit = _name_and_unit(key)
    if name[:2].isalpha() and name[:2].isascii() and len(name) > 1:  # a symbol keeps its case
        name = name[:1].upper() + name[1:]
    return f"{name}, {unit}" if unit else name


def in_words(values: Mapping[str, Any]) -> str:
    """Swept values for a caption or a legend: `82 m/s, nozzle angle 20°`."""
    parts = []
    for key, value in values.items():
        name, unit = _name_and_unit(key)
        text = ("off", "on")[value] if isinstance(value, bool) else _exactly(value)
        text += unit if unit in ("", "°") else f" {unit}"
        parts.append(text if key == "velocity_m_s" else f"{name.removesuffix(' enabled')} {text}")
    return ", ".join(parts)


def _exactly(value: Any) -> str:
    return f"{value:,.9g}" if isinstance(value, int | float) else str(value)


def _name_and_unit(key: str) -> tuple[str, str]:
    suffix = max((suffix for suffix in _UNITS if key.endswith(suffix)), key=len, default="")
    name = key.removesuffix(suffix).removeprefix("geometry.").replace("_", " ").replace(".", " ")
    for word, symbol in _WORDS.items():
        name = name.replace(word, symbol)
    return name, _UNITS.get(suffix, "")


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with headings and percentages, and without its empty columns."""
    frame = frame.loc[:, (frame.notna() & (frame != "")).any()].copy()
    for column in frame:
        if column.endswith(_FRACTIONS) and pd.api.types.is_numeric_dtype(frame[column]):
            frame[column] = frame[column].map(percent)
        elif pd.api.types.is_bool_dtype(frame[column]):
            frame[column] = frame[column].map({True: "yes", False: "no"})
    return frame.rename(columns=heading)


def point_name(solved: Solved) -> str:
    """With a mark if it is unconverged."""
    return (in_words(solved.point.values) or solved.point.id) + " (unconverged)" * (not solved.converged)


def subject(correlation: Correlation) -> str:
    """What a correlation holds for."""
    where = "the whole load" if correlation.zone == "all" else f"zone {correlation.zone}"
    return ", ".join(filter(None, [where, in_words(correlation.group)]))


def model_name(turbulence: str) -> str:
    return _MODELS.get(turbulence, turbulence)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def sentence(text: str) -> str:
    """With a capital, unless it begins with a symbol or a key, and a full stop."""
    first = text.partition(" ")[0]
    if first.isascii() and first.rstrip(":,").isalpha() and first.islower():
        text = text[0].upper() + text[1:]
    return text if text.endswith(".") else f"{text}."


def spread_over(items: Sequence, most: int) -> list:
    """At most `most` of the items, evenly from the first to the last."""
    if len(items) <= most:
        return list(items)
    return [items[round(index * (len(items) - 1) / (most - 1))] for index in range(most)]
