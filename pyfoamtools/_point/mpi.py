"""Starting a solver on several ranks."""

import os

from furnacebase.foam.installation import OpenFoam
from furnacebase.machine import output_of

CURE = (
    "put the mpirun of the MPI that OpenFOAM was built with first on PATH, by loading its module or "
    "activating its environment; for Debian's and Ubuntu's OpenFOAM: apt-get install openmpi-bin"
)
START_S = 120
"""How long the ranks may take to find each other. A faulty MPI often hangs there."""


def mpi_version(openfoam: OpenFoam) -> str:
    """What `mpirun` says of itself. A site's own launcher may not know the option, and still work."""
    said = output_of("mpirun", "--version", env=openfoam.env, timeout=START_S, check=False)
    return " ".join(said.split()) or "an mpirun that names no version"


def mpi_command(openfoam: OpenFoam, ranks: int) -> list[str]:
    """What goes before the solver. Several points may share a machine, so no rank is bound to a core."""
    options = []
    if "open-mpi" in mpi_version(openfoam).lower().replace(" ", "-"):
        options = ["--allow-run-as-root"] * (os.geteuid() == 0) + ["--oversubscribe", "--bind-to", "none"]
    return ["mpirun", *options, "-np", str(ranks), *_preloading(openfoam)]


def _preloading(openfoam: OpenFoam) -> list[str]:
    """conda-forge's programs seek their MPI library in a folder that is missing, and get the serial one."""
    program = openfoam.which("checkMesh")
    if program is None or not (prefix := program.resolve().parents[1]).joinpath("conda-meta").is_dir():
        return []
    found = [str(path) for path in prefix.glob("lib/*/libPstream.so") if path.parent.name != "dummy"]
    # It needs the second library, without which a solver that is a script would not start.
    libraries = [*found[:1], str(prefix / "lib/libOpenFOAM.so"), openfoam.env.get("LD_PRELOAD", "")]
    return ["env", f"LD_PRELOAD={':'.join(libraries)}"] if found else []
