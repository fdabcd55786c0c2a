"""Every format gives the same box: its volume, and the area of each named side."""

import meshio
import numpy as np
import pytest
from support.box_mesh import AREAS, HEXAHEDRA, SCRIPT, write_box

from furnacebase.foam.dictionary import UTILITY_FILES, write_files
from furnacebase.foam.installation import find_openfoam
from meshing._cells import face_sizes
from meshing._own_mesh.convert import convert

NUMBERED = dict(zip("1234", AREAS.values(), strict=True))


@pytest.fixture
def read(tmp_path_factory):
    return lambda path, resolution=None: convert(tmp_path_factory.mktemp("scratch"), path, resolution)


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    return write_box(tmp_path_factory.mktemp("box") / "box.msh")


def assert_is_the_box(mesh, areas=AREAS):
    assert mesh.volume == pytest.approx(6)
    found = {name: face_sizes(mesh.points, mesh.groups[name]).sum() for name in areas}
    assert found == pytest.approx(areas)


@pytest.mark.parametrize("script", [SCRIPT, SCRIPT + HEXAHEDRA], ids=["tetrahedra", "hexahedra"])
@pytest.mark.parametrize(
    ("name", "options", "areas"),
    [
        ("box.msh", {"MshFileVersion": 1}, NUMBERED),
        ("box.msh", {"MshFileVersion": 2.2}, AREAS),
        ("box.msh", {"MshFileVersion": 2.2, "Binary": 1}, AREAS),
        ("box.msh", {"MshFileVersion": 3}, AREAS),
        ("box.msh", {"MshFileVersion": 4.0}, AREAS),
        ("box.msh", {"MshFileVersion": 4.1}, AREAS),
        ("box.msh", {"MshFileVersion": 4.1, "Binary": 1}, AREAS),
        ("box.msh", {"ElementOrder": 2, "SaveAll": 1}, AREAS),
        ("box.inp", {}, AREAS),
        ("box.su2", {}, AREAS),
        ("box.med", {}, AREAS),
        ("box.vtk", {}, NUMBERED),
        ("box.unv", {"SaveGroupsOfElements": 1}, AREAS),
        ("box.cgns", {}, AREAS),
        pytest.param("box.neu", {}, AREAS, marks=pytest.mark.openfoam),
    ],
)
def test_files_that_gmsh_saves(tmp_path, read, script, name, options, areas):
    assert_is_the_box(read(write_box(tmp_path / name, script, **options)), areas)


@pytest.mark.parametrize(
    ("name", "areas"),
    [
        ("box.vol", AREAS),
        ("box.vtu", NUMBERED),
        ("box.xdmf", NUMBERED),
        ("box.mesh", NUMBERED),
        ("box.meshb", NUMBERED),
    ],
)
def test_tags_that_meshio_saves(tmp_path, read, name, areas):
    meshio.gmsh.read(write_box(tmp_path / "box.msh", MshFileVersion=2.2)).write(tmp_path / name)
    assert_is_the_box(read(tmp_path / name), areas)


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """The box as an OpenFOAM case, with what OpenFOAM exports of it."""
    folder = tmp_path_factory.mktemp("case")
    write_box(folder / "box.msh", MshFileVersion=2.2)
    write_files(folder, UTILITY_FILES)
    for command in (
        "gmshToFoam box.msh",
        "foamMeshToFluent",
        "foamToFireMesh -ascii",
        "foamToStarMesh -scale 1",
    ):
        find_openfoam().run(command.split(), folder)
    return folder


@pytest.mark.openfoam
@pytest.mark.parametrize(
    ("pattern", "areas"),
    [
        ("constant/polyMesh", AREAS),
        ("constant/..", AREAS),
        ("fluentInterface/*.msh", AREAS),
        ("*.fpma", {f"BND_{name}": area for name, area in AREAS.items()}),
        ("*.vrt", {"patch_1": 2, "patch_2": 2, "patch_3": 12, "patch_4": 6}),
    ],
)
def test_files_that_openfoam_saves(read, case, pattern, areas):
    assert_is_the_box(read(next(case.glob(pattern))), areas)


@pytest.mark.openfoam
def test_a_flat_fluent_mesh_becomes_one_cell_thick(tmp_path, read):
    (tmp_path / "flat.cas").write_text(
        "(2 2)\n(10 (0 1 6 0 2))\n(12 (0 1 2 0))\n(13 (0 1 7 0))\n"
        "(10 (1 1 6 1 2)(\n0 0\n1 0\n2 0\n0 1\n1 1\n2 1\n))\n(12 (2 1 2 1 3))\n"
        "(13 (3 1 1 2 2)(\n2 5 1 2\n))\n(13 (4 2 2 a 2)(\n4 1 1 0\n))\n"
        "(13 (5 3 7 3 2)(\n1 2 1 0\n2 3 2 0\n3 6 2 0\n6 5 2 0\n5 4 1 0\n))\n"
        "(45 (2 fluid gas)())\n(45 (3 interior inner)())\n"
        "(45 (4 velocity-inlet вход-1)())\n(45 (5 wall rim)())\n",
        encoding="cp1251",
    )
    faces = {name: len(faces) for name, faces in read(tmp_path / "flat.cas").groups.items()}
    assert faces == {"вход-1": 1, "rim": 5, "frontAndBackPlanes": 4}


def test_version_2_with_all_elements_is_told_why_its_names_are_lost(tmp_path, read):
    with pytest.raises(ValueError, match=r"Mesh\.SaveAll"):
        read(write_box(tmp_path / "box.msh", MshFileVersion=2.2, SaveAll=1))


def test_an_abaqus_set_in_several_parts_is_whole(tmp_path, read, box):
    meshio.gmsh.read(box).write(tmp_path / "box.inp")
    assert (tmp_path / "box.inp").read_text().count("ELSET=walls") > 1
    assert_is_the_box(read(tmp_path / "box.inp"))


def test_abaqus_sets_on_element_lines_stay_on_their_elements(tmp_path, read):
    (tmp_path / "one.inp").write_text(
        "*Node\n1,0,0,0\n2,2,0,0\n3,0,2,0\n4,0,0,1\n*Element, type=S3\n1,1,2,4\n"
        '*Element, type=S3, elset="hot floor"\n2,1,2,3\n*Element, type=C3D4\n3,1,2,3,4\n'
    )
    mesh = read(tmp_path / "one.inp")
    assert {name: faces.tolist() for name, faces in mesh.groups.items()} == {"hot floor": [[0, 1, 2, -1]]}


@pytest.mark.parametrize("name", ["box.exo", "box.inp"])
def test_sets_of_nodes_name_the_faces_between_them(tmp_path, read, box, name):
    source = meshio.gmsh.read(box)
    x, y, z = source.points.T
    sets = {"inlet": x == 0, "outlet": x == 3, "slab": z == 0, "walls": (y % 2 == 0) | (z == 1)}
    nodes = {side: np.flatnonzero(held) for side, held in sets.items()}
    meshio.Mesh(source.points, {"tetra": source.cells_dict["tetra"]}, point_sets=nodes).write(tmp_path / name)
    assert_is_the_box(read(tmp_path / name))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-8-sig", "Сляб"), ("utf-16", "Сляб"), ("cp1251", "Сляб"), ("cp1252", "Glühgut"), ("utf-8", "a b")],
)
@pytest.mark.parametrize("suffix", [".MSH", ".geo"])
def test_text_as_windows_saves_it(tmp_path, read, box, encoding, name, suffix):
    script = suffix == ".geo"
    (tmp_path / "size.inc").write_text("MeshSize{:} = 2;\n")
    text = SCRIPT + 'Include "size.inc";\n' if script else box.read_text()
    path = tmp_path / f"box{suffix}"
    path.write_text(text.replace("slab", name), encoding=encoding, newline="\r\n")
    assert_is_the_box(read(path, 1 if script else None), {name: 6, "walls": 12})


@pytest.mark.parametrize("script", [SCRIPT, SCRIPT + HEXAHEDRA, SCRIPT + "Mesh.MeshSizeFactor = 0.7;\n"])
def test_a_scripts_cells_follow_the_resolution(tmp_path, read, script):
    (path := tmp_path / "box.geo").write_text(script)
    coarse, fine = read(path, 1.5), read(path, 3)
    assert_is_the_box(fine)
    assert 4 < fine.size / coarse.size < 12


def test_the_examples_mesh_is_what_its_script_makes(read, examples):
    saved, made = read(examples / "own-mesh.msh"), read(examples / "own-mesh.geo", 1)
    assert saved.points == pytest.approx(made.points, abs=1e-3)
    assert {name: len(faces) for name, faces in saved.groups.items()} == {
        name: len(faces) for name, faces in made.groups.items()
    }


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("empty.msh", "", "it is empty"),
        ("fluent.msh", '(0 "grid")\n(2 3)\n(3010 (1 1 8 1 3)(', "binary Fluent file"),
        ("cut.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n27 5", "gmsh cannot read it"),
        ("noise.vtu", "no mesh", "meshio cannot read it as vtu"),
        ("part.dwg", "AC1027", "names no mesh format"),
    ],
)
def test_what_is_no_mesh_is_refused(tmp_path, read, name, content, words):
    (tmp_path / name).write_text(content)
    with pytest.raises(ValueError, match=words):
        read(tmp_path / name)


@pytest.mark.parametrize(("dropped", "words"), [("Volume", "no volume cells"), ("Surface", "has a name")])
def test_a_mesh_without_cells_or_names_is_refused(tmp_path, read, dropped, words):
    script = SCRIPT.replace(f"Physical {dropped}", "//")
    with pytest.raises(ValueError, match=words):
        read(write_box(tmp_path / "box.msh", script))
