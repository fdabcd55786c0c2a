"""`furnacefoam init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from furnacefoam._cli.options import Json, show


def command(
    example: Annotated[
        str | None, typer.Argument(help="The example to write; without it, list them.")
    ] = None,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="Where to write.")] = Path(),
    as_json: Json = False,
) -> None:
    """List the examples, or write one to edit and run."""
    from pyfoamtools.internal import examples, init

    if example is None:
        listed = [{"name": e.name, "command": e.command, "summary": e.summary} for e in examples()]
        width = max(len(row["name"]) for row in listed)
        lines = [f"{row['name']:{width}}  {row['command']:4}  {row['summary']}" for row in listed]
        return show({"examples": listed}, "\n".join(lines), as_json)
    written = init(example, output)
    file = written.files[0]
    following = shlex.join(["furnacefoam", written.command, str(file), "-o", str(file.with_suffix(""))])
    show(vars(written), f"Wrote {', '.join(map(str, written.files))}\nNext: {following}", as_json)
