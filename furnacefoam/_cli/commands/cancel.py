"""`furnacefoam cancel`."""

from furnacefoam._cli.options import Json, RunFolder, show


def command(
    directory: RunFolder,
    as_json: Json = False,
) -> None:
    """Stop a campaign cleanly. The same `run` continues it."""
    from pyfoamtools.internal import cancel

    found = cancel(directory)
    show(vars(found), found, as_json)
