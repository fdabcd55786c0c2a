"""The example `own-case`, a hot strip in a laminar stream."""

import shutil
from pathlib import Path

from furnacebase.reading.toml import read_toml, with_overrides

EXAMPLE = Path(__file__).parents[2] / "cases/own-case.toml"


def strip(folder, **overrides):
    """Its keys at one velocity, with a copy of its case in `folder`. `__` in a name stands for a dot."""
    data = read_toml(EXAMPLE)
    shutil.copytree(EXAMPLE.parent / data["case"]["folder"], folder, dirs_exist_ok=True)
    del data["sweep"]
    overrides = {key.replace("__", "."): value for key, value in overrides.items()}
    return with_overrides(data, {"case.folder": str(folder), "velocity_m_s": 4, **overrides})


def pohlhausen(Re, Pr):
    """The mean Nu of an isothermal plate in a laminar stream."""
    return 0.664 * Re**0.5 * Pr ** (1 / 3)
