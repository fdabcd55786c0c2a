"""OpenFOAM's own tutorials, coarsened and cut short, and OpenFOAM's own heat rates for them."""

import gzip
import os
import re
import shutil
from pathlib import Path

import numpy as np
from foamlib import FoamFieldFile

from furnacebase.foam.installation import find_openfoam

PACKAGED = "/usr/share/doc/openfoam-examples/examples"
HEAT_FLUX = 'heat_%s { type wallHeatFlux; libs ("libfieldFunctionObjects.so"); region %s; %s }'
AT_WRITES = "executeControl writeTime; writeControl writeTime;"


class Tutorial:
    """A copy of a tutorial."""

    def __init__(self, name, path):
        root = Path(os.environ.get("FOAM_TUTORIALS") or Path(os.environ["WM_PROJECT_DIR"], "tutorials"))
        self.path, self.root = path, root if root.is_dir() else Path(PACKAGED)
        shutil.copytree(self.root / "heatTransfer" / name, path)
        for zipped in path.rglob("*.gz"):
            zipped.with_suffix("").write_bytes(gzip.decompress(zipped.read_bytes()))
            zipped.unlink()
        if (path / "0.orig").exists():
            (path / "0.orig").rename(path / "0")
        for original in path.glob("0/*.orig"):
            original.rename(original.with_suffix(""))

    def run(self, *commands):
        return [find_openfoam().run(command.split(), self.path) for command in commands][-1]

    def append(self, name, text):
        """Add entries to a dictionary: the later of two wins, and sub-dictionaries merge."""
        with (self.path / name).open("a") as file:
            file.write(f"\n{text}\n")

    def mesh(self, coarser=1):
        def divided(match):
            return f"{match[1]}({' '.join(str(max(int(n) // coarser, 1)) for n in match[2].split())})"

        path = self.path / "system/blockMeshDict"
        path.write_text(re.sub(r"(hex \([\d ]+\) *\w* *)\(([\d ]+)\)", divided, path.read_text()))
        self.run("blockMesh")
        return self

    def split(self, pieces=2, region=""):
        """Say how to decompose the case."""
        path = self.path / "system" / region / "decomposeParDict"
        path.unlink(missing_ok=True)
        path.write_text(
            "FoamFile {version 2.0; format ascii; class dictionary; object decomposeParDict;}\n"
            f"numberOfSubdomains {pieces}; method simple; simpleCoeffs {{n (1 {pieces} 1); delta 0.001;}}"
        )
        return self

    def solve(self, solver, end=20, every=10, *, control="", flux="", regions=("region0",)):
        """Run with the function object `wallHeatFlux`, unless `flux` is None."""
        functions = (
            [HEAT_FLUX % (name, name, AT_WRITES + flux) for name in regions] if flux is not None else []
        )
        self.append(
            "system/controlDict",
            f"startFrom startTime; startTime 0; endTime {end}; deltaT 1; writeControl timeStep; "
            f"writeInterval {every}; purgeWrite 0; writePrecision 10; {control}\n#remove functions\n"
            f"functions {{ {' '.join(functions)} }}",
        )
        self.run(solver)
        return self

    def on_patch(self, time, field, patch):
        """A field's stored values, as foamlib reads them."""
        return np.asarray(FoamFieldFile(self.path / time / field).boundary_field[patch].value)


def own_heat_rates(case):
    """The heat into each wall by (time, patch), as OpenFOAM integrated it during the run."""
    rows = [line.split() for path in case.rglob("wallHeatFlux.dat") for line in path.read_text().splitlines()]
    return {(row[0], row[1]): -float(row[4]) for row in rows if row[0] != "#"}


def bare_copy(case, target, *unwanted):
    """The case as if it had been run without the function object."""
    ignored = shutil.ignore_patterns("wallHeatFlux*", "postProcessing", *unwanted)
    return Path(shutil.copytree(case, target, ignore=ignored, symlinks=True))


def snapshot(folder):
    """Every name, content and time stamp."""
    return {p: (p.lstat().st_mtime_ns, p.is_file() and p.read_bytes()) for p in [folder, *folder.rglob("*")]}
