"""Blocks turned into one HTML page, and into a file for each figure and table."""

import base64
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

import jinja2

from furnacebase.errors import InputError
from furnacebase.output.cells import latex_table, rounded
from furnacebase.output.charts import image_bytes, style
from furnacebase.output.safe_csv import csv_text
from postproc._report.blocks import Block, Figure, Listing, Notes, Table
from postproc._report.contents import Contents
from postproc._report.words import readable

MOST_ROWS = 600
_FOLDED_ROWS = 25
_NUMBER = re.compile(r"[-+±]?[\d.,]+(e[-+]\d+)?( %| ± \S+| to \S+)?|")


@dataclass
class _Page:
    pdf: bool
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def section(self, title: str, blocks: Iterable[Block]) -> list[dict[str, Any]]:
        """A file that is missing or damaged ends its section with the reason, and spares the others."""
        items = []
        try:
            for block in blocks:
                items.append(self._item(block))
        except (InputError, FileNotFoundError) as error:
            self.warnings.append(f"The report's section '{title}' is incomplete: {error}")
            items.append(self._item(Notes([f"Not all of this section can be shown: {error}"], caution=True)))
        return [item for item in items if item["kind"] != "Notes" or item["block"].items]

    def _item(self, block: Block) -> dict[str, Any]:
        item = {"kind": type(block).__name__, "block": block}
        if isinstance(block, Figure):
            return item | self._figure(block) | {"block": None}
        if isinstance(block, Listing):
            return item | {"links": self._keep("inputs", block.name, {"toml": block.text.encode()})}
        return item | self._table(block) if isinstance(block, Table) else item

    def _figure(self, figure: Figure) -> dict[str, Any]:
        kinds = ["svg", *["pdf"] * self.pdf]
        links = self._keep(
            "figures", figure.name, {kind: image_bytes(figure.drawing, kind) for kind in kinds}
        )
        width, height = figure.drawing.get_size_inches()
        return {
            "caption": figure.caption,
            "links": links,
            "svg": base64.b64encode(self.files[links["SVG"]]).decode(),
            "size": (round(96 * width), round(96 * height)),
            "wide": width > 7,
        }

    def _table(self, table: Table) -> dict[str, Any]:
        shown = readable(table.frame) if table.shown is None else table.shown
        forms = {"csv": csv_text(table.frame).encode(), "tex": latex_table(shown).encode()}
        rows = [list(map(rounded, row)) for row in shown.head(MOST_ROWS).itertuples(index=False)]
        return {
            "links": self._keep("tables", table.name, forms),
            "columns": list(shown.columns),
            "numeric": [all(map(_NUMBER.fullmatch, column)) for column in zip(*rows, strict=True)],
            "rows": rows,
            "total": len(shown),
            "folded": table.folded or len(rows) > _FOLDED_ROWS,
        }

    def _keep(self, folder: str, name: str, forms: dict[str, bytes]) -> dict[str, str]:
        """Add the files, and return their paths by the word that links to each."""
        paths = {kind: f"{folder}/{re.sub(r'[^A-Za-z0-9_-]', '_', name)}.{kind}" for kind in forms}
        self.files |= {paths[kind]: content for kind, content in forms.items()}
        return {"LaTeX" if kind == "tex" else kind.upper(): path for kind, path in paths.items()}


def render(contents: Contents, *, pdf: bool) -> tuple[str, dict[str, bytes], list[str]]:
    """The page, the files by their paths within `report/`, and what could not be shown."""
    page = _Page(pdf)
    with style():
        sections = {title: page.section(title, blocks) for title, blocks in contents.sections.items()}
    loader = jinja2.PackageLoader(__package__, "assets")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    html = environment.get_template("report.html").render(
        contents=contents,
        sections={title: items for title, items in sections.items() if items},
        version=version("furnacefoam"),
    )
    return html, page.files, page.warnings
