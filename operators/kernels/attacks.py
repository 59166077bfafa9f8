"""Where each attack of an envelope starts and ends, by the toolbox's rules."""

import numpy as np

from operators.kernels.jit import kernel
from operators.kernels.peaks import Floats, Indices

# All the toolbox's.
STALL = 0.2  # the share of the way to the peak after which a pause ends the attack
FIRST_STEP, LAST_STEP = 0.1, 0.075  # shares of the steepest step, below which the ends are trimmed


@kernel
def find_attacks(
    curve: Floats, peaks: Indices, firsts: Indices, stops: Indices, trim: float
) -> Indices:
    """The first and last index of at most one attack in each piece: ``(attacks, 2)``.

    Piece i runs from ``firsts[i]`` to ``stops[i]``, and its attack leads to ``peaks[i]``. One that
    rises only after that peak has no length. `trim` is 1, or 0 to keep the shallow steps.
    """
    attacks = np.empty((len(peaks), 2), np.int64)
    count = 0
    for piece in range(len(peaks)):
        start = _start(curve, firsts[piece], min(stops[piece], len(curve) - 1), peaks[piece])
        if start >= 0:
            end = max(start, _end(curve, start, peaks[piece]))
            attacks[count, 0], attacks[count, 1] = _trimmed(curve, start, end, trim)
            count += 1
    return attacks[:count]


@kernel
def _start(curve: Floats, first: int, last: int, peak: int) -> int:
    """The piece's first rise, or a later fall from lower still. -1 if it has no attack."""
    top = first
    for n in range(first, last + 1):
        if curve[n] > curve[top]:
            top = n
    rise = first
    while rise < top and curve[rise + 1] <= curve[rise]:
        rise += 1
    if rise == top:
        return -1
    for n in range(peak - 1, rise, -1):
        if curve[n + 1] < curve[n] < curve[rise]:
            return n
    return rise


@kernel
def _end(curve: Floats, start: int, peak: int) -> int:
    enough = STALL * (curve[peak] - curve[start])
    for n in range(start, peak):
        if curve[n + 1] <= curve[n] and curve[n] - curve[start] > enough:
            return n
    return peak


@kernel
def _trimmed(curve: Floats, start: int, end: int, trim: float) -> tuple[int, int]:
    """The attack without the shallow steps at either end."""
    steepest, most = start, -np.inf
    for n in range(start, end):
        if curve[n + 1] - curve[n] > most:
            steepest, most = n, curve[n + 1] - curve[n]
    for n in range(end - 1, steepest, -1):
        if curve[n + 1] - curve[n] > trim * LAST_STEP * most:
            end = n + 1
            break
    for n in range(start, steepest):
        if curve[n + 1] - curve[n] > trim * FIRST_STEP * most:
            return n, end
    return start, end
