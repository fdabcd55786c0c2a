"""How long `furnacefoam status` takes on 250, 1,000 and 4,000 points.

One point of a small pipe is solved, and its record is copied to all the others.

    python benchmarks/status_speed.py [--points 1000]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import furnacefoam
from furnacebase.contracts.run import Campaign, Entry, Record, read_run, write_campaign, write_record

PIPE = {
    "kind": "straight-pipe",
    "Re": 20_000,
    "geometry": {"diameter_m": 0.1, "length_m": 2.0},
    "mesh": {"resolution": 0.5, "wall": "functions"},
}
REPEATS = 3


def make_campaign(directory: Path, record: Record, count: int) -> None:
    entries = [Entry(id=f"p{number:012x}", values={"Re": 1e4 + number}) for number in range(count)]
    for entry in entries:
        write_record(directory, entry.id, record)
    write_campaign(directory, Campaign(kind="straight-pipe", points=entries))


def status_seconds(directory: Path) -> float:
    """The whole command, Python's start included: the best of a few."""
    seconds = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        command = [Path(sys.executable).with_name("furnacefoam"), "status", directory]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        seconds.append(time.perf_counter() - began)
    return min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--points", type=int, default=1000, help="the middle size")
    middle = parser.parse_args().points
    with tempfile.TemporaryDirectory() as scratch:
        solved = furnacefoam.run(PIPE, Path(scratch, "solved"), report=False, progress=False)
        [record] = read_run(solved.directory).records.values()
        base, each = status_seconds(solved.directory), {}
        print(f"{1:>6} point:  {base:.2f} s")
        for count in (middle // 4, middle, middle * 4):
            make_campaign(Path(scratch, str(count)), record, count)
            seconds = status_seconds(Path(scratch, str(count)))
            each[count] = (seconds - base) / (count - 1)
            print(f"{count:>6} points: {seconds:.2f} s, {1000 * each[count]:.2f} ms for each further point")
    print(f"A point's cost at {middle * 4} over that at {middle}: {each[middle * 4] / each[middle]:.2f}")


if __name__ == "__main__":
    main()
