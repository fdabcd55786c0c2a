"""A case file's `[heating]` table."""

import pytest
from support.heating import SMALLEST, air_alpha, write_correlations

from furnacebase.output.saving import load
from furnacefoam import InputError
from heatcore._fitted import check_heating, heat_with

TABLE = {key: value for key, value in SMALLEST.items() if key not in ("kind", "surface")}


def test_the_load_is_heated_by_the_runs_fit_in_the_runs_gas(tmp_path):
    path, gas = (
        write_correlations(tmp_path, {"C": 0.1, "n": 0.7}),
        {"medium": "air", "fuel": {"CH4": 1.0}, "excess_air": 1.1},
    )
    heat_with(
        TABLE,
        correlations=path,
        velocity_m_s=60,
        gas=gas,
        source="case.toml",
        base=tmp_path,
        output=tmp_path / "out",
    )
    section = load(tmp_path / "out").summary["sections"][0]
    assert section["final_alpha_W_m2K"] == pytest.approx(air_alpha(0.1, 0.7, 900, 60, 0.8), rel=0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"material": "46"}, "heating.material = '46'"),
        ({"surface": {"alpha_W_m2K": 5}}, "heating.surface.alpha_W_m2K"),
    ],
)
def test_bad_input_is_refused_before_there_is_a_fit(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"case.toml: {message}"):
        check_heating(TABLE | keys, source="case.toml", base=tmp_path)
