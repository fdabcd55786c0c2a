"""A result as a folder: summary.json, a CSV file per table, a PNG file per plot, and plots.json."""

import json
from dataclasses import asdict
from pathlib import Path

from furnacebase.errors import InputError
from furnacebase.nested import plain
from furnacebase.output.files import write_atomically
from furnacebase.output.result import Plot, Result, Series
from furnacebase.output.safe_csv import write_csv
from furnacebase.reading.stored import FORMAT, find_stored, read_stored

SUMMARY = "summary.json"
PLOTS = "plots.json"


def save(result: Result, directory: Path) -> None:
    """Write the files. Only those that an earlier calculation wrote there are ever replaced."""
    from furnacebase.output.charts import chart, image_bytes, style

    names = [SUMMARY, PLOTS, *result.documents]
    names += [f"{name}.csv" for name in result.columns] + [f"{plot.name}.png" for plot in result.plots]
    earlier = saved_files(directory)
    for name in names:
        if (directory / name).exists() and name not in earlier:
            raise InputError(f"{directory / name} exists and is not an earlier result; choose another folder")
    directory.mkdir(parents=True, exist_ok=True)
    record = {"format": FORMAT, **result.summary, "files": list(dict.fromkeys(names + earlier))}
    write_atomically(directory / SUMMARY, json.dumps(record, indent=1, ensure_ascii=False))
    plots = {"format": FORMAT, "plots": plain([asdict(plot) for plot in result.plots])}
    write_atomically(directory / PLOTS, json.dumps(plots, ensure_ascii=False))
    for name, content in result.documents.items():
        write_atomically(directory / name, content)
    for name, columns in result.columns.items():
        write_csv(columns, directory / f"{name}.csv")
    for plot in result.plots:
        with style():
            write_atomically(directory / f"{plot.name}.png", image_bytes(chart(plot, alone=True), "png"))


def load(directory: Path) -> Result:
    """The summary and the plots that `save` wrote."""
    summary = read_stored(dict, directory / SUMMARY)
    plots = [
        Plot(**{**plot, "series": [Series(**series) for series in plot["series"]]})
        for plot in read_stored(dict, directory / PLOTS)["plots"]
    ]
    del summary["format"], summary["files"]
    return Result(summary, {}, plots, summary["warnings"], summary["assumptions"])


def saved_files(directory: Path) -> list[str]:
    """The names of the files that `save` wrote there."""
    names = (find_stored(dict, directory / SUMMARY) or {}).get("files")
    return list(map(str, names)) if isinstance(names, list) else []
