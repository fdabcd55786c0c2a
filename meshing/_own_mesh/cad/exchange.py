"""What STEP and IGES files say in their text, and gmsh does not pass on: their unit, and names."""

import re

STEP_UNITS = {"INCH": "in", "FOOT": "ft", "CENTI": "cm", "MILLI": "mm", "$": "m"}
IGES_UNITS = {"IN": "in", "INCH": "in", "FT": "ft", "CM": "cm", "M": "m", "MM": "mm"}
NAMED = re.compile(
    r"#(\d+)\s*=\s*(ADVANCED_FACE|MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\s*\(\s*'((?:[^']|'')*)'"
)
STYLE = (
    "COLOUR_RGB('',{colour})",
    "FILL_AREA_STYLE_COLOUR('',{last})",
    "FILL_AREA_STYLE('',({last}))",
    "SURFACE_STYLE_FILL_AREA({last})",
    "SURFACE_SIDE_STYLE('',({last}))",
    "SURFACE_STYLE_USAGE(.BOTH.,{last})",
    "PRESENTATION_STYLE_ASSIGNMENT(({last}))",
    "STYLED_ITEM('',({last}),#{item})",
)
PRESENTATION = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"

Colours = dict[tuple[int, ...], str]
"""Names by dimension, red, green and blue."""


def stated_unit(text: str, kind: str) -> str | None:
    """None for millimetres too, which gmsh and others write whatever the numbers mean."""
    if kind == "iges":
        header = "".join(line[:72].rstrip() for line in text.splitlines() if line[72:73] == "G")
        found = re.search(r", *\d+ *, *\dH(INCH|IN|FT|CM|MM|M) *,", header.upper())
        unit = found and IGES_UNITS[found[1]]
    else:
        found = re.search(r"CONVERSION_BASED_UNIT\s*\(\s*'(INCH|FOOT)'", text, re.IGNORECASE) or re.search(
            r"SI_UNIT\s*\(\s*\.?(\$|CENTI|MILLI)\.?\s*,\s*\.METRE", text
        )
        unit = found and STEP_UNITS[found[1].upper()]
    return None if unit == "mm" else unit


def painted(text: str) -> tuple[str, Colours]:
    """A STEP file in which each name has a colour of its own, as gmsh does read colours."""
    named = [(item, kind, _plain(name)) for item, kind, name in NAMED.findall(text)]
    named = [entry for entry in named if entry[2].upper() not in ("", "NONE")]
    if not named:
        return text, {}
    number, lines, styled, colours = max(map(int, re.findall(r"#(\d+)\s*=", text))), [], [], Colours()
    for index, (item, kind, name) in enumerate(named):
        red, green = divmod(index, 256)
        colours[2 if kind == "ADVANCED_FACE" else 3, red, green, 7] = name
        colour = ",".join(f"{part / 255:.8f}" for part in (red, green, 7))
        for entity in STYLE:
            lines.append(f"#{number + 1}={entity.format(colour=colour, last=f'#{number}', item=item)};\n")
            number += 1
        styled.append(f"#{number}")
    lines.append(f"#{number + 1}={PRESENTATION}('',({','.join(styled)}),$);\n")
    data, end, rest = text.replace(PRESENTATION, "REPRESENTATION").rpartition("ENDSEC")
    return data + "".join(lines) + end + rest, colours


def _plain(name: str) -> str:
    """A STEP string without its line breaks and escapes."""
    name = name.replace("\n", "").replace("''", "'")
    name = re.sub(r"\\X2\\((?:[0-9A-F]{4})+)\\X0\\", lambda m: bytes.fromhex(m[1]).decode("utf-16-be"), name)
    return re.sub(r"\\X\\([0-9A-F]{2})", lambda m: chr(int(m[1], 16)), name).strip()
