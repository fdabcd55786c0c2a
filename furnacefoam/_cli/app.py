"""The `furnacefoam` command: finds the commands, and turns errors into messages and exit statuses."""

import io
import pkgutil
import sys
from importlib import import_module

import typer

from furnacebase.errors import InputError, RunError
from furnacebase.shadowing import shadows_explained
from furnacefoam._cli import commands

app = typer.Typer(
    help="Furnace CFD turned into heat-transfer correlations and fast heating calculations.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module in pkgutil.iter_modules(commands.__path__):
    app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)


@app.callback(invoke_without_command=True)
def _options(version: bool = typer.Option(False, "--version", help="Print the version.")) -> None:
    if version:
        from importlib.metadata import version as installed

        print(f"furnacefoam {installed('furnacefoam')}")
        raise typer.Exit


def main() -> None:
    """Exit with 0 when done, 1 when a run failed or did not converge, 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a cluster's locale may have no α
    try:
        with shadows_explained():
            app()
    except (InputError, RunError, OSError, ImportError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
