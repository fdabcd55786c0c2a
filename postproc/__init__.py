"""Reads finished cases and tables: α, circulation, grid convergence, fits, reports."""

from heatcore._lazy import lazy_exports

_MODULES = {
    "RunError": "_post.computed",
    "fit": "_fit.api",
    "grid_convergence": "_grid",
    "post": "_post.api",
    "report": "_report.api",
}
__all__ = list(_MODULES)
__getattr__, __dir__ = lazy_exports(__name__, _MODULES)
