"""Having OpenFOAM compute the wall heat flux of a case that stores none."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from furnacebase.errors import InputError, RunError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.files import locate, read_control
from furnacebase.foam.installation import OpenFoam, fatal_error, find_openfoam
from furnacebase.foam.parser import Entries
from postproc._post.choice import Chosen, regions_of
from postproc._post.scratch import Scratch

_CONTROL = """FoamFile {{ version 2.0; format ascii; class dictionary; object controlDict; }}
startFrom latestTime; startTime 0; stopAt endTime; endTime 1e30; deltaT 1;
writeControl timeStep; writeInterval 1; writeFormat {form}; writePrecision 17; timePrecision 15;
libs ({libraries});
functions {{ flux {{ type wallHeatFlux; libs ("libfieldFunctionObjects.so"); qr none; region "{region}"; }} }}
"""


@contextmanager
def convective_flux(chosen: Chosen, *, solver: str | None, allow_code: bool) -> Iterator[FoamCase]:
    """A scratch copy, in one piece, whose `wallHeatFlux` leaves radiation out. It is removed afterwards."""
    case, control = chosen.case, read_control(chosen.case.path)
    with tempfile.TemporaryDirectory(prefix="furnacefoam-post-") as folder:
        scratch = Scratch(case.path, Path(folder), allow_code=allow_code)
        scratch.fill(chosen)
        withheld: list[str] = []
        try:
            openfoam = find_openfoam() if allow_code else _without_code(find_openfoam(), Path(folder))
            libraries, withheld = _libraries(openfoam, control, case.path, allow_code=allow_code)
            _write_control(scratch.case, chosen, libraries)
            yield _compute(openfoam, _command(openfoam, chosen, control, solver), chosen, scratch.case)
        except RunError as error:
            cause = str(error).partition("; see ")[0].replace(str(scratch.case), str(case.path))
            hint = f" Without --allow-code, {', '.join(withheld)} was not loaded." if withheld else ""
            raise RunError(
                f"{case.path} stores no wallHeatFlux for these walls, and OpenFOAM could not compute it: "
                f"{cause.rstrip('.')}.{hint}"
            ) from None


def _compute(openfoam: OpenFoam, command: list[str], chosen: Chosen, scratch: Path) -> FoamCase:
    region = chosen.case.region
    if chosen.case.decomposed:
        _join_mesh(openfoam, chosen.case, scratch)
        openfoam.run(
            ["reconstructPar", "-time", ",".join(chosen.times), *["-allRegions"] * bool(region)], scratch
        )
    solved = FoamCase(scratch, region, decomposed=False, mesh_time=chosen.last)
    # Given several times at once, v1912 keeps fields of the first, and gets the others' flux wrong.
    for time in chosen.times:
        log = openfoam.run([*command, "-time", time], scratch)
        if not solved.has("wallHeatFlux", time):  # here a solver takes an unreadable file for a warning
            raise RunError(f"{command[0]} wrote none: {fatal_error(log) or ' '.join(log.split()[-40:])}")
    return solved


def _join_mesh(openfoam: OpenFoam, case: FoamCase, scratch: Path) -> None:
    """Where the mesh was made in parallel, or only its pieces were kept. Some releases need no help."""
    root = scratch / case.pieces[0].root.name
    for region in regions_of(case.path) if case.region else [""]:
        mesh = Path("constant", region, "polyMesh")
        ready = locate(scratch / mesh / "faces") and locate(root / mesh / "faceProcAddressing")
        if not ready and openfoam.which("reconstructParMesh"):
            openfoam.run(
                ["reconstructParMesh", "-constant", *(["-region", region] if region else [])], scratch
            )


def _command(openfoam: OpenFoam, chosen: Chosen, control: Entries, solver: str | None) -> list[str]:
    """The solver that the user or the case names, as a program or as a module; else one that fits."""
    case, modules = chosen.case, control.get("regionSolvers")
    if solver and not re.fullmatch(r"\w+", solver):
        raise InputError(f"--solver {solver}: should be the name of a solver, such as rhoSimpleFoam")
    if _is_openfoams(openfoam, "foamPostProcess"):
        named = _word(modules, case.region) if isinstance(modules, dict) else _word(control, "solver")
        region = ["-region", case.region] if case.region else []
        return ["foamPostProcess", "-solver", solver or named or "fluid", *region]
    named = _word(control, "application")
    if not re.fullmatch(r"\w+(?<!To)Foam", named) or not _is_openfoams(openfoam, named):
        single = "buoyantSimpleFoam" if case.has("p_rgh", chosen.last) else "rhoSimpleFoam"
        named = "chtMultiRegionSimpleFoam" if case.region else single
    return [solver or named, "-postProcess"]


def _word(entries: Entries, key: str | None) -> str:
    value = entries.get(key or "")
    word = str(value[0]).strip('"') if isinstance(value, list) and value else ""
    return word if re.fullmatch(r"\w+", word) else ""


def _is_openfoams(openfoam: OpenFoam, program: str) -> bool:
    """Whether a program came with OpenFOAM, and is not just anything that a case calls its application."""
    found, known = openfoam.which(program), openfoam.which("checkMesh")
    return bool(found and known and found.parent == known.parent)


def _libraries(
    openfoam: OpenFoam, control: Entries, case: Path, *, allow_code: bool
) -> tuple[list[str], list[str]]:
    """The case's `libs` that may be loaded, which without the flag are OpenFOAM's own, and the others."""
    listed = [
        name for item in control.get("libs", []) for name in (item if isinstance(item, list) else [item])
    ]
    names = [name.strip('"') for name in listed if isinstance(name, str) and not name.isdecimal()]
    if allow_code:
        return [
            re.sub(r"<case>|\$\{?FOAM_CASE\}?", lambda _: str(case.resolve()), name) for name in names
        ], []
    folder = Path(
        openfoam.env.get("FOAM_LIBBIN") or (openfoam.which("checkMesh") or Path()).parent.parent / "lib"
    )
    files = {name: folder / f"lib{name.removeprefix('lib').removesuffix('.so')}.so" for name in names}
    own = [name for name in names if re.fullmatch(r"\w{1,99}(\.so)?", name) and files[name].is_file()]
    return [str(files[name]) for name in own], [name for name in names if name not in own]


def _write_control(scratch: Path, chosen: Chosen, libraries: list[str]) -> None:
    """In the case's own format: `reconstructPar` spoils some conditions' empty lists if it converts them."""
    binary = chosen.case.pieces[0].open(chosen.last, "T").header.get("format") == "binary"
    text = _CONTROL.format(
        form="binary" if binary else "ascii",
        libraries=" ".join(f'"{name}"' for name in libraries),
        region=chosen.case.region or "region0",
    )
    (scratch / "system").mkdir(exist_ok=True)
    (scratch / "system/controlDict").write_text(text)


def _without_code(openfoam: OpenFoam, home: Path) -> OpenFoam:
    """A second guard: with these user settings, OpenFOAM itself refuses to compile or to call the shell."""
    (home / ".OpenFOAM").mkdir()
    for name in ("controlDict", "configDict"):
        (home / ".OpenFOAM" / name).write_text("InfoSwitches { allowSystemOperations 0; }\n")
    return replace(openfoam, variables={**openfoam.variables, "HOME": str(home)})
