"""The gas's exact volume, against which the swept mesh is checked."""

import math

from meshing._gmsh import session
from meshing._vertical_furnace.shape import Shape


def gas_volume(shape: Shape) -> float:
    """The volume of the shaft and its pockets, less the load. The pockets are alike, so one is built."""
    with session() as gmsh:
        occ, burner = gmsh.model.occ, shape.burners[0]
        shaft = occ.addCylinder(0, 0, 0, 0, 0, shape.shaft_height_m, shape.radius)
        bore = [(shape.pocket_depth_m + shape.half_chord()) * part for part in burner.direction]
        pocket = occ.addCylinder(*shape.nozzle(burner), *bore, shape.pocket_diameter_m / 2)
        recess = sum(occ.getMass(*body) for body in occ.cut([(3, pocket)], [(3, shaft)])[0])
    load = sum(section.diameter_m**2 * section.length_m for section in shape.sections)
    shaft_less_load = math.pi / 4 * (shape.shaft_diameter_m**2 * shape.shaft_height_m - load)
    return shaft_less_load + len(shape.burners) * recess
