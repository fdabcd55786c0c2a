"""Whether the band of `accuracy` is honest: a full sweep on a finer mesh than any it used must lie inside.

Each point of that sweep is set beside the corrected point, against `grid_uncertainty`; and beside the
correlation, against its whole `uncertainty`. The exit status is 1 if any lies outside.
"""

import argparse
import json
import math
import sys
import tempfile
from pathlib import Path

from plant import SMALL

import furnacefoam

AIR = {"gas": {"medium": "air", "temperature_C": 100}, "load": {"temperature_C": 80}}
CASES = {
    "straight": AIR
    | {
        "kind": "straight-pipe",
        "sweep": {"Re": [10_000, 30_000, 100_000]},
        "geometry": {"diameter_m": 0.3, "length_m": 4.5},
        "model": {"density": "constant"},
        "mesh": {"resolution": 0.5},
        "solver": {"tolerance": 0.001},
        "campaign": {"max_cells": 2_500},
    },
    "spiral": AIR
    | {
        "kind": "spiral-pipe",
        "sweep": {"Re": [10_000, 20_000, 40_000]},
        "geometry": {"length_m": 3.0},
        "model": {"density": "constant"},
        "mesh": {"resolution": 0.3},
        "solver": {"tolerance": 0.003},
        "campaign": {"max_cells": 15_000},
    },
    "furnace": {
        "kind": "vertical-furnace",
        "sweep": {"velocity_m_s": [40, 70, 120]},
        "geometry": SMALL,
        "mesh": {"resolution": 0.25},
        "solver": {"tolerance": 0.005},
        "campaign": {"max_cells": 40_000},
    },
}


def judge(name: str, folder: Path, options: argparse.Namespace) -> dict:
    case = CASES[name] | {"accuracy": options.accuracy}
    case["campaign"] = {"max_cells": round(options.size * case["campaign"]["max_cells"])}
    ours = furnacefoam.run(case, folder, cores=options.cores, report=False)
    used = sorted({row["resolution"] for row in ours.accuracy["refined"]})
    keys = {"mesh.resolution": round(used[-1] * options.finer, 2), "accuracy": None, "campaign": {}}
    finer = furnacefoam.run(case, folder, overrides=keys, cores=options.cores, report=False)
    if errors := ours.errors + finer.errors:
        raise SystemExit("\n".join(errors))
    zones = {}
    for zone, fit in ours.correlations.items():
        own, rows = (result.results[result.results.zone == zone] for result in (ours, finer))
        off = [math.log(a / b) for a, b in zip(rows.Nu, own.Nu_corrected, strict=True)]
        beside_fit = [
            abs(math.log(row.Nu / fit.nusselt(row.Re, row.Pr))) <= fit.uncertainty(row.Re, row.Pr)
            for row in rows.itertuples()
        ]
        zones[zone] = {
            "correction": own.mesh_correction.round(3).tolist(),
            "band": round(fit.grid_uncertainty, 4),
            "finer_sweep": [round(each, 4) for each in off],
            "inside": max(map(abs, off)) <= fit.grid_uncertainty and all(beside_fit),
        }
    return {
        "outcome": ours.accuracy["outcome"],
        "used": used,
        "finer": keys["mesh.resolution"],
        "zones": zones,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES), help=", ".join(CASES))
    parser.add_argument("--accuracy", type=float, default=0.05)
    parser.add_argument("--size", type=float, default=1, help="Multiplies each case's campaign.max_cells.")
    parser.add_argument(
        "--finer", type=float, default=1.3, help="The last sweep's resolution over the finest."
    )
    parser.add_argument("--cores", type=int)
    parser.add_argument("--keep", type=Path, help="A folder in which the runs stay, and resume.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        found = {name: judge(name, (options.keep or Path(scratch)) / name, options) for name in options.cases}
    print(json.dumps(found, indent=1, ensure_ascii=False))
    sys.exit(not all(zone["inside"] for case in found.values() for zone in case["zones"].values()))


if __name__ == "__main__":
    main()
