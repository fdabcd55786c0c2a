"""The one reader of the JSON files that we store. Each carries its version in `format`."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from furnacebase.errors import InputError

FORMAT = 1
StoredT = TypeVar("StoredT")
adapter: Callable[[Any], TypeAdapter] = cache(TypeAdapter)


class DamagedError(InputError):
    """A stored file that was cut short, or is not ours."""


def read_stored(model: type[StoredT], path: Path, text: str | None = None) -> StoredT:
    """A file, or its `text`, as a pydantic model, a dataclass or a dict. Another format is refused."""
    try:
        data: Any = json.loads(path.read_bytes() if text is None else text)
    except (ValueError, RecursionError) as error:
        raise DamagedError(f"{path}: not valid JSON: {error}") from None
    if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{path}: format = {data['format']!r}, but this release reads format {FORMAT}; "
            "a later format needs a later furnacefoam. Upgrade it"
        )
    try:
        return adapter(model).validate_python(data)
    except (ValidationError, TypeError, AttributeError):  # the last two from a migration
        raise DamagedError(f"{path}: damaged, or not written by furnacefoam") from None


def find_stored(model: type[StoredT], path: Path) -> StoredT | None:
    """The same, or None if the file is missing or damaged."""
    try:
        return read_stored(model, path)
    except (FileNotFoundError, NotADirectoryError, DamagedError):
        return None
