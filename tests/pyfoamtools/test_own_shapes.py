"""CAD files and other programs' meshes on real OpenFOAM: wall layers, polyhedra, flat meshes and sectors."""

import math
import shutil

import numpy as np
import pandas as pd
import pytest
import pyvista as pv
from support.box_mesh import AREAS, ROLES, SCRIPT, box_case, write_box
from support.shapes import NOZZLE, ROOM_PATCHES, ROOM_VOLUME, stl_text, tube, write_cad

from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.foam.dictionary import UTILITY_FILES, write_files
from furnacebase.foam.installation import find_openfoam
from furnacefoam import mesh
from pyfoamtools._campaign.identity import resolved_inputs
from pyfoamtools._case.physics import check_on_mesh
from pyfoamtools._case.spec import point_spec
from pyfoamtools._point.mesh import build_mesh
from pyfoamtools._point.solve import solve_point

pytestmark = [pytest.mark.openfoam, pytest.mark.usefixtures("read_in_this_process")]

ALONG_Z = {"reference": "mixing-cup", "axis": {"direction": [0, 0, 1]}}
LAMINAR = {"velocity_m_s": None, "Re": 150, "model": {"turbulence": "laminar", "density": "constant"}}
LAMINAR |= {"solver": {"window": 30, "tolerance": 0.002}}
# A rectangle from the z axis outwards, 0.5 wide and 12 long, of which the last third is developed.
STRIP = """Point(1) = {0, 0, 0};
base() = Extrude{0.5 * Cos(TURN / 2), -0.5 * Sin(TURN / 2), 0}{Point{1}; Layers{12};};
entry() = Extrude{0, 0, 8}{Curve{base(1)}; Layers{16}; Recombine;};
rest() = Extrude{0, 0, 4}{Curve{entry(0)}; Layers{10}; Recombine;};
a() = Extrude SWEEP {Surface{entry(1)}; Layers{LAYERS}; Recombine;};
b() = Extrude SWEEP {Surface{rest(1)}; Layers{LAYERS}; Recombine;};
Physical Volume("gas") = {a(1), b(1)};
Physical Surface("front") = {entry(1), rest(1)};
Physical Surface("back") = {a(0), b(0)};
Physical Surface("inlet") = {a(2)};
Physical Surface("entry") = {a(3)};
Physical Surface("developed") = {b(3)};
Physical Surface("outlet") = {b(4)};
"""
STRIP_ROLES = {"inlet": "inlet", "outlet": "outlet", "entry": "load", "developed": "load"}
SECTOR = {a: {"role": "periodic", "partner": b} for a, b in [("front", "back"), ("back", "front")]}


def spec_of(case, folder):
    return point_spec(case, source="the case", base=folder)


def built(case, folder):
    return build_mesh(spec_of(case, folder), folder / "mesh"), FoamCase(folder / "mesh")


def area(case, patch):
    return np.linalg.norm(case.face_areas(patch), axis=1).sum()


def strip(folder, degrees, across, patches, **keys):
    sweep = "{{0, 0, 1}, {0, 0, 0}, TURN}" if degrees else "{0, 0.1, 0}"
    script = f"TURN = {math.radians(degrees)};\n" + STRIP.replace("SWEEP", sweep).replace(
        "LAYERS", str(across)
    )
    return (
        box_case(write_box(folder / "strip.msh", script), STRIP_ROLES | patches, **ALONG_Z | keys) | LAMINAR
    )


def developed(case, folder):
    description = built(case, folder)[0]
    result = solve_point(spec_of(case, folder), folder / "mesh", folder / "case")
    assert not description.layers or (description.layers.coverage > 0.95 and description.layers.count > 1)
    assert description.quality.ok and result.status == "converged"
    return result.zones[-1]


def test_mesh_lists_the_faces_and_then_lays_layers_on_the_load(tmp_path):
    room, look = write_cad(tmp_path / "room.step"), tmp_path / "look"
    with pytest.raises(InputError, match=r"give its 13 faces their roles.*faces\.png"):
        mesh(box_case(room, {}), look)
    assert pd.read_csv(look / "faces.csv").query("x_m == -0.5")["area_m2"].item() == pytest.approx(
        NOZZLE, 1e-5
    )
    options = {"resolution": 0.6, "first_cell_m": 0.0012}
    result = mesh(box_case(room, ROOM_PATCHES, cell_m=0.3) | {"mesh": options}, look, formats=["vtu", "inp"])
    case = FoamCase(look)
    assert result.quality.ok and result.layers.coverage > 0.95
    assert np.median(case.wall_distances("cube")) == pytest.approx(0.001, rel=0.2)
    assert (area(case, "nozzle"), area(case, "cube")) == pytest.approx((NOZZLE, 0.8), rel=0.002)
    assert result.quality.volume_m3 == pytest.approx(ROOM_VOLUME, rel=0.002)
    assert pv.read(look / "mesh.vtu").n_cells == result.quality.cells
    assert all(file.stat().st_size for file in result.files if file.suffix != ".foam")


@pytest.mark.parametrize(
    ("degrees", "across", "patches", "keys"),
    [(4, 1, {"front": "wedge", "back": "wedge"}, {"layers": True}), (20, 4, SECTOR, {})],
    ids=["wedge", "sector"],
)
def test_a_slice_of_a_laminar_pipe_has_graetzs_nusselt_number(tmp_path, degrees, across, patches, keys):
    zone = developed(strip(tmp_path, degrees, across, patches, **keys), tmp_path)
    assert zone.Nu == pytest.approx(3.657, rel=0.03)
    assert zone.area_m2 == pytest.approx(4 * math.pi, rel=0.002)


def test_a_wedges_burner_has_the_whole_pipes_area(tmp_path):
    case = strip(tmp_path, 4, 1, {"front": "wedge", "back": "wedge"}, layers=True)
    assert spec_of(case, tmp_path).geometry.flow_area(()) == pytest.approx(math.pi / 4, rel=0.01)


def test_a_flat_channel_has_the_nusselt_number_of_parallel_plates(tmp_path):
    patches = {"front": "empty", "back": "empty", "unnamed": "symmetry"}
    case = strip(tmp_path, 0, 1, patches, length_m=2.0, layers=True) | {"mesh": {"resolution": 2}}
    assert developed(case, tmp_path).Nu == pytest.approx(7.541, rel=0.03)


def test_radiation_is_refused_on_a_flat_mesh(tmp_path):
    case = strip(tmp_path, 0, 1, {"front": "empty", "back": "empty", "unnamed": "symmetry"})
    built(case, tmp_path)
    with pytest.raises(InputError, match="rays cannot pass the empty patch"):
        check_on_mesh(spec_of(case | {"radiation": {"model": "fvDOM"}}, tmp_path), tmp_path / "mesh")


def test_a_mesh_that_is_not_flat_cannot_be_empty(tmp_path):
    case = strip(tmp_path, 0, 2, {"front": "empty", "back": "empty", "unnamed": "symmetry"})
    with pytest.raises(InputError, match="one cell thick"):
        built(case, tmp_path)


def test_a_sector_from_cad_gets_matching_sides(tmp_path):
    file = write_cad(tmp_path / "sector.brep", "Cylinder(1) = {0, 0, 0, 0, 0, 1, 1, Pi / 2};")
    numbers = {"bore": ("load", 1), "top": ("outlet", 2), "bottom": ("inlet", 3)}
    patches = {name: {"role": role, "faces": [number]} for name, (role, number) in numbers.items()}
    patches |= {name: SECTOR[name] | {"faces": [number]} for name, number in (("front", 4), ("back", 5))}
    description, case = built(sector := box_case(file, patches, cell_m=0.5, **ALONG_Z), tmp_path)
    assert description.quality.ok and description.layers.coverage > 0.95
    assert description.fraction == pytest.approx(0.25)
    assert spec_of(sector, tmp_path).geometry.flow_area(()) == pytest.approx(math.pi, rel=0.01)
    x, y, z = case.face_centres("front").T
    assert case.face_centres("back") == pytest.approx(np.column_stack([-y, x, z]), abs=1e-6)


def test_layers_end_soundly_where_the_load_is_flush_with_a_wall(tmp_path):
    parts = tube(length=1)
    beyond = tube(length=2, start=(0, 0, 1))
    (file := tmp_path / "tube.stl").write_text(
        stl_text(parts | {"outlet": beyond["outlet"], "hot": beyond["bore"]})
    )
    patches = {"inlet": "inlet", "outlet": "outlet", "bore": "wall", "hot": "load"}
    description, _ = built(box_case(file, patches, cell_m=0.4, **ALONG_Z), tmp_path)
    assert description.quality.ok and description.layers.coverage > 0.8


@pytest.fixture(scope="module")
def polyhedra(tmp_path_factory):
    folder = tmp_path_factory.mktemp("polyhedra")
    write_box(folder / "box.msh", SCRIPT + "MeshSize{:} = 0.5;", MshFileVersion=2.2)
    write_files(folder, UTILITY_FILES)
    for command in ("gmshToFoam box.msh", "polyDualMesh 60 -overwrite"):
        find_openfoam().run(command.split(), folder)
    return folder


@pytest.mark.parametrize(("resolution", "layers"), [(1, True), (2, None)])
def test_a_polymesh_keeps_its_polyhedra_and_takes_layers_or_is_halved(
    tmp_path, polyhedra, resolution, layers
):
    case = box_case(polyhedra, unit="cm", length_m=0.01, layers=layers) | {"mesh": {"resolution": resolution}}
    description, ours = built(case, tmp_path)
    theirs = FoamCase(polyhedra)
    assert description.quality.ok and description.quality.volume_m3 == pytest.approx(6e-6, rel=0.002)
    assert {name: 1e4 * area(ours, name) for name in ROLES} == pytest.approx(AREAS, rel=0.01)
    if layers:
        assert ours.cells.count == theirs.cells.count + description.layers.count * theirs.patches["slab"].size
    else:
        assert ours.cells.count == len(theirs.grid().cell_connectivity), "one at each corner of each cell"


def test_a_polymesh_is_known_by_its_own_files_and_its_code_never_runs(tmp_path, polyhedra):
    folder = shutil.copytree(polyhedra, tmp_path / "case")
    spec = spec_of(box_case(folder), tmp_path)
    before = resolved_inputs(spec, source="")
    (folder / "log.solver").write_text("solved")
    assert resolved_inputs(spec, source="") == before
    boundary = folder / "constant/polyMesh/boundary"
    code = f'note #codeStream {{ code #{{ system("touch {tmp_path}/ran"); #}}; }};\nnFaces'
    boundary.write_text(boundary.read_text().replace("nFaces", code, 1))
    assert resolved_inputs(spec, source="") != before
    build_mesh(spec, tmp_path / "mesh")
    assert "#" not in (tmp_path / "mesh/constant/polyMesh/boundary").read_text()
    assert not (tmp_path / "ran").exists()
