"""Everything that differs between OpenFOAM releases in the cases that we write.

Cases are composed for openfoam.com's v1912, whose later releases read them too. openfoam.org's
releases get a translation. `docs/releases.md` says which were run, and which only read.
"""

import re
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path

from furnacebase.errors import RunError
from furnacebase.foam.dictionary import Dictionary, Files
from furnacebase.output.files import write_atomically

OLDEST_COM, OLDEST_ORG = 1912, 11
PULSES, FIRING = "pulse firing", "a fired furnace"
FIRST_RELEASE = {"kEpsilonPhitF": 1912, "EBRSM": 2412, PULSES: 2412, FIRING: 2412}
"""Turbulence models and more that need openfoam.com, and the first release on which we offer them."""
STIFFNESS_PA = 1e14
"""The bulk modulus of a fluid that stands for one of constant density."""
STRESS_TERMS = (
    "div(devRhoReff)",
    *(f"div(((rho*{nu})*dev2(T(grad(U)))))" for nu in ("nu", "(thermo:mu|rho)")),
)
"""Every name that a release gives to the viscous terms of a Reynolds-stress model."""
CACHE = "cache { grad(U); }"


def adapt(files: Files, version: str) -> Files:
    """Some or all of a case's files, given as v1912 reads them, as `version` reads them."""
    if not _is_org(version):
        return files
    translated: Files = {}
    for name, entries in files.items():
        translated |= _TRANSLATIONS[name](deepcopy(entries)) if name in _TRANSLATIONS else {name: entries}
    return translated


def lacks(feature: str, version: str) -> str | None:
    """Why a release cannot solve with a turbulence model, with pulses or with a fire, if it cannot."""
    first = FIRST_RELEASE.get(feature)
    if first is None or (not _is_org(version) and int(version[1:]) >= first):
        return None
    return (
        f"needs openfoam.com's v{first} or later, and the OpenFOAM in use is {version}; load such a release"
    )


def mend(case: Path, version: str) -> None:
    """Guard a case, whichever release it was written for, against a fault of the one about to solve it.

    conda-forge's v2412 gets the viscous term wrong, and the furnace's α by 4 to 28 %, when it transposes
    grad(U) in place. A cached gradient is never overwritten, and changes nothing in a sound build.
    """
    path = case / "system/fvSolution"
    if needs_cache(version) and not is_mended(case):
        write_atomically(path, f"{path.read_text()}{CACHE}\n")


def needs_cache(version: str) -> bool:
    """Whether a release may have that fault: any of openfoam.com's after v1912."""
    return bool(re.fullmatch(r"v\d{4}", version)) and int(version[1:]) > OLDEST_COM


def is_mended(case: Path) -> bool:
    return CACHE in (case / "system/fvSolution").read_text()


def _is_org(version: str) -> bool:
    """Whether a release is openfoam.org's. One for which we cannot write is refused."""
    com, org = re.fullmatch(r"v(\d{4})", version), re.fullmatch(r"(\d\d?)(\.\w+)*", version)
    if com and int(com[1]) >= OLDEST_COM:
        return False
    if version == "dev" or (org and int(org[1]) >= OLDEST_ORG):
        return True
    raise RunError(
        f"cases cannot be written for OpenFOAM {version}; load openfoam.com's v{OLDEST_COM} or later, "
        f"or openfoam.org's {OLDEST_ORG} or later"
    )


def _control(entries: Dictionary) -> Files:
    """One solver serves every flow. It writes `rho` itself."""
    if "application" in entries:
        entries |= {"application": "foamRun", "solver": "fluid"}
        entries["functions"] = {
            name: function | {"executeAtStart": False}
            for name, function in entries["functions"].items()
            if function["type"] != "writeObjects"
        }
    return {"system/controlDict": entries}


def _solution(entries: Dictionary) -> Files:
    return {
        "system/fvSolution": {"PIMPLE" if key == "SIMPLE" else key: item for key, item in entries.items()}
    }


def _thermophysics(entries: Dictionary) -> Files:
    """Keep h = c·T, on which the energy balance rests.

    There `rhoConst` adds p/ρ to the enthalpy, and `incompressiblePerfectGas` is not offered with constant
    properties. A very stiff fluid takes the place of the first, and the perfect gas that of the second.
    """
    state, files = entries["mixture"].pop("equationOfState"), {"constant/physicalProperties": entries}
    if entries["thermoType"]["equationOfState"] == "rhoConst":
        entries["thermoType"]["equationOfState"] = "adiabaticPerfectFluid"
        entries["mixture"]["equationOfState"] = {"rho0": state["rho"], "p0": 0, "B": STIFFNESS_PA, "gamma": 1}
        return files
    entries["thermoType"]["equationOfState"] = "perfectGas"
    # The first iterations from rest can drive the pressure, and now the density with it, below zero.
    limits = {"type": "limitPressure", "min": state["pRef"] / 2, "max": state["pRef"] * 2}
    return files | {"system/fvConstraints": {"pressureLimits": limits}}


def _turbulence(entries: Dictionary) -> Files:
    """The turbulent Prandtl number has a file of its own, without which it is 1."""
    files = {"constant/momentumTransport": entries}
    if model := entries.get("RAS"):
        heat = {"model": "unityLewisEddyDiffusivity", "Prt": model.pop("Prt")}
        entries["RAS"] = {"model": model.pop("RASModel"), **model}
        files["constant/thermophysicalTransport"] = {"RAS": heat}
    return files


def _sources(entries: Dictionary) -> Files:
    """Up to 12 the cells are chosen by `select`, and from 13 by `cellZone`."""
    for source in entries.values():
        if rates := source.pop("injectionRateSuSp", None):
            del source["selectionMode"]
            terms = {field: {"explicit": su, "implicit": sp} for field, (su, sp) in rates.items()}
            source |= {"type": "semiImplicitSource", "select": "all", "cellZone": "all", "sources": terms}
    return {"constant/fvModels": entries}


def _omega(entries: Dictionary) -> Files:
    """Its wall function jumps from the sublayer's value to the log layer's, unless told to blend them."""
    for condition in entries["boundaryField"].values():
        if condition["type"] == "omegaWallFunction":
            condition["blended"] = True
    return {"0/omega": entries}


def _periodic(entries: Dictionary) -> Files:
    """The separation of two periodic patches is found from their faces."""
    for patch in entries["patches"]:
        patch["patchInfo"].pop("separationVector", None)
        patch["patchInfo"]["transformType"] = patch["patchInfo"].pop("transform")
    return {"system/createPatchDict": entries}


_TRANSLATIONS: dict[str, Callable[[Dictionary], Files]] = {
    "system/controlDict": _control,
    "system/fvSolution": _solution,
    "system/createPatchDict": _periodic,
    "constant/thermophysicalProperties": _thermophysics,
    "constant/turbulenceProperties": _turbulence,
    "constant/fvOptions": _sources,
    "0/omega": _omega,
}
