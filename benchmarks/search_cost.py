"""The design with the highest α over two keys of the plant: `[search]` beside a grid of 5 × 5 points.

Both are a `furnacefoam run` in a folder of its own, and are charged for everything but the report.
"""

import argparse
from pathlib import Path

import numpy as np
from plant import furnace, main, measure

RANGES = [("geometry.tangent_radius_m", 0.35, 1.15), ("geometry.nozzle_diameter_m", 0.05, 0.09)]
ALPHA = "alpha_W_m2K"


def compare(folder: Path, options: argparse.Namespace) -> dict:
    case = furnace(options) | {"mesh": {"resolution": options.resolution}}
    case["solver"]["max_iterations"] = options.max_iterations
    vary = {key: [float(low), float(high)] for key, low, high in options.vary or RANGES}
    limits = {"alpha_unevenness": {"max": options.unevenness}} if options.unevenness else {}
    search = {"vary": vary, "maximise": ALPHA, "limits": limits, "max_points": options.points}
    ours = measure(case | {"search": search | {"seed": options.seed}}, folder / "search", options.cores)
    axes = {key: np.linspace(*span, options.side).round(6).tolist() for key, span in vary.items()}
    grid = measure(case | {"sweep": axes}, folder / "grid", options.cores)
    rows = grid.results.query("zone == 'all' and status == 'converged'")
    allowed, found = rows[rows.alpha_unevenness <= (options.unevenness or np.inf)], ours.answer["search"]
    if allowed.empty or not found["best"]:
        raise SystemExit(f"The grid has {len(allowed)} allowed points. {found['outcome']}")
    best = allowed.loc[allowed[ALPHA].idxmax()]
    return {
        "cells": int(best.cells),
        "grid": {"converged": len(rows), "best": best[[*vary, ALPHA]].to_dict(), **grid.cost},
        "search": {"points": len(found["points"]), "best": found["best"] | found["results"], **ours.cost},
        "alpha_over_the_grids_best": found["results"][ALPHA] / best[ALPHA],
        "ratio": ours.core_seconds / grid.core_seconds,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resolution", type=float, default=0.3)
    parser.add_argument("--vary", nargs=3, action="append", metavar=("KEY", "LOW", "HIGH"))
    parser.add_argument("--max-iterations", type=int, default=1500)
    parser.add_argument("--side", type=int, default=5, help="The grid's points along each key.")
    parser.add_argument("--points", type=int, default=7, help="search.max_points")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--unevenness", type=float, help="The most that alpha_unevenness may be.")
    main(parser, compare)
