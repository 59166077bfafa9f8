"""Digital filters from analogue prototypes, as `scipy.signal.ellip` and `butter` design them.

Importing `scipy.signal` takes longer than a whole sweep, which is why they are designed here.
"""

import math
from typing import NamedTuple

import numpy as np

from operators.graph import Array


class Prototype(NamedTuple):
    """A low-pass of even order with its edge at 1 rad/s. Of each conjugate pair, one is given."""

    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]
    gain: float


# By order, with 3 dB of ripple and a stop band 40 dB down, which are the toolbox's.
ELLIPTIC = {
    2: Prototype((7.114517456897253j,), (-0.32013711234229425 + 0.7826156776320965j,), 0.01),
    4: Prototype(
        (2.998798833625882j, 1.4208570153580566j),
        (-0.22732936248975874 + 0.47090747343805733j, -0.0594808233500987 + 0.9666114925009492j),
        0.01,
    ),
}


def butterworth(order: int) -> Prototype:
    angles = np.pi * (np.arange(order // 2) + 0.5) / order
    return Prototype((), tuple(1j * np.exp(1j * angles)), 1.0)


def sections(prototype: Prototype, low: float, high: float, rate: float) -> Array:
    """Second-order sections ``(n, 6)`` that pass `low` to `high` Hz; these may be 0 or Nyquist."""
    zeros, poles = np.array(prototype.zeros, complex), np.array(prototype.poles)
    lacking = len(poles) - len(zeros)  # pairs of zeros at infinity
    at_rest = prototype.gain * np.prod(np.abs(zeros) ** 2) / np.prod(np.abs(poles) ** 2)
    a, b = math.tan(math.pi * low / rate), math.tan(math.pi * high / rate)
    if low == 0:
        zeros, poles, centre, edge = zeros * b, poles * b, 1 + 0j, [1, 2, 1]
    elif high == rate / 2:
        zeros, poles, centre, edge = a / zeros, a / poles, -1 + 0j, [1, -2, 1]
    else:
        zeros, poles = (_band_pass(roots, a, b) for roots in (zeros, poles))
        centre, edge, lacking = np.exp(2j * math.atan(math.sqrt(a * b))), [1, 0, -1], 2 * lacking
    result = np.hstack([[*_quadratics(zeros), *[edge] * lacking], _quadratics(poles)])
    # The centre of the pass band has the gain that the prototype has at 0 Hz.
    powers = centre ** np.arange(3)
    result[0, :3] *= at_rest / abs(np.prod(result[:, :3] @ powers / (result[:, 3:] @ powers)))
    return result


def _band_pass(roots: Array, low: float, high: float) -> Array:
    scaled = roots * (high - low) / 2
    apart = np.sqrt(scaled**2 - low * high)
    return np.concatenate([scaled + apart, scaled - apart])


def _quadratics(roots: Array) -> Array:
    """The bilinear transform of each root and its conjugate, from low to high."""
    digital = (1 + roots) / (1 - roots)
    digital = digital[np.argsort(np.abs(np.angle(digital)))]
    return np.column_stack([np.ones(len(roots)), -2 * digital.real, np.abs(digital) ** 2])
