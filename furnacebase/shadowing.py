"""Our packages have everyday names, and Python prefers a user's own `postproc.py` or `meshing.py` to them."""

from importlib.util import find_spec
from pathlib import Path


def refuse_shadows(*packages: str) -> None:
    """Raise ImportError, in words, if one of these names leads to anything but our package."""
    for name in packages:
        origin = (spec := find_spec(name)) and spec.origin
        if origin and Path(origin).resolve().parent != Path(__file__).resolve().parents[1] / name:
            raise ImportError(
                f"{origin} shadows furnacefoam's own package '{name}', so Python imports it instead of ours. "
                f"Rename it, for example to my_{name}, or uninstall it if another package brought it"
            ) from None
