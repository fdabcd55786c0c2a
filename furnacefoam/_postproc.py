"""The way to the public names that `postproc` defines."""

from typing import TYPE_CHECKING

from furnacebase.shadowing import refuse_shadows

if TYPE_CHECKING:
    from postproc.internal import *  # noqa: F403
else:
    refuse_shadows("heatcore", "postproc")
    from postproc.internal import __getattr__  # noqa: F401
