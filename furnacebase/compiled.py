"""The one way in which kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class _QuickCache(FunctionCache):
    """Loads machine code with numba's runtime alone.

    numba's own loader first imports its whole compiler, and scipy.linalg with it, which takes a third of a
    `calc`. Kernels must therefore not call np.linalg, np.dot or np.random, which need those imports.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(AttributeError, TypeError, OSError):  # a later numba may have other internals
            rtsys.initialize(target_context)
            if (loaded := self._load_overload(sig, target_context)) is not None:
                return loaded
        return super().load_overload(sig, target_context)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use and keep the code: beside the source, else in the user's cache, else nowhere."""
    kernel = njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # no folder can be written
        kernel._cache = _QuickCache(function)
    return kernel
