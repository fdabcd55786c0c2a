"""The keys of `kind = "own-case"`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from furnacebase.reading.schema import Celsius, Positive, Table

KIND = "own-case"
READY = ".furnacefoam.cells"
"""Marks a shared mesh's folder as whole. It holds the number of cells, or 0 if each point makes them."""
NOT_APPLICABLE = {
    **dict.fromkeys(
        ("geometry", "gas", "load", "walls", "burners", "radiation", "model"),
        "the case's own dictionaries say that; change their entries with case.set",
    ),
    "Re": "it follows from the case's properties; give velocity_m_s",
    "thermocouples": "add the function object `probes` to the case",
    "circulation": "no jet is known; `furnacefoam post --jet` finds the ratio in a solved point",
    "measured": "it is compared with a fired furnace of ours",
    "heating": "its gas is not known; give the campaign's correlations.json to a file of `furnacefoam calc`",
    "model_study": "another model needs other fields and wall functions. If the case holds them, name a "
    "parameter in case.set for its model, and sweep that",
}
"""The keys of other kinds, and why each is refused."""


class Refinement(Table):
    """The `[mesh]` table."""

    resolution: float = Field(
        1.0, ge=0.1, le=100, description="Name it in `case.set` so that it divides the cells' size"
    )


class Stopping(Table):
    """The `[solver]` table."""

    max_iterations: int = Field(
        0, ge=0, le=100_000_000, description="Of a steady case, in place of its `endTime`; 0 keeps that"
    )
    end_time_s: float | None = Field(None, description="Of a transient case, in place of its `endTime`")
    window: int | None = Field(
        None,
        ge=6,
        le=100_000,
        description="Iterations over which a steady case must have settled; by default 150, or a third of "
        "a shorter run",
    )
    tolerance: float = Field(0.005, gt=0, le=0.5, description="Allowed drift of α and heat, a fraction")
    stop_when_settled: bool = Field(True, description="`false` always runs to the end")
    keep_times: bool = Field(False, description="Keep every written time directory, not only the last")


class CaseKeys(Table):
    """The `[case]` table."""

    folder: Path = Field(description="The OpenFOAM case, which is only read")
    prepare: list[str] = Field(
        [], max_length=200, description="OpenFOAM's utilities with their options, run after `set`"
    )
    set: dict[str, Any] = Field({}, description='New values, by `"FILE:ENTRY/WITHIN/IT"`')
    patch: str | Annotated[list[str], Field(min_length=1)] = Field(
        description="The load: names, groups or patterns of walls"
    )
    region: str | None = Field(None, pattern=r"^\w[\w.-]*$", description="The gas's, if there are several")
    t_ref_C: Celsius = Field(description="The gas temperature of α and of the properties; may be in braces")
    length_m: Positive = Field(description="The length in Re and Nu; may be in braces")
    density_kg_m3: Positive | None = Field(None, description="By default the case's own")
    viscosity_Pa_s: Positive | None = Field(None, description="Dynamic; by default the case's own")
    heat_capacity_J_kgK: Positive | None = Field(None, description="By default the case's own")
    conductivity_W_mK: Positive | None = Field(None, description="By default the case's own")


class Variables(Table):
    """What may be named in braces."""

    velocity_m_s: Positive | None = Field(None, description="The velocity in Re; without it there is no fit")
    parameters: dict[str, Any] = Field({}, description="Numbers, switches, words or lists, by your own names")
    mesh: Refinement = Refinement()


class OwnKeys(Variables):
    """Everything that decides one point's result, but for the content of the case."""

    kind: Literal["own-case"] = Field(description="It takes these keys in place of those of a geometry")
    case: CaseKeys
    solver: Stopping = Stopping()
