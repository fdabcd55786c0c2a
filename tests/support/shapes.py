"""Small CAD files, in which every area and volume is known."""

import numpy as np

from meshing._gmsh import session

# A room with a round nozzle at one end, and a cube on its floor.
ROOM = """Box(1) = {0, 0, 0, 3, 2, 1};
Cylinder(2) = {-0.5, 1, 0.5, 0.5, 0, 0, 0.2};
BooleanUnion{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Box(5) = {1, 0.8, 0, 0.4, 0.4, 0.4};
"""
NOZZLE = np.pi * 0.2**2
ROOM_VOLUME = 6 + 0.5 * NOZZLE - 0.4**3
ROOM_PATCHES = {
    "nozzle": {"role": "inlet", "box_m": [[-0.5, 0, 0], [-0.5, 2, 1]]},
    "door": {"role": "outlet", "box_m": [[3, 0, 0], [3, 2, 1]]},
    "cube": {"role": "load", "solids": [2]},
    "lining": {"role": "wall", "faces": "rest"},
}


def write_cad(path, script=ROOM):
    source = path.with_name("shape.geo")
    source.write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    with session() as gmsh:
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")  # OpenCASCADE remembers the last one
        gmsh.open(str(source))
        gmsh.write(str(path))
    return path


def tube(sides=24, radius=0.5, length=3.0, start=(0, 0, 0)):
    """A prism along z, by solid, with the long triangles that CAD programs export."""
    angles = np.arange(sides) * 2 * np.pi / sides
    low = np.column_stack([radius * np.cos(angles), radius * np.sin(angles), 0 * angles]) + start
    high = low + np.array([0, 0, length])
    caps = [np.array([(ring[0], ring[i], ring[i + 1]) for i in range(1, sides - 1)]) for ring in (low, high)]
    strips = [((low[i - 1], low[i], high[i]), (low[i - 1], high[i], high[i - 1])) for i in range(sides)]
    return {"inlet": caps[0], "outlet": caps[1], "bore": np.concatenate(strips)}


def stl_text(solids):
    def facet(corners):
        vertices = "".join(f"   vertex {x:e} {y:e} {z:e}\n" for x, y, z in corners)
        return f" facet normal 0 0 0\n  outer loop\n{vertices}  endloop\n endfacet\n"

    return "".join(
        f"solid {name}\n{''.join(map(facet, own))}endsolid {name}\n" for name, own in solids.items()
    )
