"""`furnacefoam report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from furnacefoam._cli.options import Json, show


def command(
    directory: Annotated[Path, Argument(help="A folder that `run`, `post -o` or `calc -o` wrote.")],
    point: Annotated[
        list[str] | None, Option(metavar="ID", help="Show this point's fields in detail; repeatable.")
    ] = None,
    pdf: Annotated[bool, Option("--pdf", help="Write the figures as PDF as well as SVG.")] = False,
    json: Json = False,
) -> None:
    """Rebuild the HTML report and the ParaView files."""
    from postproc.internal import report

    written = report(directory, points=point or [], pdf=pdf)
    lines = [f"Report: {written.html}", f"Figures and tables: {directory / 'report'}"]
    lines += [f"ParaView: paraview --script={path}" for path in written.files if path.suffix == ".py"]
    show(vars(written), "\n".join(lines), json, written.warnings)
