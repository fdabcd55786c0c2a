"""What someone else needs to repeat a campaign: its inputs, and the tools' versions."""

import json
from collections.abc import Iterator

import pandas as pd
import tomli_w

from furnacebase.contracts.run import Record
from furnacebase.nested import flatten, without_none
from postproc._report.blocks import Block, Facts, Listing, Notes, Table
from postproc._report.sources import Sources

_MOST_VALUES = 12
_CASES = (
    "Each point is a plain OpenFOAM case in `points/`; its `record.json` holds its inputs and their hash."
)
_PARAVIEW = "`paraview --script=paraview/scene.py` opens a ready scene, whose time steps are the points."


def to_repeat(sources: Sources, *, paraview: bool) -> Iterator[Block]:
    records = [point.record for point in sources.run.points if point.record]
    if not records:
        return
    tools = pd.DataFrame([record.tools for record in records])
    origin = sources.correlations[0].origin if sources.correlations else {}
    facts = {str(name): ", ".join(versions.dropna().unique()) for name, versions in tools.items()}
    yield Facts(
        facts | {"Input hash": origin.get("input_hash", records[0].hash if len(records) == 1 else "")}
    )
    if case_file := sources.run.campaign.case_file:
        yield Listing(
            "case", "The case file as it was run, with any overrides.", tomli_w.dumps(without_none(case_file))
        )
    yield _every_input(records)
    yield Notes([_CASES, *[_PARAVIEW] * paraview])


def _every_input(records: list[Record]) -> Table:
    values: dict[str, dict[str, None]] = {}
    for record in records:
        for key, value in flatten(record.inputs).items():
            if value is not None:
                values.setdefault(key, {})[json.dumps(value, ensure_ascii=False)] = None
    frame = pd.DataFrame({"key": list(values), "value": ["; ".join(texts) for texts in values.values()]})
    shown = [_listed(list(texts)) for texts in values.values()]
    caption = "Every input, defaults included. A swept key has several values."
    return Table("inputs", caption, frame, pd.DataFrame({"Key": list(values), "Value": shown}), folded=True)


def _listed(texts: list[str]) -> str:
    rest = len(texts) - _MOST_VALUES
    return "; ".join(texts[:_MOST_VALUES] + [f"and {rest} more"] * (rest > 0))
