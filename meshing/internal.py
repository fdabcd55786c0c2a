"""What the other packages may use of this one, as `internal.pyi` lists it. Users import `furnacefoam`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__package__, __file__)
