from ._box import Box as Box
from ._free_jet import FreeJet as FreeJet
from ._geometry import Finish as Finish, Geometry as Geometry, MeshOptions as MeshOptions
from ._gmsh import session as session
from ._impinging_jet import PLATE_CELL as PLATE_CELL, TARGET_RADIUS as TARGET_RADIUS
from ._kinds import KINDS as KINDS, geometry_class as geometry_class
from ._own_mesh.motion import Motion as Motion, match as match
from ._rigs import RotatingPipe as RotatingPipe, TallCavity as TallCavity
from ._vertical_furnace.plan import LOAD_GROWTH as LOAD_GROWTH
from ._wall_cell import load_speed as load_speed, viscous_length as viscous_length
