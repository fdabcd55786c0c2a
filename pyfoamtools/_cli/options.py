"""Options that several commands share, and their JSON output."""

import json
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from furnacebase.nested import plain

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a dotted key with a TOML value; repeatable."),
]
AllowCode = Annotated[
    bool, typer.Option("--allow-code", help="Run code held in the input (a .geo script, a coded condition).")
]


def print_json(data: Mapping[str, Any]) -> None:
    """Print strict JSON: NaN and infinity become null, arrays lists, and paths strings."""
    print(json.dumps(plain(data), indent=1, default=str))
