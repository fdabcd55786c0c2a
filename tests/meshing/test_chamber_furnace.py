"""The chamber's mesh against the exact volume and areas of its shape."""

import math

import meshio
import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st
from pydantic import ValidationError

from meshing._cells import as_faces, cell_volumes, face_areas
from meshing._chamber_furnace.geometry import ChamberFurnace
from meshing._geometry import MeshOptions

SHORT = {"length_m": 1.0}


def built(folder, options, **tables):
    """The geometry, its description, its cells' volumes, and each patch's area."""
    geometry = ChamberFurnace(**tables)
    description = geometry.build(options, folder / "mesh.msh")
    mesh = meshio.gmsh.read(folder / "mesh.msh")
    names = {tag: name for name, (tag, dimension) in mesh.field_data.items() if dimension == 2}
    volumes, areas = [], dict.fromkeys(names.values(), 0.0)
    for block, tags in zip(mesh.cells, mesh.cell_data["gmsh:physical"], strict=True):
        if block.dim == 3:
            volumes.extend(cell_volumes(mesh.points, block.data))
            continue
        sizes = np.linalg.norm(face_areas(mesh.points, as_faces(block.data)), axis=1)
        for tag in np.unique(tags):
            areas[names[tag]] += sizes[tags == tag].sum()
    return geometry, description, np.array(volumes), areas


def exact_volume(geometry):
    pipes, chamber = geometry.pipes, geometry.chamber
    length = chamber.near_gap_m + pipes.length_m + chamber.far_gap_m
    height = chamber.below_m + pipes.outer_diameter_m + chamber.above_m
    steel = math.pi * (pipes.outer_diameter_m - pipes.wall_m) * pipes.wall_m * pipes.length_m
    return pipes.count * (length * height * pipes.pitch_m - steel)


def test_the_openings_have_their_exact_areas_even_on_a_coarse_mesh(tmp_path):
    geometry, _, volumes, areas = built(tmp_path, MeshOptions(resolution=0.5), pipes=SHORT)
    assert areas["nozzle"] == pytest.approx(math.pi / 4 * 0.12**2 / math.cos(math.radians(30)))
    assert (areas["louvre"], areas["flue"]) == pytest.approx((0.08 * 1.0, 0.15 * 1.4))
    assert (areas["outside"], areas["inside"]) == pytest.approx((math.pi * 0.325, math.pi * 0.305), rel=0.005)
    assert areas["left"] == pytest.approx(areas["right"]) == pytest.approx(1.4 * 0.925)
    assert len(volumes) == pytest.approx(geometry.estimate_cells(MeshOptions(resolution=0.5)), rel=0.1)


def test_each_pipe_of_a_closed_row_has_its_own_patches_and_zones(tmp_path):
    tables = {"pipes": SHORT | {"count": 2}, "chamber": {"sides": "walls"}, "nozzles": {"enabled": False}}
    geometry, description, volumes, areas = built(tmp_path, MeshOptions(resolution=0.3), **tables)
    each = [f"{side}_{number}" for number in (1, 2) for side in ("outside", "inside")]
    assert [zone.name for zone in description.zones] == ["all", "outside", *each]
    assert set(areas) == {*each, "louvre_1", "louvre_2", "flue", "walls"}
    assert volumes.sum() == pytest.approx(exact_volume(geometry), rel=0.002)


@settings(max_examples=8)
@given(
    d=st.floats(0.05, 1),
    wall=st.floats(0.01, 0.2),
    pitch=st.floats(1.1, 5),
    clear=st.floats(0.11, 4),
    slot=st.floats(0.03, 0.89),
    angle=st.floats(-45, 45),
    treatment=st.sampled_from(["resolved", "functions"]),
)
def test_any_allowed_shape_is_filled_with_sound_cells(
    tmp_path_factory, d, wall, pitch, clear, slot, angle, treatment
):
    bore = d * (1 - 2 * wall)
    assume(0.11 * d * abs(math.tan(math.radians(angle))) < 0.4 * bore)
    geometry, description, volumes, areas = built(
        tmp_path_factory.mktemp("shape"),
        MeshOptions(resolution=0.3, wall=treatment),
        pipes={"outer_diameter_m": d, "wall_m": wall * d, "pitch_m": pitch * d, "length_m": 2 * d},
        chamber={"below_m": clear * d, "above_m": d, "near_gap_m": 0.11 * d, "far_gap_m": d}
        | {"flue_width_m": (0.92 - slot) * pitch * d},
        louvres={"width_m": slot * pitch * d},
        nozzles={"diameter_m": 0.3 * bore, "offset_m": 0.15 * bore, "angle_deg": angle},
    )
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(exact_volume(geometry), rel=0.01)
    assert set(areas) == {patch.name for patch in description.patches}
    assert areas["louvre"] == pytest.approx(slot * pitch * d * 2 * d)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"pipes": {"pitch_m": 0.3}}, "pitch_m = 0.3 must lie between 0.3575"),
        ({"pipes": {"wall_m": 0.2}}, "wall_m = 0.2"),
        ({"louvres": {"width_m": 0.5}}, "louvres.width_m = 0.5"),
        ({"nozzles": {"offset_m": 0.12}}, "0.85 of the bore's radius"),
        ({"chamber": {"near_gap_m": 0.5}}, "misses the bore"),
    ],
)
def test_an_impossible_shape_is_refused(tables, words):
    with pytest.raises(ValidationError, match=words):
        ChamberFurnace(**tables)
