"""Write a pipe and the vertical furnace as CAD files, with their case files, to be run as a user's own."""

import argparse
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from meshing._gmsh import session
from meshing._vertical_furnace.shape import Shape

BORE_MM = 100
STATIONS = {"entry": 0, "developed": 16, "tail": 22, "": 24}
"""Where each part of the pipe's wall begins, in diameters."""


def pipe(folder: Path) -> None:
    """As STEP in millimetres, whose faces are picked by box; and as STL, whose solids have names."""
    stations = [BORE_MM * station for station in STATIONS.values()]
    spans = dict(zip(STATIONS, pairwise(stations), strict=False))
    with session() as gmsh:
        for start, end in spans.values():
            gmsh.model.occ.addCylinder(0, 0, start, 0, 0, end - start, BORE_MM / 2)
        gmsh.model.occ.synchronize()
        gmsh.write(str(folder / "pipe.step"))
    angles = np.linspace(0, 2 * np.pi, 49)[:-1]
    rings = {
        z: np.c_[BORE_MM / 2 * np.cos(angles), BORE_MM / 2 * np.sin(angles), 0 * angles + z] for z in stations
    }
    solids = {
        name: [(rings[z][0], rings[z][i], rings[z][i + 1]) for i in range(1, 47)]
        for name, z in (("inlet", 0), ("outlet", stations[-1]))
    }
    for name, (start, end) in spans.items():
        a, b = rings[start], rings[end]
        solids[name] = [t for i in range(48) for t in ((a[i - 1], a[i], b[i]), (a[i - 1], b[i], b[i - 1]))]
    with (folder / "pipe.stl").open("w") as file:
        for name, triangles in solids.items():
            print("solid", name, file=file)
            for corners in triangles:
                vertices = "".join(f"vertex {x:e} {y:e} {z:e}\n" for x, y, z in corners)
                print(f"facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet", file=file)
            print("endsolid", name, file=file)
    roles = {"inlet": "inlet", "outlet": "outlet"} | dict.fromkeys(spans, "load")
    spans |= {"inlet": (0, 0), "outlet": (stations[-1], stations[-1])}
    boxes = {
        name: {"role": role, "box_m": [[-1, -1, spans[name][0] / 1000], [1, 1, spans[name][1] / 1000]]}
        for name, role in roles.items()
    }
    bore = BORE_MM / 1000
    for suffix, patches in (("step", boxes), ("stl", roles)):
        geometry = {"file": f"pipe.{suffix}", "unit": "mm", "length_m": bore, "cell_m": 0.4 * bore}
        geometry |= {"reference": "mixing-cup", "axis": {"direction": [0, 0, 1]}, "patches": patches}
        case = {"Re": 20_000, "gas": {"medium": "air", "temperature_C": 100}, "load": {"temperature_C": 80}}
        _write(
            folder / f"pipe-{suffix}.toml",
            case | {"model": {"density": "constant"}, "solver": {"window": 48}, "geometry": geometry},
        )


def furnace(folder: Path) -> None:
    """The calibrated example, as two solids: the furnace's inside, and the rotor."""
    shape, patches = Shape(tangent_radius_m=0.57), {}
    with session() as gmsh:
        occ, edges, depth = gmsh.model.occ, shape.section_edges, shape.pocket_depth_m + shape.half_chord()
        shaft = occ.addCylinder(0, 0, 0, 0, 0, shape.shaft_height_m, shape.radius)
        bores = [(*shape.nozzle(b), *np.multiply(depth, b.direction)) for b in shape.burners]
        pockets = [(3, occ.addCylinder(*bore, shape.pocket_diameter_m / 2)) for bore in bores]
        rotor = [
            (3, occ.addCylinder(0, 0, edges[i], 0, 0, -section.length_m, section.diameter_m / 2))
            for i, section in enumerate(shape.sections)
        ]
        diameters = shape.nozzle_diameter_m, shape.return_inner_diameter_m, shape.return_outer_diameter_m
        discs = [
            (2, occ.addDisk(*shape.nozzle(burner), d / 2, d / 2, zAxis=burner.direction))
            for burner in shape.burners
            for d in diameters
        ]
        occ.fragment(occ.fuse([(3, shaft)], pockets)[0], discs)
        occ.fuse(rotor[:1], rotor[1:])
        occ.synchronize()
        gmsh.write(str(folder / "furnace.step"))
    with session() as gmsh:  # the faces' numbers are those that the file gives them
        gmsh.model.occ.importShapes(str(folder / "furnace.step"))
        areas = {tag: gmsh.model.occ.getMass(2, tag) * 4 / np.pi for _, tag in gmsh.model.occ.getEntities(2)}
    for name, role, area in (
        ("nozzles", "inlet", diameters[0] ** 2),
        ("returns", "outlet", diameters[2] ** 2 - diameters[1] ** 2),
    ):
        patches[name] = {"role": role, "faces": [tag for tag in areas if np.isclose(areas[tag], area)]}
    patches |= {"rotor": {"role": "load", "solids": [2]}, "lining": {"role": "wall", "faces": "rest"}}
    geometry = {"file": "furnace.step", "unit": "m", "length_m": 1.0, "cell_m": 0.25, "patches": patches}
    case = {"velocity_m_s": 82, "gas": {"temperature_C": 900}, "load": {"temperature_C": 850}}
    _write(folder / "furnace.toml", case | {"geometry": geometry | {"axis": {"direction": [0, 0, 1]}}})


def _write(path: Path, case: dict[str, Any]) -> None:
    path.write_text(tomli_w.dumps({"kind": "own-mesh", **case}), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    (target := parser.parse_args().folder).mkdir(parents=True, exist_ok=True)
    pipe(target)
    furnace(target)
