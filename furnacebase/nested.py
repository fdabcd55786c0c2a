"""Plain data in nested mappings and lists: dotted keys, JSON's types, and hashes."""

import hashlib
import json
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

Values = dict[str, Any]
Key = TypeVar("Key")
Item = TypeVar("Item")


def flatten(data: Any, prefix: str = "", *, lists: bool = False, whole: Collection[str] = ()) -> Values:
    """Each value by its dotted key. Lists are entered only if `lists`, and the keys in `whole` never."""
    flat: Values = {}
    for key, value in data.items() if isinstance(data, Mapping) else enumerate(data):
        name = f"{prefix}{key}"
        if (isinstance(value, Mapping) or (lists and isinstance(value, list))) and name not in whole:
            flat |= flatten(value, f"{name}.", lists=lists, whole=whole)
        else:
            flat[name] = value
    return flat


def lookup(inputs: Any, key: str) -> Any:
    """The value at a dotted key, or None."""
    for part in key.replace("[", ".").replace("]", "").split("."):
        if isinstance(inputs, list) and part.isdecimal() and int(part) < len(inputs):
            inputs = inputs[int(part)]
        else:
            inputs = inputs.get(part) if isinstance(inputs, Mapping) else None
    return inputs


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def as_names(given: str | Iterable[str]) -> list[str]:
    """One name or several, each once."""
    return [given] if isinstance(given, str) else list(dict.fromkeys(given))


def grouped(pairs: Iterable[tuple[Key, Item]]) -> dict[Key, list[Item]]:
    """The items under each key, in their order."""
    groups: dict[Key, list[Item]] = {}
    for key, item in pairs:
        groups.setdefault(key, []).append(item)
    return groups


def columns_of(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Rows as columns. A key that a row lacks is None there."""
    return {key: [row.get(key) for row in rows] for key in dict.fromkeys(k for row in rows for k in row)}


def plain(value: Any, *, keep_nan: bool = False) -> Any:
    """The value in JSON's types; a number that is not finite becomes None, unless it is to be kept."""
    if isinstance(value, float):
        return float(value) if keep_nan or math.isfinite(value) else None
    if isinstance(value, list | tuple | range):
        return [plain(item, keep_nan=keep_nan) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item, keep_nan=keep_nan) for key, item in value.items()}
    return plain(value.tolist(), keep_nan=keep_nan) if hasattr(value, "tolist") else value


def without_none(data: Any) -> Any:
    """Plain data without the keys whose value is None, which TOML cannot hold."""
    if isinstance(data, dict):
        return {key: without_none(value) for key, value in data.items() if value is not None}
    return list(map(without_none, data)) if isinstance(data, list) else data


def digest(data: Any) -> str:
    """SHA-256 of plain data, the same for any order of keys and for 900 as for 900.0."""
    return hashlib.sha256(json.dumps(_canonical(data), sort_keys=True).encode()).hexdigest()


def _canonical(data: Any) -> Any:
    """None does not count, and neither does a table that holds nothing else."""
    if isinstance(data, dict):
        return {key: kept for key, value in data.items() if (kept := _canonical(value)) not in (None, {})}
    if isinstance(data, list):
        return [_canonical(value) for value in data]
    return data + 0.0 if is_number(data) else data
