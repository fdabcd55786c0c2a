"""The entries that follow a user's own in a point's dictionaries. The later of two entries wins."""

from pathlib import Path

from furnacebase.foam.control import functions, read_control
from furnacebase.foam.dictionary import Dictionary, appended
from furnacebase.foam.entries import Entries, is_on, number, section, word
from furnacebase.foam.files import locate, read_dictionary
from pyfoamtools._case.releases import needs_cache
from pyfoamtools._own_case import settings

CONTROL = "system/controlDict"
_AT_WRITES = {"writeControl": "writeTime", "writeInterval": 1}
_THROUGHOUT = {"executeControl": "timeStep", "executeInterval": 1, "timeStart": -1e30, "timeEnd": 1e30}
_THROUGHOUT |= {"patches": "()", "writeFields": True}
"""An empty list of patches stands for all walls."""


def reader(case: Path) -> settings.Read:
    return lambda name: read_dictionary(case / name)


def run_entries(case: Path, schedule: settings.Schedule, interval: int) -> Dictionary:
    """What lets a run be sampled, stopped and continued. A transient case keeps its own times of writing."""
    control = read_control(case)
    entries: Dictionary = {
        "startFrom": "latestTime",
        "stopAt": "endTime",
        "endTime": schedule.end,
        "purgeWrite": 0,
        "writePrecision": max(10, round(number(control, "writePrecision", 6))),
        "runTimeModifiable": True,
        "functions": _functions(control, reader(case)),
    }
    return entries | ({"writeControl": "timeStep", "writeInterval": interval} if schedule.steady else {})


def last_write(case: Path, schedule: settings.Schedule, now: float) -> Dictionary:
    """What writes the end time once, in a run that starts at `now`."""
    adjusts = is_on(word(read_control(case), "adjustTimeStep", "no")) and not schedule.steady
    return {
        "writeControl": "adjustableRunTime" if adjusts else "runTime",
        "writeInterval": schedule.end - now,
    }


def writes_too_late(case: Path, schedule: settings.Schedule, now: float) -> bool:
    """Whether a transient case would reach its end before its next write."""
    control = read_control(case)
    unit = {"timeStep": schedule.step, "runTime": 1, "adjustable": 1, "adjustableRunTime": 1}
    wait = unit.get(word(control, "writeControl"), 0) * number(control, "writeInterval", 0)
    return not schedule.steady and now + wait > schedule.end


def adjust_solution(case: Path, version: str) -> None:
    """Small residuals do not show that α has settled, so they must not end the run.

    The case also gets the guard of `releases.mend`.
    """
    for region in ["", *settings.regions_of(reader(case))]:
        path = case / "system" / region / "fvSolution"
        limits = section(read_dictionary(path), "SIMPLE", "residualControl")
        never = {key: 0 for key, value in limits.items() if key[0] != "#" and isinstance(value, list)}
        entries: Dictionary = {"SIMPLE": {"residualControl": never}} if never else {}
        entries |= {"cache": {"grad(U)": ""}} if needs_cache(version) else {}
        if entries and locate(path):
            path.write_bytes(appended(path, entries))


def stored_flux(case: Path, region: str | None) -> str:
    """Whether the field `wallHeatFlux` that the run writes holds radiation."""
    listed = functions(read_control(case), region, "wallHeatFlux")
    return "convective" if listed and word(listed[-1], "qr", "qr") not in ("qr", "Qr") else "total"


def _functions(control: Entries, read: settings.Read) -> Dictionary:
    """Each region's heat flux and y+, at every write. A field has one owner, so the case's own is used."""
    added: Dictionary = {}
    regions: list[str | None] = [*settings.regions_of(read)] or [None]
    for region in regions:
        wanted = ["wallHeatFlux"] * ("thermoType" in settings.properties_of(read, region))
        wanted += ["yPlus"] * (settings.turbulence_of(read, region) not in ("laminar", "not stated"))
        for kind in wanted:
            theirs = functions(control, region, kind)
            names = [name for name, entry in section(control, "functions").items() if entry in theirs]
            if names:
                added[names[-1]] = _AT_WRITES | _THROUGHOUT
            else:
                ours = {"type": kind, "libs": ['"libfieldFunctionObjects.so"'], "region": region or "region0"}
                name = "_".join(filter(None, ["furnacefoam", kind, region]))
                added[name] = ours | {"executeControl": "writeTime", **_AT_WRITES}
    return added
