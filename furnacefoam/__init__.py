"""Furnace CFD turned into heat-transfer correlations and fast heating calculations.

`__init__.pyi` lists every public name. Each is imported on first use, so `--help` starts at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
