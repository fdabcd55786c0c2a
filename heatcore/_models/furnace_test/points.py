"""A test's α as Nu against Re, a point per section and interval; and the α to compare it with."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from furnacebase.contracts.correlation import Correlation, reynolds
from furnacebase.contracts.zones import numeral
from heatcore._calculation.context import Context
from heatcore._calculation.sections import section_convectors
from heatcore._models.furnace_test.fit import fit_points
from heatcore._models.furnace_test.inputs import Interval
from heatcore._models.furnace_test.reduction import Reduction
from heatcore._models.furnace_test.split import Figures
from heatcore._physics.free_convection import pulsed_convection
from heatcore._physics.gas_table import gas_at


def interval_name(interval: Interval) -> str:
    return f"{interval.start_h:.4g}-{interval.end_h:.4g} h"


def numbers(test: Reduction, intervals: Sequence[Interval], alphas: np.ndarray) -> Figures:
    """Re, Pr and Nu by [section, interval], Nu being for the burners on."""
    gas = gas_at(test.mixture, test.weighted_gas())
    diameters = np.array([[section.diameter_m] for section in test.inputs.sections])
    velocities, duties = _firing(test, intervals)
    Re = reynolds(velocities, diameters, gas.density, gas.viscosity)  # type: ignore[arg-type]
    return {"Re": Re, "Pr": gas.prandtl, "Nu": alphas / duties * diameters / gas.conductivity}


def fitted(
    test: Reduction, intervals: Sequence[Interval], figures: Figures, shifts: Mapping[str, Figures]
) -> tuple[Correlation | None, list[str]]:
    """The correlation, and warnings. A point whose α cannot be told from zero is left out."""
    assert test.inputs.log
    alphas, errors = figures["alpha_conv_W_m2K"][:-1], figures["alpha_conv_error_W_m2K"][:-1]
    kept = alphas > errors
    names = np.meshgrid([interval_name(i) for i in intervals], [numeral(i) for i in range(len(alphas))])
    points = {
        "interval": names[0],
        "zone": names[1],
        "alpha_W_m2K": alphas,
        **numbers(test, intervals, alphas),
    }
    relative = np.array([shift["alpha_conv_W_m2K"][:-1][kept] / alphas[kept] for shift in shifts.values()])
    correlation = fit_points(
        {key: values[kept] for key, values in points.items()},
        relative,
        test.inputs.exponent,
        Path(test.inputs.log.file).name,
    )
    notes = [] if correlation else ["no correlation is fitted: it takes two points whose α exceeds its error"]
    if correlation and not kept.all():
        notes.append(
            f"{(~kept).sum()} of {kept.size} points are left out of the fit, as their α is within its error "
            "of zero; the rest may lean high"
        )
    return correlation, notes


def compared(
    test: Reduction, intervals: Sequence[Interval], figures: Figures, context: Context
) -> tuple[np.ndarray, list[str]]:
    """`[compare]`'s α at the duty, by [section, interval] with the whole load last; its assumptions."""
    inputs, gas = test.inputs, test.weighted_gas()
    assert inputs.compare
    velocities, duties = _firing(test, intervals)
    convectors = section_convectors(inputs.compare, inputs.sections, context, "compare")
    alphas, least = np.empty_like(gas), duties.min()
    for i, (convector, section) in enumerate(zip(convectors, inputs.sections, strict=True)):
        # At the least duty, so that a correlation warns where that is below its range.
        alpha = convector.at_duty(least).alpha(gas[i], section.diameter_m, test.mixture, velocities)
        power = convector.duty_power
        alphas[i] = pulsed_convection(alpha / least ** (power or 0), None, duties, power)
    weights = (figures["gas_C"] - figures["surface_C"])[:-1] * [[section.area] for section in inputs.sections]
    with np.errstate(invalid="ignore", divide="ignore"):
        whole = (alphas * weights).sum(axis=0) / weights.sum(axis=0)
    return np.vstack((alphas, whole)), [note for convector in convectors for note in convector.assumptions]


def _firing(test: Reduction, intervals: Sequence[Interval]) -> np.ndarray:
    """Each interval's velocity and duty."""
    surface = test.inputs.surface
    return np.array(
        [(i.velocity_m_s or surface.velocity_m_s, i.duty or surface.duty) for i in intervals], float
    ).T
