"""The fit's figures against statsmodels, and what it says of data that cannot settle an exponent."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from furnacefoam import InputError, RangeWarning, fit


@pytest.fixture
def data():
    random = np.random.default_rng(3)
    Re, Pr, gap = (np.exp(random.uniform(*np.log(ends), 30)) for ends in [(1e4, 1e6), (0.7, 9), (1, 8)])
    weight = random.uniform(0.2, 5, 30)
    Nu = 0.021 * Re**0.8 * Pr**0.4 * gap**-0.1 * np.exp(random.normal(0, 0.05 / np.sqrt(weight)))
    return pd.DataFrame({"Re": Re, "Pr": Pr, "Nu": Nu, "gap": gap, "w": weight})


@pytest.mark.parametrize(
    ("options", "free", "fixed"),
    [
        ({}, ["Re"], {"Pr": 0.43}),
        ({"m": None}, ["Re", "Pr"], {}),
        ({"n": 0.8, "m": None}, ["Pr"], {"Re": 0.8}),
        ({"n": 0.8}, [], {"Re": 0.8, "Pr": 0.43}),
        ({"m": None, "factors": ["gap"], "weights": "w"}, ["Re", "Pr", "gap"], {}),
        ({"factors": {"gap": -0.1}, "weights": "w"}, ["Re"], {"Pr": 0.43, "gap": -0.1}),
    ],
)
def test_parameters_and_intervals_agree_with_statsmodels(data, options, free, fixed):
    logs = np.log(data)
    offset = sum(exponent * logs[name] for name, exponent in fixed.items())
    weights = data["w"] if "weights" in options else np.ones(len(data))
    model = sm.WLS(logs["Nu"] - offset, logs[free].assign(const=1.0), weights=weights).fit()
    result = fit(data, **options)
    ours, intervals = result.summary, model.conf_int()

    assert [ours["C"], *ours["C_ci95"]] == pytest.approx(
        np.exp([model.params["const"], *intervals.loc["const"]])
    )
    found = {"Re": (ours["n"], ours["n_ci95"]), "Pr": (ours["m"], ours["m_ci95"])}
    found |= {name: (value, ours["factors_ci95"][name]) for name, value in ours["factors"].items()}
    for name in free:
        assert [found[name][0], *found[name][1]] == pytest.approx([model.params[name], *intervals.loc[name]])
    for name, exponent in fixed.items():
        assert found[name] == (exponent, None)

    bands = model.get_prediction().summary_frame()[
        ["mean_ci_lower", "mean_ci_upper", "obs_ci_lower", "obs_ci_upper"]
    ]
    columns = ["Nu_ci95_low", "Nu_ci95_high", "Nu_pi95_low", "Nu_pi95_high"]
    assert result.residuals[columns].to_numpy() == pytest.approx(np.exp(bands.add(offset, axis=0)).to_numpy())


def test_leave_one_out_equals_fitting_without_each_point(data):
    data = data.head(8)
    x, y = np.log(data["Re"]), np.log(data["Nu"] / data["Pr"] ** 0.43)
    misses = [y[i] - np.polyval(np.polyfit(x.drop(i), y.drop(i), 1), x[i]) for i in data.index]
    assert fit(data).summary["leave_one_out"] == pytest.approx(np.sqrt(np.mean(np.square(misses))))


def test_the_correlation_s_own_uncertainty_is_the_band_and_the_grid_in_quadrature(data):
    result = fit(data)
    correlation, row = result.correlations["all"], result.residuals.iloc[0]
    band = np.log(row["Nu_ci95_high"] / row["Nu_fit"])
    assert correlation.nusselt(row["Re"], row["Pr"]) == pytest.approx(row["Nu_fit"])
    with_grid = correlation.model_copy(update={"grid_uncertainty": 0.1})
    assert with_grid.uncertainty(row["Re"], row["Pr"]) == pytest.approx(np.hypot(band, 0.1))


def test_use_outside_the_range_says_by_how_much(data):
    with pytest.warns(RangeWarning, match="50% above its fitted range"):
        fit(data).correlations["all"].nusselt(1.5 * data["Re"].max(), 1)


def test_furnace_gas_cannot_determine_the_prandtl_exponent(data):
    summary = fit(data.assign(Pr=np.linspace(0.70, 0.72, len(data))), m=None).summary
    assert (summary["m"], summary["m_ci95"]) == (0.43, None)
    assert "cannot determine the Pr exponent" in summary["notes"][0]


def test_a_factor_that_follows_re_is_left_out_and_said_to_be(data):
    summary = fit(data.assign(speed=data["Re"] / 1e4), factors=["speed"]).summary
    assert summary["factors"] == {}
    assert "speed varies only together with the other variables" in summary["notes"][0]


def test_one_reynolds_number_cannot_determine_n(data):
    with pytest.raises(InputError, match=r"cannot determine n: Re is 2e\+04 throughout"):
        fit(data.assign(Re=2e4))


def test_two_points_give_the_line_through_them_and_no_interval():
    summary = fit(pd.DataFrame({"Re": [100, 400], "Pr": [1, 1], "Nu": [5, 10]})).summary
    assert (summary["C"], summary["n"], summary["n_ci95"]) == (pytest.approx(0.5), pytest.approx(0.5), None)


def test_each_group_gets_its_own_fit_and_one_that_cannot_is_named():
    Re = np.array([1e4, 2e4, 5e4])
    parts = [
        pd.DataFrame({"Re": Re, "Pr": 1, "Nu": C * Re**n, "rig": rig})
        for rig, C, n in [("a", 0.02, 0.8), ("b", 0.2, 0.6)]
    ]
    result = fit(pd.concat([*parts, parts[0].head(1).assign(rig="c")]), groups=["rig"])
    assert {name: c.n for name, c in result.correlations.items()} == pytest.approx(
        {"all@rig=a": 0.8, "all@rig=b": 0.6}
    )
    assert "all@rig=c" in result.warnings[0]
