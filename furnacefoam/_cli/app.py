"""The `furnacefoam` command: lists the commands, and turns errors into messages and exit statuses."""

import io
import sys

import typer

from furnacebase.errors import InputError, RunError
from furnacefoam._cli import campaigns, correlations, preparing, results

app = typer.Typer(
    help="Furnace CFD turned into heat-transfer correlations and fast heating calculations.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    *(preparing.doctor, preparing.init, preparing.mesh, campaigns.run, campaigns.status, campaigns.cancel),
    *(results.post, correlations.fit, results.calc, correlations.tables, results.report, preparing.validate),
):
    app.command()(command)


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
        app()
    except (InputError, RunError, OSError, ImportError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
