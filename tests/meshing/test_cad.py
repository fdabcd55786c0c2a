"""CAD files: their faces, how patches pick them, and what is refused. Areas and volumes are exact."""

import re

import numpy as np
import pytest
from support.box_mesh import box_case
from support.shapes import NOZZLE, ROOM, ROOM_PATCHES, ROOM_VOLUME, stl_text, tube, write_cad

from furnacebase.errors import InputError
from meshing._cells import face_sizes
from meshing._geometry import MeshOptions
from meshing._own_mesh.cad import shape
from meshing._own_mesh.cad.stl import RECORD
from meshing._own_mesh.geometry import OwnMesh
from pyfoamtools._case.spec import point_spec

pytestmark = pytest.mark.usefixtures("read_in_this_process")

TUBE = {"inlet": "inlet", "outlet": "outlet", "bore": "load"}
SECTION = 12 * 0.5**2 * np.sin(np.pi / 12)
"""Of the tube's 24 sides."""


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    return write_cad(tmp_path_factory.mktemp("room") / "room.step")


def geometry(file, patches=ROOM_PATCHES, **keys):
    return OwnMesh(**box_case(file, patches, **{"cell_m": 0.6} | keys)["geometry"])


def areas(own):
    return {name: sum(face.area for face in faces) for name, faces in shape.Shape(own).patches.items()}


def refusal(file, patches=ROOM_PATCHES, **keys):
    with pytest.raises(ValueError) as caught:
        geometry(file, patches, **keys).estimate_cells(MeshOptions())
    return str(caught.value)


def saved(path, solids):
    path.write_text(stl_text(solids))
    return path


@pytest.mark.parametrize("name", ["room.STEP", "room.igs", "room.brep"])
def test_a_load_is_cut_out_of_the_furnaces_inside(tmp_path, name):
    own = geometry(write_cad(tmp_path / name.lower()).rename(tmp_path / name))
    lining = 22 - 2 - NOZZLE - 0.16 + np.pi * 0.4 * 0.5
    assert areas(own) == pytest.approx({"nozzle": NOZZLE, "door": 2, "cube": 5 * 0.16, "lining": lining})
    assert shape.Shape(own).survey.volume == pytest.approx(ROOM_VOLUME)


def test_touching_solids_are_gas_unless_a_load_picks_them(tmp_path):
    parts = (
        ROOM + "BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{5}; };\nBox(9) = {1, 1, 1, 1, 1, 1};\n"
    )
    own = geometry(write_cad(tmp_path / "parts.brep", parts))
    assert shape.Shape(own).survey.volume == pytest.approx(ROOM_VOLUME + 1)
    assert areas(own)["cube"] == pytest.approx(5 * 0.16)


@pytest.mark.parametrize("resolution", [0.5, 1])
def test_a_faceted_inlet_has_the_true_area_and_the_count_is_about_right(room, resolution):
    own = geometry(room, layers=False)
    mesh = shape.Shape(own).mesh(resolution)
    assert face_sizes(mesh.points, mesh.groups["nozzle"]).sum() == pytest.approx(NOZZLE, rel=0.002)
    assert mesh.volume == pytest.approx(ROOM_VOLUME, rel=0.002)
    assert 0.4 < own.estimate_cells(MeshOptions(resolution=resolution)) / mesh.size < 2.5


def test_a_step_files_names_and_unit_count(tmp_path, room):
    text = room.read_text().replace("ADVANCED_FACE(''", r"ADVANCED_FACE('\X2\042104320438\X0\ d''or'", 1)
    head, _, tail = text.rpartition("MANIFOLD_SOLID_BREP(''")
    text = f"{head}MANIFOLD_SOLID_BREP('cube'{tail}".replace("SI_UNIT(.MILLI.,", "SI_UNIT($,")
    (named := tmp_path / "named.stp").write_text(text, encoding="utf-8-sig", newline="\r\n")
    found = areas(geometry(named, ROOM_PATCHES | {"cube": "load", "Сви d'or": "wall"}))
    assert (found["cube"], found["Сви d'or"]) == pytest.approx((5 * 0.16, 2 - NOZZLE))
    assert "states its unit as 'm'" in refusal(named, unit="cm", length_m=0.01)


def test_an_iges_file_in_metres_keeps_its_numbers(tmp_path):
    file = write_cad(tmp_path / "room.iges")
    file.write_text(file.read_text().replace(",2,2HMM,", ",6, 1HM,"))
    survey = shape.Shape(geometry(file)).survey
    assert (survey.unit, survey.volume) == ("m", pytest.approx(ROOM_VOLUME))


@pytest.mark.parametrize(
    ("patches", "keys", "words"),
    [
        ({"lining": None}, {}, r"6 faces have no role: .* at \(0, 1, 0.5\) m"),
        ({"cube": {"role": "load", "faces": [99]}}, {}, "asks for 99"),
        ({"cube": "load"}, {}, "asks for 'cube'"),
        ({"top": {"role": "load", "solids": [2]}}, {}, "'cube' and 'top' both take face"),
        ({"door": {"role": "outlet", "box_m": [[3, 0, 0], [3, 1, 1]]}}, {}, "no face lies wholly within"),
        ({}, {"cell_m": None}, "give geometry.cell_m"),
        ({}, {"unit": "mm"}, "0.0035 m across.*Is the unit right"),
        ({}, {"cell_m": 1e-4}, "3.5 m across.*Is the unit right"),
        ({"door": "empty", "out": "outlet"}, {}, "needs a ready mesh"),
    ],
)
def test_picks_and_sizes_that_do_not_fit_are_refused(room, patches, keys, words):
    assert re.search(words, refusal(room, {k: v for k, v in (ROOM_PATCHES | patches).items() if v}, **keys))


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (ROOM + "Box(6) = {1.2, 0.8, 0, 0.4, 0.4, 0.4};", "solids 2 and 3 overlap around (1.3, 1, 0.2)"),
        (ROOM + "Box(6) = {2, 1, -0.2, 1, 1, 0.4};", "solids 1 and 3 overlap around (2.5, 1.5, 0.1)"),
        (ROOM + "Box(6) = {5, 0, 0, 1, 1, 1};", "(5.5, 0.5, 0.5)"),
        ("Rectangle(1) = {0, 0, 0, 1, 1}; Extrude{0, 0, 1}{Curve{1:4};}", "hole: 4 edges"),
    ],
)
def test_a_shape_that_holds_no_one_gas_is_refused_with_the_place(tmp_path, script, words):
    assert words in refusal(write_cad(tmp_path / "shape.step", script))


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: re.sub("solid|vertex|facet", lambda word: word[0].upper(), text).encode("utf-8-sig"),
        lambda text: text.replace(".", ",").encode("cp1251"),
    ],
)
def test_the_solids_of_an_stl_name_its_patches(tmp_path, save):
    (file := tmp_path / "tube.STL").write_bytes(save(stl_text(tube()).replace("bore", "Стенка трубы")))
    found = areas(geometry(file, {"inlet": "inlet", "outlet": "outlet", "Стенка трубы": "load"}))
    assert list(found.values()) == pytest.approx([SECTION, SECTION, 72 * np.sin(np.pi / 24)], rel=1e-5)


def test_a_binary_stl_is_split_at_its_creases_and_meshed_around_its_load(tmp_path):
    corners = np.concatenate([*tube().values(), *tube(4, 0.2, 1, (0, 0, 1)).values()])
    records = np.zeros(len(corners), RECORD)
    records["corners"] = corners
    (file := tmp_path / "tube.stl").write_bytes(
        b"solid".ljust(80) + np.uint32(len(corners)).tobytes() + records.tobytes()
    )
    patches = {name: {"role": name, "faces": [number]} for number, name in enumerate(["inlet", "outlet"], 1)}
    own = geometry(file, patches | {"bar": {"role": "load", "solids": [2]}, "unnamed": "wall"})
    mesh = shape.Shape(own).mesh(0.7)
    assert face_sizes(mesh.points, mesh.groups["inlet"]).sum() == pytest.approx(SECTION, rel=0.002)
    assert face_sizes(mesh.points, mesh.groups["bar"]).sum() == pytest.approx(0.16 + 0.8 * 2**0.5)
    assert mesh.volume == pytest.approx(3 * SECTION - 0.08, rel=0.05)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"bore": tube()["bore"][2:]}, r"hole: 4 edges .* at \(0\.\d+, -0\.\d+, "),
        (
            {"bar": np.concatenate([*tube(4, 0.2, 1, (0.4, 0, 1)).values()])},
            r"1 and 2 touch or overlap near \(",
        ),
        ({"bar": np.concatenate([*tube(4, 0.2, 1, (4, 0, 1)).values()])}, "does not lie in the gas"),
    ],
)
def test_an_stl_that_holds_no_one_gas_is_refused_with_the_place(tmp_path, change, words):
    assert re.search(words, refusal(saved(tmp_path / "tube.stl", tube() | change), TUBE))


@pytest.mark.parametrize("name", ["room.step", "tube.stl"])
def test_a_file_that_was_cut_short_is_refused(tmp_path, room, name):
    (file := tmp_path / name).write_text((stl_text(tube()) if "stl" in name else room.read_text())[:3000])
    assert "cut short" in refusal(file)


@pytest.mark.parametrize(("wall", "y_plus"), [("resolved", 1), ("functions", 90)])
def test_the_first_cell_of_a_duct_follows_its_friction(tmp_path, wall, y_plus):
    """Petukhov's friction factor is 0.0210 at this Re."""
    duct = {"cell_m": 0.3, "reference": "mixing-cup", "axis": {"direction": [0, 0, 1]}}
    case = box_case(saved(tmp_path / "tube.stl", tube(length=30)), TUBE, **duct)
    spec = point_spec(
        case | {"velocity_m_s": None, "Re": 5e4, "mesh": {"wall": wall}}, source="", base=tmp_path
    )
    assert spec.mesh.first_cell_m * 5e4 * (0.0210 / 8) ** 0.5 == pytest.approx(y_plus, rel=0.05)


def test_the_keys_of_cad_are_refused_for_a_mesh(tmp_path):
    with pytest.raises(InputError, match="are for STEP"):
        point_spec(box_case("box.msh", cell_m=0.1), source="", base=tmp_path)


def test_the_examples_step_file_is_what_its_script_writes(examples, tmp_path):
    script = (examples / "own-cad.geo").read_text().replace('Save "own-cad.step";', "")
    files = examples / "own-cad.step", write_cad(tmp_path / "again.step", script)
    shipped, made = (
        [(f.number, f.area_m2, *f.centre) for f in geometry(file, {}).cad_faces()] for file in files
    )
    assert np.array(shipped) == pytest.approx(np.array(made), abs=1e-3)
