import numpy as np
import pytest
from scipy.integrate import quad
from support.heating import SMALLEST, run

from furnacefoam import InputError
from heatcore._physics.steel import GRADES, grade

K = 273.15
TABLE = "temperature_C,conductivity_W_mK,heat_capacity_J_kgK\n20,45.5,470\n400,38.25,\n700,30,900.5\n"


def with_table(folder, content):
    (folder / "steel.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return run(SMALLEST, {"material": {"table": str(folder / "steel.csv"), "density_kg_m3": 7800}})


def test_carbon_steel_holds_the_whole_peak_of_en_1993():
    exact = (
        quad(lambda t: 666 + 13002 / (738 - t), 600, 735)[0]
        + quad(lambda t: 545 + 17820 / (t - 731), 735, 900)[0]
    )
    assert np.ptp(grade("carbon").enthalpy([600 + K, 900 + K])) == pytest.approx(exact, rel=1e-4)
    assert grade("carbon").conductivity([300 + K, 1000 + K]) == pytest.approx([44.01, 27.3])
    assert grade("stainless").heat_capacity(500 + K) == pytest.approx(534.0, abs=0.01)


@pytest.mark.parametrize(
    ("name", "celsius", "conductivity", "mean_capacity"),
    [
        ("20", 700, 32, 636),
        ("45", 800, 27, 720),
        ("40Kh", 400, 38.5, 563),
        ("12Kh18N10T", 600, 25, 563),
        ("30KhN2MFA", 300, 34, 529),
    ],
)
def test_a_handbook_heat_capacity_is_a_mean_from_20_celsius(name, celsius, conductivity, mean_capacity):
    assert grade(name).conductivity(celsius + K) == pytest.approx(conductivity, abs=0.02)
    assert grade(name).enthalpy(celsius + K) == pytest.approx(mean_capacity * (celsius - 20), rel=1e-4)


@pytest.mark.parametrize("name", GRADES)
def test_properties_stay_physical_beyond_the_tables(name):
    assert np.diff(grade(name).enthalpies).min() > 400
    assert grade(name).conductivities.min() > 14


def test_leaving_a_table_is_said():
    hot = {"schedule.1.time_h": 30}
    assert "known from 20 to 700 °C" in run(SMALLEST, hot | {"material": "20"}).warnings[0]
    assert run(SMALLEST, hot | {"material": "carbon"}).warnings == []


@pytest.mark.parametrize(("typed", "name"), [(45, "45"), ("40kh", "40Kh"), ("12Х18Н10Т", "12Kh18N10T")])
def test_a_grade_as_people_type_it(typed, name):
    assert run(SMALLEST, {"material": typed}).summary == run(SMALLEST, {"material": name}).summary


def test_a_level_table_equals_constant_properties(tmp_path):
    result = with_table(
        tmp_path, "temperature_C,conductivity_W_mK,heat_capacity_J_kgK\n0,35,600\n300,35,600\n"
    )
    expected = run(SMALLEST, {"material.density_kg_m3": 7800}).summary["sections"][0]
    assert result.summary["sections"][0] == pytest.approx(expected)
    assert "known from 0 to 300 °C" in result.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("utf-16"),
        ("Сталь 45\r\n\r\n" + TABLE.replace(",", ";").replace(".", ",").upper()).encode("cp1251"),
        "\n".join([TABLE.splitlines()[0], *TABLE.splitlines()[:0:-1]]),
    ],
)
def test_a_table_as_people_save_it(tmp_path, content):
    assert with_table(tmp_path, content).summary == with_table(tmp_path, TABLE).summary


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("38.25", "-1", "line 3: conductivity_W_mK = -1"),
        ("400", "20", "repeated"),
        ("470", "0.47", "from 50"),
    ],
)
def test_a_bad_table_is_refused_by_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        with_table(tmp_path, TABLE.replace(old, new))
