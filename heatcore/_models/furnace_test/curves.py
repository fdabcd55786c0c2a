"""A reduced log as a table and plots."""

from typing import Any

import numpy as np

from furnacebase.contracts.correlation import Correlation
from furnacebase.contracts.zones import numeral
from furnacebase.output.result import Plot, Series
from furnacebase.units import HOUR, KELVIN
from heatcore._calculation.sections import section_curves, section_label
from heatcore._models.furnace_test.reduction import Reduction
from heatcore._models.furnace_test.split import Figures


def temperature_columns(test: Reduction) -> dict[str, Any]:
    """The readings as they were used, with the calculated mean and centre."""
    readings = test.readings
    columns = {"time_h": readings.times / HOUR}
    for i, history in enumerate(test.histories()):
        places = {
            "gas": readings.gas[i],
            "surface": history.outer,
            "mean": history.mean,
            "centre": history.inner,
        }
        columns |= {f"{place}_{numeral(i)}_C": T - KELVIN for place, T in places.items()}
    return columns


def log_plots(test: Reduction, columns: dict[str, Any], figures: Figures) -> list[Plot]:
    curves = [Series("gas", columns["time_h"], test.readings.gas.mean(axis=0) - KELVIN, colour=7)]
    for i, section in enumerate(test.inputs.sections):
        curves += section_curves(i, section, columns)
    # An interval is a level stretch, and NaN lifts the pen between two.
    hours = np.column_stack((test.edges / HOUR, test.edges[:, 1] / HOUR)).ravel()

    def steps(values: np.ndarray) -> np.ndarray:
        return np.outer(values, (1, 1, np.nan)).ravel()

    alphas, error = figures["alpha_conv_W_m2K"], figures["alpha_conv_error_W_m2K"][-1]
    levels = [
        Series(section_label(i, s), hours, steps(alphas[i]), colour=i)
        for i, s in enumerate(test.inputs.sections)
    ]
    levels.append(
        Series("whole load, 95 %", hours, steps(alphas[-1] - error), "band", steps(alphas[-1] + error), 7)
    )
    levels.append(
        Series("radiation, whole load", hours, steps(figures["alpha_rad_W_m2K"][-1]), "dashed", colour=7)
    )
    return [
        Plot("log", "Logged surfaces and calculated centres", "Time, h", "Temperature, °C", curves),
        Plot("alpha", "Convection in each interval", "Time, h", "α, W/(m²·K)", levels),
    ]


def fit_plot(correlation: Correlation) -> Plot:
    Re = np.geomspace(*correlation.range["Re"], 30)
    line = correlation.C * Re**correlation.n
    band = np.exp([correlation.uncertainty(value, correlation.range["Pr"][0]) or 0.0 for value in Re])
    points = np.array([(p["Re"], p["Nu"] / p["Pr"] ** correlation.m) for p in correlation.points])
    series = [
        Series("sections and intervals", points[:, 0], points[:, 1], "points"),
        Series(f"{correlation.C:.3g}·Re^{correlation.n:.3g}", Re, line, colour=0),
        Series("95 % band", Re, line / band, "band", line * band, 0),
    ]
    return Plot(
        "fit", "The fitted correlation", "Re", f"Nu / Pr^{correlation.m:g}", series, log_x=True, log_y=True
    )
