"""About how many cells a user's case will have, before it is prepared."""

import math
import re
from contextlib import suppress

from furnacebase.errors import InputError
from furnacebase.nested import Values
from pyfoamtools._own_case.edits import edits_of
from pyfoamtools._own_case.keys import OwnKeys, Refinement
from pyfoamtools._own_case.settings import Read, in_region
from pyfoamtools._own_case.template import Template
from pyfoamtools._own_case.values import Filler

UNKNOWN_CELLS = 10_000


def estimate_cells(
    keys: OwnKeys, template: Template, read: Read, commands: list[list[str]], values: Values
) -> int:
    """Those of the mesh that the case holds, or of its blocks. Other refinement is taken to be even."""
    owner = in_region("constant", keys.case.region, "polyMesh/owner")
    note = template.parser(owner, {}).header.get("note", "") if owner in template.files else ""
    held = re.search(r"nCells:\s*(\d+)", note)
    if held and ["blockMesh"] not in commands:
        return round(int(held[1]) * keys.mesh.resolution**3)
    cells, resolution = _block_cells(read), keys.mesh.resolution
    if cells and resolution != 1:
        plain = Filler(keys.model_copy(update={"mesh": Refinement()}))
        edits = edits_of(template, {target: plain.entry(keys.case.set[target], target) for target in values})
        if cells != _block_cells(lambda name: template.read(name, edits)):
            return cells
    return round((cells or UNKNOWN_CELLS) * resolution**3)


def _block_cells(read: Read) -> int:
    """0 if they cannot be counted."""
    with suppress(InputError, ValueError, TypeError, IndexError):
        tokens = read("system/blockMeshDict").get("blocks", [[]])[-1]
        starts = [place for place, token in enumerate(tokens) if token == "hex"]
        counts = ([t for t in tokens[start : start + 4] if isinstance(t, list)][1] for start in starts)
        return sum(round(math.prod(map(float, count))) for count in counts)
    return 0
