"""The inner loops of plane sections. A point's jets need a thousand sections, each too small for numpy.

A triangle's corner holds x, y, z, then the velocity. Callers make the arrays, which keeps compiling short.
"""

import numpy as np

from furnacebase.compiled import compiled

Array = np.ndarray


@compiled
def differences(centres: Array, owner: Array, neighbour: Array, values: Array, out: Array) -> None:
    """Add to each cell's `out` the sum over its neighbours of arm ⊗ difference / |arm|²."""
    for face in range(len(owner)):
        a, b = owner[face], neighbour[face]
        if b < 0:
            continue
        square = 1e-300
        for i in range(3):
            square += (centres[b, i] - centres[a, i]) ** 2
        for i in range(3):
            weight = (centres[b, i] - centres[a, i]) / square
            for j in range(3):
                out[a, i, j] += weight * (values[b, j] - values[a, j])
                out[b, i, j] += weight * (values[b, j] - values[a, j])


@compiled
def widen(owner: Array, neighbour: Array, values: Array, lowest: Array, highest: Array) -> None:
    """Widen each cell's bounds to its neighbours' values."""
    for face in range(len(owner)):
        a, b = owner[face], neighbour[face]
        for i in range(3 if b >= 0 else 0):
            lowest[a, i], highest[a, i] = min(lowest[a, i], values[b, i]), max(highest[a, i], values[b, i])
            lowest[b, i], highest[b, i] = min(lowest[b, i], values[a, i]), max(highest[b, i], values[a, i])


@compiled
def cut_faces(distance: Array, offsets: Array, labels: Array, down: Array, up: Array) -> int:
    """List the edges (face, point, point) that go down through a plane, and those that come up again."""
    downs = ups = 0
    for face in range(len(offsets) - 1):
        a = labels[offsets[face + 1] - 1]
        for corner in range(offsets[face], offsets[face + 1]):
            b = labels[corner]
            if distance[a] > 0 >= distance[b]:
                down[downs, 0], down[downs, 1], down[downs, 2] = face, a, b
                downs += 1
            elif distance[b] > 0 >= distance[a]:
                up[ups, 0], up[ups, 1], up[ups, 2] = face, a, b
                ups += 1
            a = b
    return downs


@compiled
def place_edges(
    points: Array, distance: Array, down: Array, up: Array, places: Array, corners: Array
) -> None:
    """Make each face's cut the far edge of the triangle on either side of it, where `places` has one."""
    for cut in range(len(down)):
        for end in range(2):
            a, b = (down[cut, 1], down[cut, 2]) if end == 0 else (up[cut, 1], up[cut, 2])
            share = distance[a] / (distance[a] - distance[b])
            for side in range(2):
                for i in range(3 if places[side, cut] >= 0 else 0):
                    crossing = points[a, i] * (1 - share) + points[b, i] * share
                    corners[places[side, cut], 1 + (end ^ side), i] = crossing


@compiled
def close_fans(corners: Array, polygon: Array, sums: Array, normal: Array, areas: Array) -> None:
    """Put each triangle's first corner at its polygon's middle, and measure it. `sums` starts as zeros."""
    for row in range(len(corners)):
        sums[polygon[row], 3] += 1
        for i in range(3):
            sums[polygon[row], i] += corners[row, 1, i]
    for row in range(len(corners)):
        for i in range(3):
            corners[row, 0, i] = sums[polygon[row], i] / sums[polygon[row], 3]
        areas[row] = 0.0
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            one = (corners[row, 1, j] - corners[row, 0, j]) * (corners[row, 2, k] - corners[row, 0, k])
            two = (corners[row, 1, k] - corners[row, 0, k]) * (corners[row, 2, j] - corners[row, 0, j])
            areas[row] += normal[i] * (one - two) / 2


@compiled
def interpolate(corners: Array, cells: Array, table: Array) -> None:
    """Fill in the velocities. A cell's rows of `table` are its centre, value, bounds and gradient."""
    for row in range(len(corners)):
        cell = cells[row]
        for corner in range(corners.shape[1]):
            for j in range(3):
                value = table[cell, 1, j]
                for i in range(3):
                    value += (corners[row, corner, i] - table[cell, 0, i]) * table[cell, 4 + i, j]
                corners[row, corner, 3 + j] = min(max(value, table[cell, 2, j]), table[cell, 3, j])


@compiled
def clip(corners: Array, level: Array, out: Array, shares: Array, rows: Array) -> int:
    """List the parts where `level` is positive: their corners, share of area, and triangle of origin."""
    count = 0
    for row in range(len(corners)):
        above = (level[row, 0] > 0) + (level[row, 1] > 0) + (level[row, 2] > 0)
        if above == 0:
            continue
        a = 0
        while above < 3 and (level[row, a] > 0) != (above == 1):
            a += 1
        b, c = (a + 1) % 3, (a + 2) % 3
        s = 1.0 if above == 3 else level[row, a] / (level[row, a] - level[row, b])
        t = 1.0 if above == 3 else level[row, a] / (level[row, a] - level[row, c])
        for i in range(6):
            pa, pb, pc = corners[row, a, i], corners[row, b, i], corners[row, c, i]
            ab, ac = pa + s * (pb - pa), pa + t * (pc - pa)
            if above == 2:
                out[count, 0, i], out[count, 1, i], out[count, 2, i] = ab, pb, pc
                out[count + 1, 0, i], out[count + 1, 1, i], out[count + 1, 2, i] = ab, pc, ac
            else:
                out[count, 0, i], out[count, 1, i], out[count, 2, i] = pa, ab, ac
        shares[count], rows[count] = 1 - s if above == 2 else s * t, row
        shares[count + 1], rows[count + 1] = s * (1 - t), row
        count += 2 if above == 2 else 1
    return count


@compiled
def join_polygons(twins: Array, polygon: Array, level: Array, root: Array) -> None:
    """Give one `root` to polygons that meet where `level` is positive. It starts as 0, 1, 2, …"""
    for pair in range(len(twins)):
        mine, theirs = twins[pair, 0], twins[pair, 1]
        if level[mine, 1] + level[theirs, 2] > 0 or level[mine, 2] + level[theirs, 1] > 0:
            a, b = polygon[mine], polygon[theirs]
            while root[a] != a or root[b] != b:
                root[a], root[b] = root[root[a]], root[root[b]]
                a, b = root[a], root[b]
            root[max(a, b)] = min(a, b)
    for index in range(len(root)):
        root[index] = root[root[index]]
