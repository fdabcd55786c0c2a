"""The way to the public names that `pyfoamtools` defines."""

from typing import TYPE_CHECKING

from furnacebase.shadowing import refuse_shadows

if TYPE_CHECKING:
    from pyfoamtools.internal import *  # noqa: F403
else:
    refuse_shadows("heatcore", "meshing", "postproc", "pyfoamtools")
    from pyfoamtools.internal import __getattr__  # noqa: F401
