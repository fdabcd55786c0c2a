"""The first guess of a cold start."""

from dataclasses import replace

import numpy as np
import pytest
from support.tiny_furnace import TINY_FURNACE

from furnacebase.foam.case import FoamCase
from pyfoamtools._case.spec import point_spec
from pyfoamtools._case.swirl import guess_swirl
from pyfoamtools._point.mesh import build_mesh


@pytest.mark.openfoam
def test_the_guess_turns_with_the_jets_torque(tmp_path):
    mesh = build_mesh(point_spec(TINY_FURNACE, source="test", base=tmp_path), tmp_path)
    cells = FoamCase(tmp_path)

    def spin(jets):
        swirl = guess_swirl(replace(mesh, jets=tuple(jets)), cells)
        return cells.cell_volumes @ np.cross(cells.cell_centres, swirl.velocities)[:, 2] if swirl else 0

    first = mesh.jets[0]
    sense = np.sign(np.cross(first.origin, first.direction)[2])
    back = [replace(jet, direction=tuple(-np.array(jet.direction))) for jet in mesh.jets]
    assert sense * spin(mesh.jets) > sense * spin([first]) > 0
    assert spin(back) == pytest.approx(-spin(mesh.jets))
    assert spin([first, back[1]]) == spin([]) == 0
