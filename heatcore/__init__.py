"""The fast analytic core: heating, cooling and fuel, without any CFD tool."""

from heatcore._lazy import lazy_exports

_MODULES = {
    "Correlation": "_tables",
    "InputError": "_calc",
    "RangeWarning": "_calc",
    "calc": "_calc",
    "calc_batch": "_batch",
    "load_correlations": "_tables",
    "tables": "_tables",
}
__all__ = list(_MODULES)
__getattr__, __dir__ = lazy_exports(__name__, _MODULES)
