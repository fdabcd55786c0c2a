"""Writes OpenFOAM cases, launches them through PyFoam, and runs campaigns."""

import lazy_loader

from furnacebase.shadowing import shadows_explained

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = shadows_explained()(__getattr__)
