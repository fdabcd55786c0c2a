"""The way to the public names that `heatcore` defines."""

from typing import TYPE_CHECKING

from furnacebase.shadowing import refuse_shadows

if TYPE_CHECKING:
    from heatcore.internal import *  # noqa: F403
else:
    refuse_shadows("heatcore")
    from heatcore.internal import __getattr__  # noqa: F401
