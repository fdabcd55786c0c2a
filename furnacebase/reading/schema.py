"""The base of input models, and the translation of their errors into one plain message."""

import typing
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from furnacebase.errors import InputError, suggest
from furnacebase.units import KELVIN

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Celsius = Annotated[float, Field(gt=-KELVIN, le=2500)]

ModelT = TypeVar("ModelT", bound=BaseModel)


class Table(BaseModel):
    """A TOML table. A field's `description` is its entry in the input reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def validate(model: type[ModelT], data: Any, *, source: str, prefix: str = "") -> ModelT:
    """Check `data` against `model`; `prefix` is the dotted key at which it stands in the file `source`."""
    try:
        checked = model.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors()
        error = max(errors, key=lambda e: (e["type"] == "extra_forbidden", len(e["loc"])))
        raise InputError(f"{source}: {_describe(model, data, error, prefix)}") from None
    if fault := _coerced(data, checked):
        raise InputError(f"{source}: {(prefix + fault).lstrip('.')}")
    return checked


def _coerced(given: Any, checked: Any) -> str | None:
    """The first place where pydantic made a number of `true` or of a text, with the value that was given."""
    pairs: Iterable[tuple[Any, Any, Any]] = ()
    if type(checked) in (int, float) and isinstance(given, bool):
        return f" = {str(given).lower()}: should be a number"
    if type(checked) in (int, float) and isinstance(given, str):
        return f" = {given!r}: should be a number, without quotation marks"
    if isinstance(given, dict) and isinstance(checked, BaseModel | dict):
        fields = checked if isinstance(checked, dict) else vars(checked)
        pairs = ((key, value, fields.get(key)) for key, value in given.items())
    elif isinstance(given, list | tuple) and isinstance(checked, list | tuple):
        pairs = zip(range(len(given)), given, checked, strict=False)
    for key, value, result in pairs:
        if value is not result and (fault := _coerced(value, result)):
            return (f"[{key}]" if isinstance(key, int) else f".{key}") + fault
    return None


def _describe(model: type[BaseModel], data: Any, error: Mapping[str, Any], prefix: str) -> str:
    location = _keys(data, error["loc"], missing=error["type"] == "missing")
    key = (prefix + "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in location)).lstrip(".")
    if error["type"] == "extra_forbidden":
        return f"unknown key {key}; {suggest(str(location[-1]), _fields(model, error['loc'][:-1]))}"
    if error["type"] == "missing":
        return f"{key} is missing"
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "should")
    value = error["input"]
    if isinstance(value, dict | list):
        return f"{key}: {reason}" if key else reason
    return f"{key} = {value!r}: {reason}"


def _keys(data: Any, location: Sequence[str | int], *, missing: bool) -> list[str | int]:
    """The parts of an error's location that are the user's keys, without the names of union members."""
    keys: list[str | int] = []
    for part in location[:-1] if missing else location:
        in_list = isinstance(data, list | tuple) and isinstance(part, int)
        if in_list or (isinstance(data, Mapping) and part in data):
            keys.append(part)
            data = data[part]
    return [*keys, location[-1]] if missing else keys


def _fields(model: type[BaseModel], location: Sequence[str | int]) -> list[str]:
    """The keys allowed in the table at `location`."""
    models = [model]
    for part in location:
        inner = [m.model_fields[str(part)].annotation for m in models if part in m.model_fields]
        models = [m for annotation in inner for m in nested_models(annotation)] or models
    return list(dict.fromkeys(field.alias or name for m in models for name, field in m.model_fields.items()))


def nested_models(annotation: Any) -> list[type[BaseModel]]:
    """The models that a field's annotation mentions."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in typing.get_args(annotation) for model in nested_models(argument)]
