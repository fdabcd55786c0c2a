"""Combustion and gas properties against standard tables and hand stoichiometry."""

import pytest
from hypothesis import given, strategies as st

from furnacebase.reading.schema import validate
from furnacefoam import InputError
from heatcore._calculation.fuel import Fuel
from heatcore._physics.combustion import AIR, burn, gas_enthalpy, mixture_properties, protective_gas
from heatcore._physics.gas_table import gas_at

# Lower heating values at 25 °C, kJ/mol (ISO 6976), and the oxygen that a mole takes.
FUELS = {
    "CH4": (802.6, 2),
    "C2H6": (1428.6, 3.5),
    "C3H8": (2043.1, 5),
    "C4H10": (2657.3, 6.5),
    "C2H4": (1323.2, 3),
    "H2": (241.8, 0.5),
    "CO": (283.0, 0.5),
    "H2S": (517.9, 1.5),
}
# H(T) − H(298.15 K) at 1000 and 1500 K, kJ/mol (JANAF).
JANAF = {"N2": (21.463, 38.405), "O2": (22.703, 40.599), "CO2": (33.397, 61.705), "H2O": (26.000, 48.151)}


@pytest.mark.parametrize("name", FUELS)
def test_heating_value_and_air(name):
    burning, (heat, oxygen) = burn({name: 1}, 1.0), FUELS[name]
    assert burning.heating_value == pytest.approx(heat * 1e6 / 22.414, rel=1e-3)
    assert burning.air_volume == pytest.approx(oxygen / 0.2095)


def test_the_flue_gas_of_a_lean_mixture():
    burning = burn({"co": 25, "h2": 5, "co2": 15, "n2": 55}, 1.2)
    air = 1.2 * 0.15 / 0.2095
    volumes = {"CO2": 0.40, "H2O": 0.05, "O2": 0.03, "N2": 0.55 + 0.7812 * air, "AR": 0.0093 * air}
    assert {name: share * burning.flue_volume for name, share in burning.flue.items()} == pytest.approx(
        volumes
    )
    assert burning.heating_value == pytest.approx((0.25 * 283.0 + 0.05 * 241.8) * 1e6 / 22.414, rel=1e-3)


@pytest.mark.parametrize("name", JANAF)
def test_enthalpies(name):
    rise = gas_enthalpy({name: 1.0}, [1000, 1500]) - gas_enthalpy({name: 1.0}, 298.15)
    assert rise * 22.414e-6 == pytest.approx(JANAF[name], rel=2e-3)


def test_no_heat_is_available_at_canteras_own_flame_temperature():
    import cantera

    gas = cantera.Solution("gri30.yaml")
    gas.TP = 293.15, 101325
    gas.set_equivalence_ratio(1 / 1.8, "CH4", AIR)
    gas.equilibrate("HP")  # so lean that next to nothing dissociates
    burning = burn({"CH4": 1}, 1.8)
    assert abs(burning.available_heat(gas.T, 293.15)) < 0.004 * burning.heating_value


@pytest.mark.parametrize(
    ("mixture", "T", "density", "capacity", "viscosity", "conductivity"),
    [  # Incropera, table A.4
        (AIR, 300, 1.1614, 1007, 184.6e-7, 0.0263),
        (AIR, 1000, 0.3482, 1141, 424.4e-7, 0.0667),
        (protective_gas(1), 600, 0.04040, 14550, 142.4e-7, 0.315),
        (protective_gas(0), 600, 0.5615, 1075, 290.8e-7, 0.0446),
    ],
)
def test_gas_properties(mixture, T, density, capacity, viscosity, conductivity):
    gas = mixture_properties(mixture, T)
    assert (gas.density / 1.01325, gas.heat_capacity) == pytest.approx((density, capacity), rel=0.005)
    assert (gas.viscosity, gas.conductivity) == pytest.approx((viscosity, conductivity), rel=0.06)


@given(st.floats(250, 2500), st.floats(0, 1))
def test_the_table_follows_cantera(T, hydrogen):
    mixture = protective_gas(round(hydrogen, 1))
    assert vars(gas_at(mixture, T)) == pytest.approx(vars(mixture_properties(mixture, T)), rel=2e-4)


@given(st.floats(400, 1800), st.floats(1, 3), st.floats(0, 0.9))
def test_recuperation_gains_and_excess_air_loses(flue, excess, effectiveness):
    def available(excess, effectiveness):
        return Fuel(excess_air=excess, recuperator_effectiveness=effectiveness).available_heat(flue)

    assert available(excess + 0.1, effectiveness) < available(excess, effectiveness)
    assert available(excess, effectiveness) < available(excess, effectiveness + 0.1)


def test_the_air_is_never_hotter_than_the_flue_gas():
    assert Fuel(air_preheat_C=450).air_temperature(500.0) == pytest.approx(500)
    assert Fuel(air_preheat_C=450).air_temperature(1200.0) == pytest.approx(723.15)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"composition": {"CH5": 1}}, "did you mean 'CH4'"),
        ({"composition": {"CH4": 0.7}}, "sum to 0.7"),
        ({"composition": {"N2": 1}}, "nothing that air would burn"),
        ({"composition": {"CH4": 2, "N2": -1}}, "composition.N2 = -1"),
        ({"excess_air": 0.9}, "excess_air = 0.9"),
        ({"air_preheat_C": 300, "recuperator_effectiveness": 0.5}, "not both"),
    ],
)
def test_bad_fuel(table, words):
    with pytest.raises(InputError, match=words):
        validate(Fuel, table, source="input")
