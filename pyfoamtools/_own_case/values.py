"""A case file's values as OpenFOAM's text, with what is named in braces filled in. A value stays a value."""

import math
import re
from typing import Any

from furnacebase.errors import InputError, suggest
from furnacebase.foam.expressions import evaluate
from furnacebase.nested import is_number
from pyfoamtools._own_case.keys import Variables

_BRACES = re.compile(r"\{([^{}]*)\}")
_NAME = re.compile(r"(?<![\w.])[A-Za-z_][\w.]*+(?!\s*\()")
_QUOTED = re.compile(r'"[^"\\\n]*"')
_ENDS_A_VALUE = re.compile(r"""[;{}#"'\\]|//|/\*|[^\s -~]""")
_WORDS = re.compile(r"[\w .,:+*<>()-]+", re.ASCII)


class Filler:
    """Fills in one point's variables, and notes which were named."""

    def __init__(self, variables: Variables) -> None:
        self.values = {f"parameters.{name}": value for name, value in variables.parameters.items()}
        for key, value in self.values.items():
            _check_parameter(key, value)
        self.values["mesh.resolution"] = variables.mesh.resolution
        if variables.velocity_m_s:
            self.values["velocity_m_s"] = variables.velocity_m_s
        self.named: set[str] = set()

    def fill(self, text: str, key: str) -> str:
        """Braces hold a name, or arithmetic on names."""
        return _BRACES.sub(lambda found: self._worked_out(found[1].strip(), f"{key} = {text!r}"), text)

    def entry(self, value: Any, key: str) -> str:
        """The text of an entry, which can neither end it nor start another."""
        text = self.fill(_text(value, key), key).strip()
        bare = _QUOTED.sub("q", text)
        if odd := _ENDS_A_VALUE.search(bare):
            raise InputError(
                f"{key} = {value!r}: {odd[0]!r} cannot stand in a value. Give one entry's value, without "
                "its semicolon; sub-dictionaries, directives and comments belong in the case"
            )
        if not text or not _is_balanced(bare):
            raise InputError(f"{key} = {value!r}: should be a value, with every bracket closed")
        return text

    def _worked_out(self, inner: str, where: str) -> str:
        if _NAME.fullmatch(inner):
            return _text(self._value(inner, where), where)

        def number(found: re.Match[str]) -> str:
            if not is_number(value := self._value(found[0], where)):
                raise InputError(f"{where}: {found[0]} = {value!r} is no number to calculate with")
            return f"({float(value)!r})"

        if ";" in inner:
            raise InputError(f"{where}: braces hold a name or arithmetic; set a dictionary entry by entry")
        expression = _NAME.sub(number, inner)
        try:
            return _text(evaluate(expression), where)
        except ValueError as error:
            raise InputError(f"{where}: {{{inner}}} cannot be worked out, as {error}") from None

    def _value(self, name: str, where: str) -> Any:
        key = name if name in self.values else f"parameters.{name}"
        if key not in self.values:
            raise InputError(f"{where}: {name} has no value, in the file or in [sweep]; {self._near(name)}")
        self.named.add(key)
        return self.values[key]

    def _near(self, name: str) -> str:
        short = name != "velocity_m_s" and "." not in name
        return suggest(name, [key.removeprefix("parameters.") if short else key for key in self.values])


def _check_parameter(key: str, value: Any) -> None:
    name = key.removeprefix("parameters.")
    if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) or name == "velocity_m_s":
        raise InputError(f"{key}: a parameter's name is of Latin letters, digits and _, and not velocity_m_s")
    text = _text(value, key)
    if not (_WORDS.fullmatch(text) and _is_balanced(text)):
        raise InputError(f"{key} = {value!r}: should be a number, a switch, plain words or a list of them")


def _text(value: Any, key: str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return f"({' '.join(_text(item, key) for item in value)})"
    if is_number(value) and math.isfinite(value):
        return str(value) if isinstance(value, int) else f"{value:.12g}"
    if isinstance(value, str):
        return value
    raise InputError(f"{key}: {value!r} should be a text, a finite number, a switch or a list")


def _is_balanced(text: str) -> bool:
    opened = []
    for mark in re.findall(r"[][()]", text):
        if mark in "([":
            opened.append(mark)
        elif not opened or opened.pop() + mark not in ("()", "[]"):
            return False
    return not opened
