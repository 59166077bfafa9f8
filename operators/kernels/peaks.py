"""Peak picking by contrast, as in MIRtoolbox: a peak stands out from the valleys on both sides."""

import numpy as np
from numpy.typing import NDArray

from operators.kernels.jit import kernel, part

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


@kernel
def pick_peaks(curve: Floats, contrast: float, low: float, high: float, ends: bool) -> Indices:
    """The indices, in time order, of the peaks of a 1-D curve.

    `low` to `high` is the range that is rescaled to 0..1, and `contrast` is on that scale. Local
    maxima with no valley that deep between them count as one, the highest. `ends` lets the first
    and last samples be peaks. A plateau peaks at its first sample, and a flat curve has no peak.
    """
    found = np.empty(len(curve) // 2 + 1, np.int64)
    if not high > low or _is_flat(curve):
        return found[:0]
    z = _rescale(curve, low, high, -np.inf if ends else np.inf)
    count, held = 0, 0
    before, since = np.inf, z[0]  # the lowest points before and since the latest candidate
    for n in range(1, len(z) - 1):
        if z[n] < since:
            since = z[n]
        if z[n] > z[n - 1] and z[n] >= z[n + 1] and z[n] >= contrast:
            apart = held > 0 and z[held] - since >= contrast
            if apart and z[held] - before >= contrast:
                found[count] = held - 1
                count, before = count + 1, since
            before, since = min(before, since), np.inf
            if held == 0 or apart or z[n] > z[held]:
                held = n
    if held > 0 and z[held] - max(before, _lowest(z, held + 1)) >= contrast:
        found[count] = held - 1
        count += 1
    return found[:count]


@part
def _rescale(curve: Floats, low: float, high: float, edge: float) -> Floats:
    """The curve on the scale 0..1, with `edge` added at each end."""
    z = np.empty(len(curve) + 2)
    z[0], z[-1] = edge, edge
    inner = z[1:-1]
    for n in range(len(curve)):
        inner[n] = (curve[n] - low) / (high - low)
    return z


@part
def _lowest(curve: Floats, start: int) -> float:
    lowest = np.inf
    for n in range(start, len(curve)):
        if curve[n] < lowest:
            lowest = curve[n]
    return lowest


@part
def _is_flat(curve: Floats) -> bool:
    n = 1
    while n < len(curve) and curve[n] == curve[0]:
        n += 1
    return n >= len(curve)


@kernel
def refine_peak(curve: Floats, index: int) -> tuple[float, float]:
    """The fractional position and the height of the parabola through a peak and its neighbours.

    It serves valleys too. An end sample is returned as it is.
    """
    if index == 0 or index == len(curve) - 1:
        return float(index), curve[index]
    left, top, right = curve[index - 1], curve[index], curve[index + 1]
    bend = 2 * top - right - left
    offset = (right - left) / (2 * bend) if bend != 0 else 0.0
    return index + offset, top + offset * (right - left) / 4
