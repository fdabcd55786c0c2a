"""The furnace-test example's log. Run this file to write it again."""

import tomllib
import warnings
from pathlib import Path

import numpy as np

import furnacefoam

CASES = Path(__file__).parents[2] / "cases"
SCHEDULE = ((0, 100), (8, 500), (10, 500), (14, 700), (16, 700), (20, 940), (24, 940))


def synthetic_log():
    """The CSV text: a reading every five minutes, rounded to 0.1 K."""
    test = tomllib.loads((CASES / "furnace-test.toml").read_text(encoding="utf-8"))
    forging = {
        "kind": "forging",
        "initial_C": 20,
        "material": test["material"],
        "sections": test["sections"],
        "schedule": [{"time_h": time, "furnace_C": gas} for time, gas in SCHEDULE],
        "surface": test["surface"] | {"correlation": str(CASES / "furnace-test.json")},
        "furnace": test["furnace"] | {"lining": {"layers": [{"material": "fibre-200", "thickness_m": 0.3}]}},
    }
    with warnings.catch_warnings(action="ignore", category=furnacefoam.RangeWarning):
        heating = furnacefoam.calc(forging).columns["heating"]
    names = ["furnace_C", *(name for name in heating if name.startswith("surface_"))]
    lines = ["# SYNTHETIC, not a measurement: made by the forging model", ",".join(["time_min", *names])]
    for minute in range(0, 60 * SCHEDULE[-1][0] + 1, 5):
        values = (np.interp(minute / 60, heating["time_h"], heating[name]) for name in names)
        lines.append(",".join([str(minute), *(f"{value:.1f}" for value in values)]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (CASES / "furnace-test.csv").write_text(synthetic_log(), encoding="utf-8")
