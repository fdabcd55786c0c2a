"""What the benchmarks of campaigns share: the plant, a small furnace, and the cost of a `run`."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import psutil
import tomli_w

from furnacebase.reading.toml import read_toml

EXAMPLE = Path(__file__).parents[1] / "cases/vertical-furnace.toml"
SMALL = {
    "shaft_height_m": 2.6,
    "tiers": 2,
    "lowest_tier_burners": 1,
    "turn_deg": 180,
    "tangent_radius_m": 0.6,
    "load_bottom_m": 0.4,
    "sections": [{"diameter_m": 1.0, "length_m": 1.0}, {"diameter_m": 0.6, "length_m": 0.8}],
}
"""Two tiers of the plant's shaft."""


@dataclass(frozen=True)
class Measured:
    """One `furnacefoam run`, without its report."""

    answer: dict
    core_seconds: float
    python_seconds: float
    """Of the command and its workers, the making of meshes included."""

    @property
    def results(self) -> pd.DataFrame:
        return pd.DataFrame(self.answer["results"])

    @property
    def cost(self) -> dict[str, float]:
        return {"core_seconds": self.core_seconds, "python_share": self.python_seconds / self.core_seconds}


def furnace(options: argparse.Namespace) -> dict:
    """The example's point at 82 m/s."""
    data = {key: read_toml(EXAMPLE)[key] for key in ("kind", "geometry", "gas", "load")}
    data |= {"velocity_m_s": 82, "solver": {"tolerance": options.tolerance}}
    if options.small:
        data |= {"geometry": SMALL, "solver": data["solver"] | {"window": 60, "relax_U": 0.6}}
    return data


def measure(case: dict, directory: Path, cores: int) -> Measured:
    """Python's processes are looked at five times a second, so the last moments of each are missed."""
    file, printed = directory.with_suffix(".toml"), directory.with_suffix(".json")
    file.write_text(tomli_w.dumps(case), encoding="utf-8")
    command = [Path(sys.executable).with_name("furnacefoam"), "run", file, "-o", directory]
    before, python = sum(os.times()[2:4]), {}
    with printed.open("wb") as output:
        run = subprocess.Popen([*command, "--cores", str(cores), "--no-report", "--json"], stdout=output)
        while run.poll() is None:
            with suppress(psutil.Error):
                for process in (driver := psutil.Process(run.pid), *driver.children()):
                    python[process] = sum(process.cpu_times()[:2])
            time.sleep(0.2)
    if run.returncode not in (0, 1):
        raise SystemExit(run.returncode)
    return Measured(json.loads(printed.read_bytes()), sum(os.times()[2:4]) - before, sum(python.values()))


def execution_times(log: str) -> list[float]:
    """The CPU time after each iteration, by OpenFOAM's own count."""
    return list(map(float, re.findall(r"^ExecutionTime = (\S+)", log, re.MULTILINE)))


def main(parser: argparse.ArgumentParser, compare: Callable[[Path, argparse.Namespace], dict]) -> None:
    """Add the shared options, run the comparison in a new folder, and print its figures."""
    parser.add_argument("--small", action="store_true", help="Two tiers in place of the plant's ten.")
    parser.add_argument("--tolerance", type=float, default=0.005, help="solver.tolerance, for both sides.")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="A new folder in which the runs stay.")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := options.keep or Path(scratch)).mkdir(parents=True, exist_ok=not options.keep)
        print(json.dumps(compare(folder.absolute(), options), indent=1, ensure_ascii=False))
