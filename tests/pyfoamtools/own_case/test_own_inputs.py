"""What a case file may do to a user's case, and what is refused before anything runs."""

import gzip
import re
import shutil

import pytest
from support.strip import strip

import furnacefoam
from furnacebase.foam.installation import find_openfoam
from furnacefoam import InputError
from pyfoamtools._campaign.case_file import read_case_file
from pyfoamtools._own_case.prepare import prepare_point, share_mesh

pytestmark = pytest.mark.openfoam
HEADER = "FoamFile { version 2.0; format ascii; class dictionary; object settings; }\n"
INLET = "0/U:boundaryField/inlet/value"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "моя печь"


@pytest.fixture
def case(folder):
    return strip(folder)


def with_set(case, more):
    case["case"]["set"] |= more
    return case


def append(path, text):
    path.write_text(path.read_text() + text)


def point(case, **options):
    return furnacefoam.estimate(case, **options).points[0]


def prepared(case, target):
    spec = read_case_file(case, {}).spec({})
    (target / "point").mkdir()
    share_mesh(spec, target / "mesh", allow_code=True)
    prepare_point(find_openfoam(), spec, target / "mesh", target / "point", lambda: False)
    return target / "point"


def as_openfoam_reads(path, file, entry):
    said = find_openfoam().run(["foamDictionary", file, "-entry", entry, "-value"], path)
    return " ".join(said.split())


def test_entries_are_set_however_the_file_spells_them(case, folder, tmp_path):
    """OpenFOAM's own reader is the judge."""
    (folder / "system/shared").write_text("shared 1;\nnozzle { bore 2; count 3; }\n")
    text = f"""{HEADER}// Скорость горелки
        base 10; twice 1; twice 2; derived #eval{{ 2*$base }};
        #include "shared"
        later $shared;
        #if 0
        branch 4;
        #else
        branch 5;
        #endif
        copy {{ $nozzle; }}
        walls {{ "(left|right)" {{ type fixed; value 6; }} "top.*" {{ value 7; }} }}
        walls {{ "(left|right)" {{ type last; }} }}
        div(phi,U) Gauss upwind;
    """
    saved = b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode("cp1251")
    (folder / "system/settings.gz").write_bytes(gzip.compress(saved))
    (folder / "0").rename(folder / "0.orig")
    (folder / "T").write_bytes(b"\xef\xbb\xbf" + (folder / "0.orig/T").read_bytes())
    (folder / "0.orig/T").unlink()
    (folder / "0.orig/T.orig").symlink_to("../T")
    wanted = {"base": 21, "twice": 22, "shared": 23, "branch": 24, "nozzle/bore": 25, "copy/count": 26}
    wanted |= {"walls/left/value": 27, "walls/top.*/value": 28, "div(phi,U)": "{scheme}"}
    case["parameters"]["scheme"] = "bounded Gauss linear"
    path = prepared(with_set(case, {f"system/settings:{key}": v for key, v in wanted.items()}), tmp_path)
    wanted["walls/topmost/value"] = wanted.pop("walls/top.*/value")
    wanted |= {"derived": 42, "later": 23, "nozzle/count": 3, "copy/bore": 25, "walls/right/value": 6}
    wanted |= {"walls/left/type": "last", "div(phi,U)": "bounded Gauss linear"}
    assert {key: as_openfoam_reads(path, "system/settings", key) for key in wanted} == {
        key: str(value) for key, value in wanted.items()
    }
    assert as_openfoam_reads(path, "0/T", "boundaryField/strip/value") == "uniform 313.15"
    assert "Скорость горелки".encode("cp1251") in (path / "system/settings").read_bytes()


def test_a_value_that_an_include_has_already_used_is_set_there(case, folder):
    (folder / "system/shared").write_text("speed 1; energy #eval{ sqr($speed) };")
    (folder / "system/settings").write_text(HEADER + '#include "shared"\n')
    with pytest.raises(InputError, match=r"system/shared uses \$speed"):
        point(with_set(case, {"system/settings:speed": 2}))


@pytest.mark.parametrize(
    ("entry", "value", "message"),
    [
        ("0/U:boundaryField/inelt/value", 1, "no entry inelt; did you mean 'inlet'"),
        ("0/U:boundaryField/inlet", 1, "is a dictionary; name one of its entries: type, value"),
        ("0/U:internalField/x", 1, "is a value"),
        ("0/UU:internalField", 1, "no file 0/UU; did you mean '0/U'"),
        ("../other/0/U:internalField", 1, "has no file"),
        ("0/U", 1, "FILE:ENTRY"),
        ("./0/U:internalField", 1, "are the same entry"),
        (INLET, "uniform ({velocity} 0 0)", "did you mean 'velocity_m_s'"),
        (INLET, "uniform ({1 / (strip_C - 40)} 0 0)", "division by zero"),
        (INLET, "uniform (1 0 0); type slip", "';' cannot stand in a value"),
        (INLET, "uniform (1 0 0) // slow", "'//' cannot stand"),
        (INLET, '#calc "1"', "'#' cannot stand"),
        (INLET, "uniform (1 0 0", "every bracket closed"),
        (INLET, {"a": 1}, "should be a text"),
    ],
)
def test_a_wrong_entry_or_value_is_named(case, entry, value, message):
    with pytest.raises(InputError, match=re.escape(message)):
        point(with_set(case, {entry: value}))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"parameters.strip_C": "1; libs (x)"}, "plain words"),
        ({"sweep.parameters.spare": [1, 2]}, "parameters.spare would change nothing"),
        ({"case.set": {}, "grid_study": True}, "mesh.resolution would change nothing"),
        ({"case.set": {}, "sweep.velocity_m_s": [1, 2]}, "velocity_m_s would change nothing"),
        ({"model_study": True}, "model_study does not apply"),
        ({"sweep.gas.temperature_C": [1, 2]}, "gas does not apply"),
        ({"heating": {}}, "furnacefoam calc"),
        ({"case.folder": "nowhere"}, "no such folder"),
        ({"case.prepare": []}, "has no mesh"),
        ({"case.prepare": ["blokMesh"]}, "did you mean 'blockMesh'"),
        ({"case.prepare": ["blockMesh > log"]}, "no shell"),
        ({"case.prepare": ["blockMesh -case elsewhere"]}, "leave out -case"),
        ({"case.region": "gas"}, "no region of the case"),
        ({"solver.end_time_s": 5}, "is steady"),
        ({"campaign.max_cells": 1499}, "about 1,500 cells"),
        ({"case.set.constant/thermophysicalProperties:thermoType/mixture": "x"}, "give case.density_kg_m3"),
        ({"kind": "own-mesh"}, "needs kind = 'own-case'"),
    ],
)
def test_refused_before_anything_is_written(case, tmp_path, overrides, message):
    with pytest.raises(InputError, match=re.escape(message)):
        furnacefoam.run(case, tmp_path / "out", overrides=overrides)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("0/T", "boundaryField { strip { type codedFixedValue; } }"),
        ("system/blockMeshDict", 'spare #calc "1+1";'),
        ("system/controlDict", "functions { a { type systemCall; } }"),
        ("system/controlDict", 'libs ("libmine.so");'),
        ("system/fvSolution", '#include "../notes.txt"'),
        ("tool", "\x7fELF"),
    ],
)
def test_code_in_the_case_needs_the_flag(case, folder, file, text):
    (folder / "notes.txt").write_text("a #codeStream { };")
    append(folder / "system/controlDict", 'libs (fieldFunctionObjects "libsampling.so");\n')
    assert point(case)
    (folder / file).touch()
    append(folder / file, text)
    with pytest.raises(InputError, match="--allow-code"):
        point(case)
    assert point(case, allow_code=True)


@pytest.mark.parametrize(
    "overrides",
    [
        {"case.prepare": ["Allrun"]},
        {"case.prepare": ["blockMesh", "touch made"]},
        {"case.prepare": ["blockMesh -lib mine"]},
        {"case.prepare": ["blockMesh", "foamDictionary ../settings -entry a -set 1"]},
        {"case.set.system/controlDict:application": "true"},
        {"case.set.0/T:boundaryField/strip/type": "codedFixedValue"},
    ],
)
def test_code_in_the_case_file_needs_the_flag(case, folder, overrides):
    (folder / "Allrun").write_text("#!/bin/sh\n")
    with pytest.raises(InputError, match="--allow-code"):
        point(case, overrides=overrides)
    assert point(case, overrides=overrides, allow_code=True)


def test_a_script_from_windows_restores_fields_that_hold_the_new_values(case, folder, tmp_path):
    (folder / "0").rename(folder / "0.orig")
    (folder / "Allrun.pre").write_bytes(b"#!/bin/sh\r\nrm -r 0\r\ncp -r 0.orig 0\r\nblockMesh\r\n")
    case["case"]["prepare"] = ["./Allrun.pre"]
    assert as_openfoam_reads(prepared(case, tmp_path), "0/U", "internalField") == "uniform ( 4 0 0 )"


def test_a_compiled_program_of_the_case_can_be_run_in_its_copy(case, folder, tmp_path):
    shutil.copy(shutil.which("touch"), folder)
    case["case"]["prepare"] = ["blockMesh", "./touch made"]
    assert (prepared(case, tmp_path) / "made").exists()


def test_a_point_is_known_by_the_cases_content(case, folder, tmp_path):
    first = point(case)
    for name in ("500/U", "processor0/0/U", "postProcessing/a", "log.blockMesh", "case.foam", "0/.U.swp"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("left by a run")
    moved = shutil.copytree(folder, tmp_path / "moved")
    same = {"case.folder": str(moved), "solver.max_iterations": 7}
    assert point(case, overrides=same)["point"] == first["point"]
    faster, longer = (point(case, overrides={key: 9}) for key in ("velocity_m_s", "parameters.length_m"))
    assert len({first["point"], faster["point"], longer["point"]}) == 3
    assert first["mesh"] == faster["mesh"] != longer["mesh"]
    append(folder / "constant/turbulenceProperties", "\n")
    assert point(case)["point"] != first["point"]


def test_what_a_copy_could_not_hold_is_refused(case, folder):
    (folder / "system/up").symlink_to("..")
    with pytest.raises(InputError, match="leads to a folder that holds it"):
        point(case)
    (folder / "system/up").unlink()
    (folder.parent / "common").write_text("a 1;")
    append(folder / "system/fvSolution", '#include "../../common"')
    with pytest.raises(InputError, match="copy of the case would lack"):
        point(case)
