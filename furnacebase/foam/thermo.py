"""What a case says of its fluid."""

from collections.abc import Callable

import numpy as np

from furnacebase.foam.case import FoamCase
from furnacebase.foam.entries import Entries, EntryError, number, section, word
from furnacebase.foam.files import read_dictionary

GAS_CONSTANT = 8314.47
"""J/(kmol·K), as OpenFOAM has it."""
FILES = ("transportProperties", "thermophysicalProperties", "physicalProperties")


def properties(case: FoamCase) -> Entries:
    """The entries of the fluid's dictionary, under whichever name its release gives it."""
    folder = case.path / "constant" / (case.region or "")
    return {key: value for name in FILES for key, value in read_dictionary(folder / name).items()}


def is_solid(entries: Entries) -> bool:
    return "solid" in (word(section(entries, "thermoType"), "type") or word(entries, "thermoType")).lower()


def conductivity(entries: Entries, T: np.ndarray) -> np.ndarray:
    """In W/(m·K), by the transport model of a pure substance."""
    kind, transport = _model(entries, "transport"), section(entries, "mixture", "transport")
    if kind in ("const", "constIso", "constIsoSolid") and "kappa" in transport:
        return np.full(T.shape, number(transport, "kappa"))
    if kind == "const":
        return number(transport, "mu") * heat_capacity(entries, T) / number(transport, "Pr")
    if kind == "sutherland":
        at_constant_volume = heat_capacity(entries, T) - _cp_less_cv(entries)
        return viscosity(entries, T) * (1.32 * at_constant_volume + 1.77 * _gas_constant(entries))
    if kind in ("polynomial", "polynomialSolid"):
        return _polynomial(transport, "kappaCoeffs<8>", T)
    raise EntryError(f"the transport model {kind} is not one that is read here")


def viscosity(entries: Entries, T: np.ndarray) -> np.ndarray:
    """In Pa·s."""
    kind, transport = _model(entries, "transport"), section(entries, "mixture", "transport")
    if kind == "const":
        return np.full(T.shape, number(transport, "mu"))
    if kind == "sutherland":
        return number(transport, "As") * np.sqrt(T) / (1 + number(transport, "Ts") / T)
    if kind == "polynomial":
        return _polynomial(transport, "muCoeffs<8>", T)
    raise EntryError(f"the transport model {kind} is not one that is read here")


def density(entries: Entries, T: np.ndarray, pressure: Callable[[], float]) -> np.ndarray:
    """In kg/m³. The pressure is asked for only if it matters."""
    kind, state = _model(entries, "equationOfState"), section(entries, "mixture", "equationOfState")
    if kind in ("perfectGas", "incompressiblePerfectGas"):
        return (pressure() if kind == "perfectGas" else number(state, "pRef")) / _gas_constant(entries) / T
    if kind == "rhoConst":
        return np.full(T.shape, number(state, "rho"))
    if kind == "Boussinesq":
        return number(state, "rho0") * (1 - number(state, "beta") * (T - number(state, "T0")))
    if kind == "icoPolynomial":
        return _polynomial(state, "rhoCoeffs<8>", T)
    raise EntryError(f"the equation of state {kind} is not one that is read here")


def heat_capacity(entries: Entries, T: np.ndarray) -> np.ndarray:
    """At constant pressure, in J/(kg·K)."""
    kind, thermo = _model(entries, "thermo"), section(entries, "mixture", "thermodynamics")
    if kind == "hConst":
        return np.full(T.shape, number(thermo, "Cp"))
    if kind == "eConst":
        return np.full(T.shape, number(thermo, "Cv") + _cp_less_cv(entries))
    if kind == "hPolynomial":
        return _polynomial(thermo, "CpCoeffs<8>", T)
    if kind == "janaf":
        low, high = (_polynomial(thermo, key, T, 5) for key in ("lowCpCoeffs", "highCpCoeffs"))
        return _gas_constant(entries) * np.where(number(thermo, "Tcommon") > T, low, high)
    raise EntryError(f"the thermodynamic model {kind} is not one that is read here")


def relative_density(case: FoamCase, time: str, patch: str | None = None) -> np.ndarray:
    """The density in the cells or on a patch, but for a constant factor.

    That is the field `rho`; without it, what an ideal gas's p and T give; and else 1.
    """

    def values(field: str) -> np.ndarray:
        return case.internal(field, time) if patch is None else case.boundary(field, time, patch)

    if case.has("rho", time):
        return values("rho")
    state = word(section(properties(case), "thermoType"), "equationOfState")
    if state == "perfectGas":
        return values("p") / values("T")
    if state == "incompressiblePerfectGas":
        return 1 / values("T")
    return np.ones(case.cells.count if patch is None else case.patches[patch].size)


def _model(entries: Entries, part: str) -> str:
    kinds = section(entries, "thermoType")
    if word(kinds, "mixture") != "pureMixture" or not word(kinds, part):
        raise EntryError("the case does not describe one pure substance by its coefficients")
    return word(kinds, part)


def _gas_constant(entries: Entries) -> float:
    if (mass := number(section(entries, "mixture", "specie"), "molWeight")) <= 0:
        raise EntryError("molWeight is not positive")
    return GAS_CONSTANT / mass


def _cp_less_cv(entries: Entries) -> float:
    state = _model(entries, "equationOfState")
    if state not in ("perfectGas", "rhoConst"):
        raise EntryError(f"releases differ on the heat capacities of {state}")
    return _gas_constant(entries) if state == "perfectGas" else 0.0


def _polynomial(entries: Entries, key: str, T: np.ndarray, terms: int | None = None) -> np.ndarray:
    try:
        return np.polynomial.polynomial.polyval(T, np.array(entries[key][-1], float)[:terms])
    except (KeyError, IndexError, TypeError, ValueError):
        raise EntryError(f"{key} is no list of numbers") from None
