"""Writes OpenFOAM cases, launches them through PyFoam, and runs campaigns."""

import lazy_loader

from furnacebase.shadowing import refuse_shadows

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    try:
        return _load(name)
    except ModuleNotFoundError:
        refuse_shadows("heatcore", "meshing", "postproc")
        raise
