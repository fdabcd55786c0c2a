"""The compiled core of 1-D conduction: finite volumes in enthalpy, stepped by an L-stable SDIRK2 scheme.

`tables` holds the steel's enthalpy and Kirchhoff potential at each kelvin. `cells` holds each node's mass,
its conductance to the next node, and its exposed area. `faces[side, row, step]` holds, for the inner and the
outer side, the gas's temperature, α, ε·σ and an imposed flux.
"""

import numpy as np

from furnacebase.compiled import compiled
from heatcore._physics.stepping import GAMMA, invert, lookup

TOLERANCE = 2e-3  # K, on the last Newton correction
Array = np.ndarray


@compiled
def _surface(faces: Array, side: int, step: int, share: float, T: float) -> tuple[float, float, float]:
    """The flux into a face at a share of the step, its radiated part, and minus its derivative by T."""
    rest = 1 - share
    gas = rest * faces[side, 0, step - 1] + share * faces[side, 0, step]
    alpha = rest * faces[side, 1, step - 1] + share * faces[side, 1, step]
    radiance = rest * faces[side, 2, step - 1] + share * faces[side, 2, step]
    imposed = rest * faces[side, 3, step - 1] + share * faces[side, 3, step]
    radiated = radiance * (gas * gas * gas * gas - T * T * T * T)
    return alpha * (gas - T) + radiated + imposed, radiated, alpha + 4 * radiance * T * T * T


@compiled
def _corrected(tables: Array, T: float, change: float) -> float:
    """T + change, but no further than the enthalpy that the change stands for: a peak cannot be jumped."""
    new = min(max(T + change, 1.0), tables.shape[1] - 2.0)
    if int(new) == int(T):
        return new
    h, c = lookup(tables, 0, T)
    h += c * change
    return new if (lookup(tables, 0, new)[0] - h) * change <= 0 else invert(tables, 0, h, new)


@compiled
def _stage(
    tables: Array, cells: Array, faces: Array, step: int, share: float, dt: float, T: Array, work: Array
) -> bool:
    """Solve mass·(h(T) − work[0]) = dt·(heat flows at T) by Newton's method, in place. False if it fails."""
    n, rate = len(T), 1 / dt
    for _ in range(60):
        u, k = lookup(tables, 1, T[0])
        inflow = lower = back = ratio = partial = 0.0
        for i in range(n):
            h, c = lookup(tables, 0, T[i])
            u_next, k_next = lookup(tables, 1, T[min(i + 1, n - 1)])
            outflow = cells[1, i] * (u - u_next)
            residual = inflow - outflow - cells[0, i] * rate * (h - work[0, i])
            diagonal = cells[0, i] * rate * c + (back + cells[1, i]) * k
            if i == 0 or i == n - 1:
                flux, _, slope = _surface(faces, min(i, 1), step, share, T[i])
                residual += cells[2, i] * flux
                diagonal += cells[2, i] * slope
            pivot = 1 / (diagonal - lower * ratio)
            ratio, partial = cells[1, i] * k_next * pivot, (residual + lower * partial) * pivot
            work[1, i], work[2, i] = ratio, partial
            inflow, back, lower, u, k = outflow, cells[1, i], cells[1, i] * k, u_next, k_next
        change = largest = 0.0
        for i in range(n - 1, -1, -1):
            change = work[2, i] + work[1, i] * change
            if not abs(change) < 1e300:
                return False
            largest = max(largest, abs(change))
            T[i] = _corrected(tables, T[i], change)
        if largest < TOLERANCE:
            return True
    return False


@compiled
def _book(cells: Array, faces: Array, step: int, share: float, dt: float, T: Array, totals: Array) -> None:
    """Add a stage's heat through the inner and the outer face, and the radiated part of both."""
    for side in range(2):
        i = side * (len(T) - 1)
        flux, radiated, _ = _surface(faces, side, step, share, T[i])
        totals[step, 1 + side] += dt * cells[2, i] * flux
        totals[step, 3] += dt * cells[2, i] * radiated


@compiled
def _bounded(faces: Array, step: int, field: Array) -> bool:
    """Whether a step kept between the temperatures that it started from and those that drive it."""
    low, high = np.inf, -np.inf
    for T in field[step - 1]:
        low, high = min(low, T), max(high, T)
    for side in range(2):
        for at in range(step - 1, step + 1):
            if faces[side, 3, at] != 0:
                return True
            if faces[side, 1, at] > 0 or faces[side, 2, at] > 0:
                low, high = min(low, faces[side, 0, at]), max(high, faces[side, 0, at])
    inside = True
    for T in field[step]:
        inside &= low - 1e-6 <= T <= high + 1e-6
    return inside


@compiled
def _step(
    tables: Array, cells: Array, faces: Array, step: int, dt: float, field: Array, totals: Array, work: Array
) -> bool:
    """One second-order step, from the guess in work[3], the last rate of change. False if it is unusable."""
    old, T, top = field[step - 1], field[step], tables.shape[1] - 2.0
    for i in range(len(T)):
        work[0, i] = lookup(tables, 0, old[i])[0]
        T[i] = min(max(old[i] + GAMMA * dt * work[3, i], 1.0), top)
    if not _stage(tables, cells, faces, step, GAMMA, GAMMA * dt, T, work):
        return False
    _book(cells, faces, step, GAMMA, (1 - GAMMA) * dt, T, totals)
    for i in range(len(T)):
        work[0, i] += (1 - GAMMA) / GAMMA * (lookup(tables, 0, T[i])[0] - work[0, i])
        T[i] = min(max(old[i] + (T[i] - old[i]) / GAMMA, 1.0), top)
    if not _stage(tables, cells, faces, step, 1.0, GAMMA * dt, T, work):
        return False
    _book(cells, faces, step, 1.0, GAMMA * dt, T, totals)
    return _bounded(faces, step, field)


@compiled
def march(
    tables: Array, cells: Array, faces: Array, times: Array, field: Array, totals: Array, work: Array
) -> bool:
    """Fill `field[step, node]` from its first row, and `totals[step]`: stored, inner, outer, radiated heat.

    No second-order scheme is bounded at every step size, so a step that overshoots is redone by implicit
    Euler, which is. False if that fails too.
    """
    n = field.shape[1]
    for step in range(np.int64(1), len(times)):
        dt, old, T = times[step] - times[step - 1], field[step - 1], field[step]
        if dt == 0 or not _step(tables, cells, faces, step, dt, field, totals, work):
            totals[step, 1] = totals[step, 2] = totals[step, 3] = 0.0
            for i in range(n):
                T[i], work[0, i] = old[i], lookup(tables, 0, old[i])[0]
            if dt > 0 and not _stage(tables, cells, faces, step, 1.0, dt, T, work):
                return False
            _book(cells, faces, step, 1.0, dt, T, totals)
        for i in range(n):
            work[3, i] = (T[i] - old[i]) / dt if dt > 0 else 0.0
            totals[step, 0] += cells[0, i] * (lookup(tables, 0, T[i])[0] - lookup(tables, 0, old[i])[0])
    return True
