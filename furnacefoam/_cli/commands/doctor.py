"""`furnacefoam doctor`."""

import typer

from furnacefoam._cli.options import Json, show


def command(as_json: Json = False) -> None:
    """Check OpenFOAM, MPI, gmsh, rendering and Slurm, and name each cure."""
    from pyfoamtools.internal import doctor

    checks = doctor()
    ready = all(check.ok for check in checks if check.required)
    show({"ok": ready, "checks": list(map(vars, checks))}, "\n".join(map(str, checks)), as_json)
    raise typer.Exit(0 if ready else 1)
