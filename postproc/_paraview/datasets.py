"""A solved point's fields as VTK data sets."""

import numpy as np
import pyvista as pv

from furnacebase.errors import InputError
from furnacebase.foam.case import FoamCase
from furnacebase.units import KELVIN
from postproc._campaign.solved import Solved
from postproc._extract.flow import jet_sections
from postproc._extract.regions import swirl
from postproc._extract.wall import wall_heat

_ON_LOAD = ("alpha_W_m2K", "Nu", "y_plus", "heat_flux_W_m2", "t_ref_C")
_FIRED = ("convective_flux_W_m2", "radiative_flux_W_m2", "alpha_radiative_W_m2K", "alpha_total_W_m2K")
_SEEDS = 14
_LEAST_SEEDS = 5


def datasets(solved: Solved) -> dict[str, pv.DataSet]:
    """By file name. Each holds the point's label as field data."""
    case, mesh = solved.open(), solved.mesh
    parts = {"volume.vtu": volume(solved, case), "load.vtp": load(solved, case)}
    parts["seeds.vtp"] = _seeds(case, mesh.names("inlet"))
    if mesh.jets:
        options = solved.record.inputs["circulation"]
        parts["jets.vtp"] = jet_sections(
            case, solved.time, mesh, threshold=options["threshold"], length_m=options.get("length_m")
        )
    if solved.firing and mesh.names("wall"):
        parts["walls.vtp"] = _walls(solved, case)
    if solved.has("thermocouples"):
        parts["thermocouples.vtp"] = _thermocouples(solved)
    for data in parts.values():
        data.field_data["point"] = [solved.label.encode("ascii", "backslashreplace").decode()]
    return parts


def volume(solved: Solved, case: FoamCase) -> pv.UnstructuredGrid:
    """The gas. Swirl and axial velocity are about and along the main axis."""
    grid, axis = case.grid(), solved.mesh.axis
    U, T = (case.internal(field, solved.time) for field in ("U", "T"))
    fields = {
        "U": U,
        "swirl_m_s": swirl(case.cell_centres, U, axis),
        "axial_m_s": U @ axis.direction,
        "temperature_C": T - KELVIN,
    }
    for name, field in {"p": "p", "incident_radiation_W_m2": "G"}.items():
        if case.has(field, solved.time):
            fields[name] = case.internal(field, solved.time)
    for name, values in fields.items():
        grid.cell_data[name] = values.astype(np.float32)
    return grid


def load(solved: Solved, case: FoamCase) -> pv.PolyData:
    """The load's surface. `zone` is the place of a face's zone in the mesh's description, from 0."""
    names, faces = solved.mesh.names("load"), solved.table("surface")
    surface = case.surface(names)
    if surface.n_cells != len(faces):
        raise InputError(f"{case.path}: extract/surface.csv does not belong to this mesh")
    for name in _ON_LOAD + _FIRED * bool(solved.firing):
        surface.cell_data[name] = faces[name].to_numpy(np.float32)
    numbers = {zone.name: number for number, zone in enumerate(solved.mesh.zones)}
    surface.cell_data["zone"] = faces["zone"].map(numbers).fillna(0).to_numpy(np.int32)
    if "wall_C" not in faces and (conditions := solved.result.conditions):  # an earlier release's table
        faces["wall_C"] = conditions.wall_temperature - KELVIN
    surface.cell_data["temperature_C"] = faces["wall_C"].to_numpy(np.float32)
    return surface


def _walls(solved: Solved, case: FoamCase) -> pv.PolyData:
    """A fired furnace's lining. Its heat flux is what it loses."""
    names = solved.mesh.names("wall")
    surface, heat = case.surface(names), wall_heat(case, solved.time, names)
    fields = {
        "temperature_C": heat.temperature - KELVIN,
        "heat_flux_W_m2": heat.convective + heat.radiative,
        "convective_flux_W_m2": heat.convective,
        "radiative_flux_W_m2": heat.radiative,
    }
    for name, values in fields.items():
        surface.cell_data[name] = values.astype(np.float32)
    return surface


def _thermocouples(solved: Solved) -> pv.PolyData:
    table = solved.table("thermocouples")
    tips = pv.PolyData(table[["x_m", "y_m", "z_m"]].to_numpy(float))
    for name in ("reading_C", "gas_C", "radiant_C"):
        tips.cell_data[name] = table[name].to_numpy(np.float32)
    return tips


def _seeds(case: FoamCase, inlets: list[str]) -> pv.PolyData:
    """Where streamlines start: a few cells just inside each inlet."""
    cells = []
    for name in inlets:
        behind = case.face_cells(name)
        cells.extend(
            behind[np.linspace(0, len(behind) - 1, max(_LEAST_SEEDS, _SEEDS // len(inlets))).astype(int)]
        )
    return pv.PolyData(case.cell_centres[np.unique(np.array(cells, int))])
