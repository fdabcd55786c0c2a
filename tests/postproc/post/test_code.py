"""A case's own code never reaches OpenFOAM without the flag."""

import gzip
import shutil

import pytest
from support.tutorials import bare_copy, own_heat_rates

from furnacebase.errors import RunError
from furnacebase.foam.installation import OpenFoam
from furnacefoam import InputError, post

pytestmark = [pytest.mark.openfoam, pytest.mark.xdist_group("tutorials")]
STREAM = "extra #codeStream { code #{ os << 1; #}; };"
CODED = "boundaryField { hot { type codedFixedValue; name mine; value uniform 300; code #{ #}; } }"


@pytest.fixture
def case(cavity, tmp_path):
    return bare_copy(cavity, tmp_path / "case")


def append(path, text):
    with path.open("a") as file:
        file.write(f"\n{text}\n")


def heat(case, **options):
    return post(case, patch="hot", t_ref_C=20, **options).summary["heat_rate_W"]


@pytest.fixture
def expected(cavity):
    return pytest.approx(own_heat_rates(cavity)["20", "hot"], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("20/T", CODED),
        ("20/U", CODED.replace("codedFixedValue", '"codedMixed"')),
        ("20/k", "boundaryField { hot { type uniformFixedValue; uniformValue coded; } }"),
        ("20/nut", 'boundaryField { hot { libs ("libmine.so"); } }'),
        ("constant/thermophysicalProperties", STREAM),
        ("constant/g", 'two #calc "1 + 1";'),
        ("constant/polyMesh/boundary", STREAM),
        ("constant/turbulenceProperties", 'RAS { ".*" ("libmine.so"); }'),
        ("constant/turbulenceProperties", 'key "a"; RAS { $key ("libmine.so"); }'),
        ("system/fvSchemes", 'text "// no comment"; ' + STREAM),
        ("system/fvSolution", '#include "$HOME/more"'),
        ("system/fvSolution", '#includeEtc "../more"'),
    ],
)
def test_code_is_refused_and_its_file_named(case, name, text):
    append(case / name, text)
    with pytest.raises(InputError, match=f"{name}: holds .*--allow-code"):
        heat(case)


def test_code_in_a_header_a_zipped_file_or_an_included_one(case):
    points = case / "constant/polyMesh/points"
    plain = points.read_text()
    points.write_text(plain.replace("object", f"{STREAM} object", 1))
    with pytest.raises(InputError, match="points: holds #codeStream"):
        heat(case)
    points.write_text(plain)
    append(case / "20/T", '#include "../../shared/first"')
    (case.parent / "shared").mkdir()
    (case.parent / "shared/first").write_text('#include "second"')
    (case.parent / "shared/second.gz").write_bytes(gzip.compress(STREAM.encode()))
    with pytest.raises(InputError, match=r"second\.gz: holds #codeStream"):
        heat(case)


def test_harmless_includes_macros_and_comments_work(case, expected):
    shutil.move(case / "constant/thermophysicalProperties", case.parent / "gas")
    header = "FoamFile {version 2.0; format ascii; class dictionary; object thermophysicalProperties;}"
    (case / "constant/thermophysicalProperties").write_text(
        f'{header}\n#include "<case>/../gas"\n// {STREAM}'
    )
    append(case / "20/T", 'boundaryField { #includeEtc "caseDicts/setConstraintTypes" }')
    append(
        case / "system/fvSolution", 'solvers { "(a|b)" { $p_rgh; } } relaxationFactors { fields { ".*" 1; } }'
    )
    assert heat(case) == expected


def test_code_that_the_flux_does_not_need_is_left_behind(case, expected, tmp_path):
    marker = tmp_path / "marker"
    call = f'type systemCall; libs ("libutilityFunctionObjects.so"); executeCalls ("touch {marker}");'
    append(case / "system/controlDict", f"functions {{ call {{ {call} }} }} application touch; {STREAM}")
    (case / "constant/fvOptions").write_text("source { type scalarCodedSource; }")
    assert heat(case) == expected
    assert not marker.exists()


def test_a_stored_flux_needs_no_flag(cavity, tmp_path, expected):
    case = shutil.copytree(cavity, tmp_path / "case")
    append(case / "20/T", STREAM)
    assert heat(case) == expected


def test_openfoam_itself_is_told_to_run_no_code(case, monkeypatch):
    logs, run = [], OpenFoam.run
    monkeypatch.setattr(OpenFoam, "run", lambda *arguments: logs.append(run(*arguments)) or logs[-1])
    heat(case)
    heat(case, allow_code=True)
    assert ["allowSystemOperations : Disallowing" in log for log in logs] == [True, False]


def test_the_flag_lets_it_through(case, expected, cli):
    append(case / "20/nut", 'boundaryField { hot { libs ("libfieldFunctionObjects.so"); } }')
    assert cli("post", case, "--patch", "hot", "--t-ref-c", "20").returncode == 2
    assert heat(case, allow_code=True) == expected


def test_a_failure_gives_openfoams_words_and_the_cases_paths(case):
    append(case / "system/controlDict", 'libs ("libmine.so");')
    append(case / "constant/turbulenceProperties", "RAS { RASModel mine; }")
    with pytest.raises(
        RunError, match=r"Unknown RAS ?[Mm]odel type mine.*Without --allow-code, libmine.so was not loaded"
    ):
        heat(case)
