"""The `[sweep]` table: a full grid, a list of points and a Latin hypercube, crossed with each other."""

import itertools
import math
import random
from collections.abc import Callable, Mapping
from typing import Any

from pydantic import Field

from furnacebase.errors import InputError
from furnacebase.nested import Values, flatten, is_number, lookup
from furnacebase.reading.schema import Table, validate


class Hypercube(Table):
    """The `[sweep.hypercube]` table. Each further key is a swept key with its `[low, high]`."""

    samples: int = Field(ge=1, description="The number of points")
    seed: int = Field(0, ge=0, description="The same seed gives the same points")
    log: list[str] = Field([], description="Keys that are spread evenly in their logarithm")


def flatten_inputs(table: Mapping[str, Any]) -> Values:
    """A case file's tables as dotted keys. A fuel stays one value: merging two would give a third."""
    return flatten(table, whole=["gas.fuel"])


def expand(
    sweep: Mapping[str, Any], *, source: str, max_points: int, resolve: Callable[[Values], Values]
) -> list[Values]:
    """The swept values of every point. `resolve` gives a point's checked inputs from its swept values."""
    grid = flatten_inputs(sweep)
    listed = _listed(grid.pop("points", [{}]), source)
    cube = {
        key.removeprefix("hypercube."): grid.pop(key) for key in list(grid) if key.startswith("hypercube.")
    }
    axes = [_axis(key, values, source) for key, values in grid.items()]
    settings = {key: cube.pop(key) for key in Hypercube.model_fields if key in cube}
    design = (
        validate(Hypercube, settings, source=source, prefix="sweep.hypercube") if cube or settings else None
    )
    _check_overlap([*grid, *cube, *{key for point in listed for key in point}], source)

    count = len(listed) * math.prod(map(len, axes)) * (design.samples if design else 1)
    if count > max_points:
        raise InputError(
            f"{source}: [sweep] has {count:,} points, past the limit of {max_points:,}; "
            f"if you mean it, set campaign.max_points = {count}"
        )
    axes.append(listed)
    if design:
        _check_ranges(cube, design, source)
        lowest = {key: low for key, (low, _) in cube.items()}
        first = resolve(_merged([*(axis[0] for axis in axes), lowest]))
        axes.append(sample(design, cube, whole={key for key in cube if isinstance(lookup(first, key), int)}))
    return [_merged(list(parts)) for parts in itertools.product(*axes)]


def _merged(parts: list[Values]) -> Values:
    return {key: value for part in parts for key, value in part.items()}


def _axis(key: str, values: Any, source: str) -> list[Values]:
    if values == []:
        raise InputError(f"{source}: sweep.{key} = []: give at least one value")
    return [{key: value} for value in (values if isinstance(values, list) else [values])]


def _listed(points: Any, source: str) -> list[Values]:
    if not (isinstance(points, list) and points and all(isinstance(point, Mapping) for point in points)):
        raise InputError(
            f"{source}: sweep.points = {points!r}: should be a list of tables, "
            "such as [{ velocity_m_s = 40 }, { velocity_m_s = 80, gas.temperature_C = 600 }]"
        )
    return [flatten_inputs(point) for point in points]


def _check_overlap(keys: list[str], source: str) -> None:
    for key in keys:
        if keys.count(key) > 1:
            raise InputError(
                f"{source}: {key} is swept twice; keep it in one of [sweep], points and hypercube"
            )
        if key == "kind":
            raise InputError(f"{source}: sweep.kind: a campaign has one kind; write a file for each")


def _check_ranges(ranges: Values, design: Hypercube, source: str) -> None:
    if not ranges:
        raise InputError(f"{source}: sweep.hypercube has no range; add one, such as velocity_m_s = [30, 90]")
    for key, span in ranges.items():
        numbers = isinstance(span, list) and all(is_number(v) and math.isfinite(v) for v in span)
        if not (numbers and len(span) == 2 and span[0] < span[1]):
            raise InputError(
                f"{source}: sweep.hypercube.{key} = {span!r}: should be [low, high] with low < high; "
                f"the other keys are {', '.join(Hypercube.model_fields)}"
            )
    for key in design.log:
        if key not in ranges or ranges[key][0] <= 0:
            raise InputError(
                f"{source}: sweep.hypercube.log holds {key!r}, which needs a range above 0 there"
            )


def sample(design: Hypercube, ranges: Values, *, whole: set[str]) -> list[Values]:
    """One value in each of `samples` equal strata of every range.

    Points are known by their values, so a seed must give the same ones for good. Python promises
    that of `random()` alone; numpy and scipy do not.
    """
    points: list[Values] = [{} for _ in range(design.samples)]
    for key, (low, high) in ranges.items():
        draw = random.Random(f"{design.seed} {key}").random
        top = high + 1 if key in whole else high
        for stratum, point in enumerate(sorted(points, key=lambda _: draw())):
            share = (stratum + draw()) / design.samples
            value = low * (top / low) ** share if key in design.log else low + (top - low) * share
            point[key] = math.floor(value) if key in whole else min(max(float(f"{value:.6g}"), low), high)
    return points
