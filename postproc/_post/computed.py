"""Having OpenFOAM compute the wall heat flux of a case that stores none."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from furnacebase.errors import InputError, RunError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.conditions import is_mixed
from furnacebase.foam.dictionary import write_files
from furnacebase.foam.entries import Entries, section, word
from furnacebase.foam.files import locate, open_file, read_entries
from furnacebase.foam.installation import OpenFoam, fatal_error, find_openfoam
from furnacebase.foam.thermo import is_solid, properties
from postproc._post.arguments import FluxOptions
from postproc._post.choice import Chosen, regions_of
from postproc._post.scratch import Scratch

_CONTROL = {
    "startFrom": "latestTime",
    "startTime": 0,
    "stopAt": "endTime",
    "endTime": 1e30,
    "deltaT": 1,
    "writeControl": "timeStep",
    "writeInterval": 1,
    "purgeWrite": 0,
    "writeCompression": "off",
    "writePrecision": 17,
    "timePrecision": 15,
    "runTimeModifiable": False,
}
_SETTING = re.compile(r"[-+.\d][-+.\de]*|yes|no|on|off|true|false")


class UnfitError(RunError):
    """There is no OpenFOAM that could do it, through no fault of the case."""


class Computation(ExitStack):
    """A scratch copy of a case, in one piece. It is made when it is first needed, and removed on leaving."""

    def __init__(self, chosen: Chosen, options: FluxOptions) -> None:
        super().__init__()
        self._chosen, self._options = chosen, options
        self._withheld: list[str] = []
        self._joined: set[Path] = set()
        self._failure: Exception | None = None

    def solved(self, region: str | None) -> FoamCase:
        """A region of the copy, whose `wallHeatFlux` leaves radiation out."""
        # After a refusal the copy may hold code, so it is never used again.
        if self._failure is None:
            try:
                return self._compute(region)
            except (InputError, UnfitError) as error:
                self._failure = error
            except RunError as error:
                self._failure = self._explained(error)
        raise self._failure

    @cached_property
    def _scratch(self) -> Scratch:
        folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="furnacefoam-post-")))
        return Scratch(self._chosen.case.path, folder.resolve(), allow_code=self._options.allow_code)

    @cached_property
    def _openfoam(self) -> OpenFoam:
        """With the copy filled and joined."""
        try:
            openfoam = find_openfoam()
        except RunError as error:
            raise UnfitError(str(error)) from None
        chosen, scratch = self._chosen, self._scratch
        scratch.fill(chosen)
        openfoam = openfoam if self._options.allow_code else openfoam.without_code(scratch.folder)
        if chosen.case.decomposed:
            self._write_control(openfoam, chosen.case.region)
            self._join(openfoam, chosen.times, "")
        return openfoam

    def _compute(self, region: str | None) -> FoamCase:
        chosen, openfoam, folder = self._chosen, self._openfoam, self._scratch.case
        self._write_control(openfoam, region)
        command = _command(openfoam, chosen, region, self._options.solver)
        # Given several times at once, v1912 keeps fields of the first, and gets the others' flux wrong.
        for time in chosen.times:
            with _current_walls(FoamCase(folder, region, decomposed=False, mesh_time=time), time):
                self._run(openfoam, [*command, "-time", time], Path(time, region or "", "wallHeatFlux"))
        return FoamCase(folder, region, decomposed=False, mesh_time=chosen.last)

    def _run(self, openfoam: OpenFoam, command: list[str], result: Path | None = None) -> None:
        """Again whenever OpenFOAM misses a file that the case has: solvers look in many places."""
        while True:
            try:
                log = openfoam.run(command, self._scratch.case)
                if result is None or locate(self._scratch.case / result):
                    return
                # Here a solver takes an unreadable file for a warning.
                raise RunError(f"{command[0]} wrote none: {fatal_error(log) or ' '.join(log.split()[-40:])}")
            except RunError as error:
                if not self._supply(openfoam, self._scratch.named_in(str(error))):
                    raise

    def _supply(self, openfoam: OpenFoam, names: list[Path]) -> bool:
        """A decomposed case may hold an earlier time's field, or a model's own region, only in pieces."""
        case, scratch = self._chosen.case, self._scratch
        if scratch.add(names):
            return True
        roots = dict.fromkeys(piece.root.name for piece in case.pieces if case.decomposed)
        for name in names:
            time, *folders = name.parent.parts or ("",)
            scratch.add([root / name for root in roots])
            held = any(locate(scratch.case / root / name) for root in roots)
            if held and time in case.all_times() and name not in self._joined:
                self._joined.add(name)
                self._join(openfoam, [time], folders[0] if folders else "")
                return True
        return False

    def _join(self, openfoam: OpenFoam, times: list[str], region: str) -> None:
        case = self._chosen.case
        regions = regions_of(case.path)
        together = ["-allRegions"] if case.region else ["-region", region] * (region in regions)
        for name in regions if case.region else together[1:] or [""]:
            _join_mesh(openfoam, case, name, self._scratch.case)
        self._run(openfoam, ["reconstructPar", "-time", ",".join(times), "-withZero", *together])

    def _write_control(self, openfoam: OpenFoam, region: str | None) -> None:
        """The case's own numbers and switches, which some models read, but none of its function objects.

        In the case's own format: `reconstructPar` spoils some conditions' empty lists if it converts them.
        """
        case, control = self._chosen.case, self._chosen.control
        libraries, self._withheld = _libraries(
            openfoam, control, case.path, allow_code=self._options.allow_code
        )
        binary = case.pieces[0].open(self._chosen.last, "T").header.get("format") == "binary"
        flux = {"type": "wallHeatFlux", "libs": ['"libfieldFunctionObjects.so"'], "qr": "none"}
        entries = {key: word(control, key) for key in control if key.isalnum() and key.isascii()}
        entries = {key: value for key, value in entries.items() if _SETTING.fullmatch(value)}
        ours = {
            "writeFormat": "binary" if binary else "ascii",
            "libs": [f'"{name}"' for name in libraries],
            "functions": {"flux": flux | {"region": f'"{region or "region0"}"'}},
        }
        write_files(self._scratch.case, {"system/controlDict": entries | _CONTROL | ours})

    def _explained(self, error: RunError) -> RunError:
        """In terms of the user's case, and with the likelier cause where OpenFOAM's words would hide it."""
        path, version = self._chosen.case.path, find_openfoam().version
        loaded = "openfoam.com" if version.startswith("v") else "openfoam.org"
        if (family := _family(self._chosen)) not in (loaded, None):
            return UnfitError(f"the case is {family}'s, and the loaded OpenFOAM is {loaded}'s {version}")
        cause = str(error).partition("; see ")[0].replace(str(self._scratch.case), str(path)).rstrip(".")
        hint = f". Without --allow-code, {', '.join(self._withheld)} was not loaded" * bool(self._withheld)
        return RunError(cause + hint)


@contextmanager
def _current_walls(case: FoamCase, time: str) -> Iterator[None]:
    """Give each mixed condition of T the value that goes with its cells, and afterwards its own again.

    The stored one dates from before the last solution. OpenFOAM would take the gradient from it, which in a
    good conductor is then many times too large.
    """
    path = case.path / time / (case.region or "") / "T"
    parser = open_file(path)
    conditions, original = section(read_entries(parser), "boundaryField"), parser.data[:]
    values = {}
    for name, patch in case.patches.items():
        if patch.size and name in conditions and is_mixed(section(conditions, name)):
            step = case.gradient("T", time, name) * case.wall_distances(name)
            listed = " ".join(map(repr, (case.adjacent("T", time, name) + step).tolist()))
            values[name] = {"value": f"nonuniform List<scalar> {patch.size}({listed})"}
    if values:
        write_files(path.parent, {"T.walls": {"boundaryField": values}})
        parser.path.unlink()
        path.write_bytes(original + b'\n#include "T.walls"\n')
    yield
    if values:
        path.write_bytes(original)


def _family(chosen: Chosen) -> str | None:
    """Who made the case, by the names of its files; else by the banner of its temperature."""
    case = chosen.case
    folder = case.path / "constant" / (case.region or "")
    if any(locate(folder / name) for name in ("physicalProperties", "momentumTransport")):
        return "openfoam.org"
    if word(chosen.control, "application") in ("foamRun", "foamMultiRun"):
        return "openfoam.org"
    found = re.search(rb"openfoam\.(com|org)", case.pieces[0].open(chosen.last, "T").data[:800].lower())
    return found[0].decode() if found else None


def _join_mesh(openfoam: OpenFoam, case: FoamCase, region: str, scratch: Path) -> None:
    """Where the mesh was made in parallel, or only its pieces were kept. Some releases need no help."""
    piece = replace(case.pieces[0], region=region)
    instance = piece.mesh_instance("faces")
    mesh = Path(instance, region, "polyMesh")
    ready = locate(scratch / mesh / "faces") and locate(
        scratch / piece.root.name / mesh / "faceProcAddressing"
    )
    if not ready and openfoam.which("reconstructParMesh"):
        when = ["-constant"] if instance == "constant" else ["-time", instance, "-withZero"]
        openfoam.run(["reconstructParMesh", *when, *(["-region", region] if region else [])], scratch)


def _command(openfoam: OpenFoam, chosen: Chosen, region: str | None, solver: str | None) -> list[str]:
    """The solver that the user or the case names, as a program or as a module; else one that fits."""
    case, control = chosen.case, chosen.control
    if openfoam.beside("foamPostProcess"):
        named = word(section(control, "regionSolvers"), region or "") or word(control, "solver")
        module = solver or (named if re.fullmatch(r"\w+", named) else "fluid")
        return ["foamPostProcess", "-solver", module, *(["-region", region] if region else [])]
    named = word(control, "application")
    if not re.fullmatch(r"\w+(?<!To)Foam", named) or not openfoam.beside(named):
        single = "buoyantSimpleFoam" if case.has("p_rgh", chosen.last) else "rhoSimpleFoam"
        single = "solidFoam" if is_solid(properties(case)) else single
        named = "chtMultiRegionSimpleFoam" if region else single
    return [solver or named, "-postProcess"]


def _libraries(
    openfoam: OpenFoam, control: Entries, case: Path, *, allow_code: bool
) -> tuple[list[str], list[str]]:
    """The case's `libs` that may be loaded, which without the flag are OpenFOAM's own, and the others."""
    listed = [
        name for item in control.get("libs", []) for name in (item if isinstance(item, list) else [item])
    ]
    names = [name.strip('"') for name in listed if type(name) is str and not name.isdecimal()]
    if allow_code:
        return [
            re.sub(r"<case>|\$\{?FOAM_CASE\}?", lambda _: str(case.resolve()), name) for name in names
        ], []
    files = {name: openfoam.library(name) for name in names}
    return [str(file) for file in files.values() if file], [name for name in names if not files[name]]
