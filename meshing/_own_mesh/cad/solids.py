"""STEP, IGES and BREP in gmsh: the file's solids, made into the gas."""

from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from furnacebase.nested import grouped
from meshing._cells import pieces_of, place
from meshing._own_mesh.cad import exchange
from meshing._own_mesh.cad.survey import Face, Survey, check_count
from meshing._own_mesh.encoding import as_utf8
from meshing._own_mesh.from_gmsh import elements, nodes

OCC_UNITS = {"mm": "MM", "cm": "CM", "m": "M", "in": "INCH", "ft": "FT"}
SEAM = 1e-5
"""Loose faces are sewn across gaps up to this share of the model's size."""


class Solids:
    """The gas in gmsh's model. A solid is cut out if it lies within another, or if `cut` names it."""

    def __init__(self, gmsh: Any, path: Path, kind: str, scratch: Path, cut: Collection[int | str]) -> None:
        self._gmsh, self._model, self._occ = gmsh, gmsh.model, gmsh.model.occ
        colours = self._import(path, kind, scratch)
        self._close_loose_faces()
        solids, faces = self._tags(3), self._tags(2)
        self._solid_names = [self._name(3, tag, colours) for tag in solids]
        self._names = [self._name(2, tag, colours) for tag in faces]
        holders = [list(map(solids.index, self._model.getAdjacencies(2, tag)[0])) for tag in faces]
        entities = [(3, tag) for tag in solids] + [(2, tag) for tag in faces]
        made = [[each] for each in entities]
        if len(solids) > 1:  # removing the originals at once would lose the track of their faces
            made = self._occ.fragment(entities, [], removeObject=False)[1]
        self._occ.synchronize()
        parts = [{tag for _, tag in children} for children in made]
        out = self._cut_out(parts[: len(solids)], cut)
        self._gas = self._keep_gas(parts[: len(solids)], out)
        # Where a load fills a cavity of the gas, the face that they share is the load's.
        self._solid_of = [max(own, key=lambda solid: solid in out) for own in holders]
        order = sorted(range(len(faces)), key=lambda face: self._solid_of[face] in out)
        face_of = {tag: face + 1 for face in order for tag in parts[len(solids) + face]}
        boundary = self._model.getBoundary([(3, tag) for tag in self._gas], oriented=False)
        self.surfaces = dict(sorted(grouped((face_of[tag], tag) for _, tag in boundary).items()))
        """gmsh's surfaces of each face that the gas touches."""

    def survey(self) -> Survey:
        size, mesh = self._size(), self._model.mesh
        for name, value in {"Max": size / 20, "Min": size / 2000, "FromCurvature": 20}.items():
            self._gmsh.option.setNumber(f"Mesh.MeshSize{name}", value)
        self._gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        mesh.generate(2)
        (tags, points), faces = nodes(mesh), {}
        for number, surfaces in self.surfaces.items():
            areas = [self._occ.getMass(2, tag) for tag in surfaces]
            centre = np.average([self._occ.getCenterOfMass(2, tag) for tag in surfaces], 0, areas)
            if not (blocks := [block for tag in surfaces for block in elements(mesh, 2, tag)]):
                raise ValueError(f"gmsh cannot mesh its face {number}, at {place(centre)}")
            solid, triangles = self._solid_of[number - 1], np.searchsorted(tags, np.concatenate(blocks))
            names = self._names[number - 1], solid + 1, self._solid_names[solid]
            faces[number] = Face(number, *names, sum(areas), centre, points, triangles)
        return Survey(faces, sum(self._occ.getMass(3, tag) for tag in self._gas), self._unit)

    def _import(self, path: Path, kind: str, scratch: Path) -> exchange.Colours:
        """The numbers stay as the file has them, though OpenCASCADE would make them millimetres."""
        text = as_utf8(path.read_bytes()).decode(errors="replace")
        self._unit = None if kind == "brep" else exchange.stated_unit(text, kind)
        text, colours = exchange.painted(text) if kind == "step" else (text, {})
        (copy := scratch / f"shape.{kind}").write_text(text, encoding="utf-8")
        self._gmsh.option.setString("Geometry.OCCTargetUnit", OCC_UNITS[self._unit or "mm"])
        try:
            self._occ.importShapes(str(copy), highestDimOnly=False)
        except Exception:
            raise ValueError(f"gmsh cannot read it as {kind.upper()}; it is damaged, or cut short") from None
        self._occ.synchronize()
        check_count(len(self._tags(2)))
        return colours

    def _close_loose_faces(self) -> None:
        """Make a solid of each closed shell. IGES seldom holds more than faces."""
        if not self._tags(3) and self._gaps(self._tags(2)):
            self._occ.healShapes([], SEAM * self._size(), False, False, False, True, False)
            self._occ.synchronize()
        if gaps := self._gaps(self._tags(2)):
            low, high = np.reshape(self._model.getParametrizationBounds(1, gaps[0]), 2)
            raise ValueError(
                f"its surface has a hole: {len(gaps)} edges border one face only, one of them at "
                f"{place(self._model.getValue(1, gaps[0], [(low + high) / 2]))}. Close the inlets and "
                "outlets with faces too, and export solids"
            )
        if loose := [tag for tag in self._tags(2) if not len(self._model.getAdjacencies(2, tag)[0])]:
            pairs = np.array([(tag, max(loose) + curve) for tag in loose for curve in self._curves(tag)])
            shells = pieces_of(pairs[:, 0], pairs[:, 1], pairs.max() + 1)
            for shell in grouped((shells[tag], tag) for tag in loose).values():
                self._occ.addVolume([self._occ.addSurfaceLoop(shell)])
            self._occ.synchronize()
            self._model.removeEntities(
                [(2, t) for t in loose if not len(self._model.getAdjacencies(2, t)[0])]
            )

    def _cut_out(self, parts: list[set[int]], cut: Collection[int | str]) -> set[int]:
        """The solids that are not gas. `parts` holds the pieces into which each is cut by the others."""
        out = {i for i, own in enumerate(parts) if any(own < other for other in parts)}
        out |= {i for i, name in enumerate(self._solid_names) if i + 1 in cut or name in cut}
        if len(out) == len(parts):
            out.remove(max(out, key=lambda i: sum(self._occ.getMass(3, tag) for tag in parts[i])))
        for i, own in enumerate(parts):
            for j, other in enumerate(parts[:i]):
                if (shared := own & other) and not (own < other or other < own):
                    raise ValueError(
                        f"its solids {j + 1} and {i + 1} overlap around "
                        f"{place(self._occ.getCenterOfMass(3, min(shared)))}. A load must lie within the "
                        "furnace's inside, and parts may only touch; unite them, or move them apart"
                    )
        return out

    def _keep_gas(self, parts: list[set[int]], out: set[int]) -> list[int]:
        gas = sorted(set().union(*parts) - {tag for i in out for tag in parts[i]})
        self._occ.remove([(3, tag) for tag in self._tags(3) if tag not in gas], recursive=True)
        self._occ.synchronize()
        sides = np.array([(t, max(gas) + face) for t in gas for face in self._model.getAdjacencies(3, t)[1]])
        pieces = pieces_of(sides[:, 0], sides[:, 1], sides.max() + 1)[gas]
        if len(set(pieces)) > 1:
            apart = (self._occ.getCenterOfMass(3, gas[i]) for i in (0, np.argmax(pieces != pieces[0])))
            raise ValueError(
                f"its gas forms {len(set(pieces))} pieces that share no face, around "
                f"{' and '.join(map(place, apart))}. Export the furnace's inside and its loads alone"
            )
        return gas

    def _gaps(self, faces: list[int]) -> list[int]:
        """The curves that border one face only. A seam borders its face twice, and a pole has no length."""
        counts, least = Counter(curve for tag in faces for curve in self._curves(tag)), SEAM * self._size()
        return [
            curve for curve, count in counts.items() if count == 1 and self._occ.getMass(1, curve) > least
        ]

    def _curves(self, face: int) -> list[int]:
        return [abs(tag) for _, tag in self._model.getBoundary([(2, face)], combined=False)]

    def _name(self, dimension: int, tag: int, colours: exchange.Colours) -> str:
        """A solid without a name of its own goes by that of its part in an assembly."""
        label = self._model.getEntityName(dimension, tag).rpartition("/")[2] if dimension == 3 else ""
        label = "" if label.startswith(("Open CASCADE", "SOLID", "COMPOUND")) else label
        return colours.get((dimension, *self._model.getColor(dimension, tag)[:3]), label)

    def _tags(self, dimension: int) -> list[int]:
        return [tag for _, tag in self._model.getEntities(dimension)]

    def _size(self) -> float:
        return float(np.ptp(np.reshape(self._model.getBoundingBox(-1, -1), (2, 3)), axis=0).max())
