"""`kind = "furnace-test"`: convection from a plant's thermocouples, beside the published plant test."""

from dataclasses import replace

from furnacebase.nested import columns_of
from furnacebase.output.result import Result
from heatcore._calculation.context import Context
from heatcore._models.furnace_test.averaged import (
    published_sensitivity,
    published_table,
    reduce_fluxes,
    sensitivity_plot,
)
from heatcore._models.furnace_test.inputs import Inputs
from heatcore._models.furnace_test.logged import reduce_log


def calculate(inputs: Inputs, context: Context) -> Result:
    """The log's results, the averaged intervals', and the paper's."""
    result = reduce_log(inputs, context) if inputs.log else Result({})
    fluxes = [reduce_fluxes(row, inputs.surface.emissivity, inputs.errors) for row in inputs.fluxes]
    tables = {"fluxes": fluxes} if fluxes else {}
    tables |= {"published": published_table(inputs.errors), "published_sensitivity": published_sensitivity()}
    return replace(
        result,
        summary=result.summary | tables,
        columns={**result.columns, **{name: columns_of(rows) for name, rows in tables.items()}},
        plots=[*result.plots, sensitivity_plot()],
        assumptions=[*result.assumptions, *_assumptions(inputs)],
    )


def _assumptions(inputs: Inputs) -> list[str]:
    errors = inputs.errors
    notes = [
        f"errors are 95 % half-widths, to first order, from ±{errors.gas_K:g} K of the gas, "
        f"±{errors.surface_K:g} K of the surface, ±{errors.emissivity:g} of emissivity and "
        f"±{100 * errors.heat:g} % of the load's heat"
    ]
    if inputs.log:
        notes += [
            "each section's mean temperature comes from radial conduction under its logged surface; unless "
            "its centre is logged, it starts uniform",
            "`intervals` takes radiation reading by reading and averages the sections by area. "
            "`papers_averaging` takes it at the mean temperatures (eq. 4) and averages q total by mass (eq. "
            "8), which biases α conv",
        ]
        if inputs.furnace is None or inputs.medium == "air":
            notes.append("the surroundings radiate as a black body at the gas's temperature")
        if "emissivity" not in inputs.surface.model_fields_set:
            notes.append(f"the metal's emissivity is assumed to be {inputs.surface.emissivity:g}")
        if not inputs.has_velocity:
            notes.append("no correlation is fitted without surface.velocity_m_s")
    return [
        *notes,
        "published: Spitchenko's (2019) Table 1 with this file's errors, which the paper does not give. "
        "published_sensitivity: its 204.5 W/(m²·K) at other gas-lining-metal emissivities",
    ]
