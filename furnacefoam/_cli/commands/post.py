"""`furnacefoam post`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from furnacefoam._cli.options import AllowCode, Json, Names, show

Number = float | None


def command(
    case: Annotated[Path, Argument(help="An OpenFOAM case. It is only read.")],
    patch: Annotated[
        Names, Option(metavar="NAME", help="A wall's name, group or pattern; repeatable.")
    ] = None,
    t_ref_c: Annotated[Number, Option(metavar="T", help="The gas temperature that α refers to, °C.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", help="Write tables, plots and surfaces here.")
    ] = None,
    region: Annotated[str | None, Option(metavar="NAME", help="The region of a multi-region case.")] = None,
    time: Annotated[str, Option(metavar="T|A:B", help="One time, or a range to average over.")] = "latest",
    density: Annotated[Number, Option(metavar="RHO", help="For an incompressible case, kg/m³.")] = None,
    heat_capacity: Annotated[
        Number, Option(metavar="C", help="For an incompressible case, J/(kg·K).")
    ] = None,
    axis: Annotated[str | None, Option(metavar="x|y|z|X,Y,Z", help="Add a profile of α along it.")] = None,
    bins: Annotated[int | None, Option(metavar="N", help="Equal intervals for that profile.")] = None,
    line: Annotated[Names, Option(metavar="X,Y,Z:X,Y,Z", help="Velocity on a line; repeatable.")] = None,
    plane: Annotated[
        Names, Option(metavar="z=Z|X,Y,Z:NX,NY,NZ", help="Velocity on a plane; repeatable.")
    ] = None,
    jet: Annotated[Names, Option(metavar="INLET", help="A jet's circulation ratio; repeatable.")] = None,
    jet_length_m: Annotated[Number, Option(metavar="L", help="How far to follow each jet.")] = None,
    threshold: Annotated[float, Option(metavar="SHARE", help="A jet's edge, as a share of its peak.")] = 0.5,
    solver: Annotated[
        str | None, Option(metavar="NAME", help="The solver that computes a missing wall heat flux.")
    ] = None,
    allow_code: AllowCode = False,
    json: Json = False,
) -> None:
    """Extract wall heat, α, velocities and circulation from any OpenFOAM case."""
    from postproc.internal import post

    result = post(
        case,
        patch=patch or (),
        t_ref_C=t_ref_c,
        region=region,
        time=time,
        density=density,
        heat_capacity=heat_capacity,
        axis=axis,
        bins=bins,
        lines=line or (),
        planes=plane or (),
        jets=jet or (),
        jet_length_m=jet_length_m,
        threshold=threshold,
        solver=solver,
        allow_code=allow_code,
        output=output,
    )
    hint = "\n\nAdd -o DIR to write the profiles and sections" * bool(axis or line or plane)
    ending = hint if output is None else f"\n\nTables, plots and surfaces are in {output}"
    show(result.summary, f"{result}{ending}", json, result.warnings if json else ())
