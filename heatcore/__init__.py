"""The fast analytic core: heating, cooling and fuel, without any CFD tool."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
