"""`furnacefoam status`."""

from furnacefoam._cli.options import Json, RunFolder, show


def command(
    directory: RunFolder,
    as_json: Json = False,
) -> None:
    """Show a campaign's state, and that of each point."""
    from pyfoamtools.internal import status

    found = status(directory)
    show(vars(found), "\n".join([*found.lines(), str(found)]), as_json)
