"""The coefficients of the filter banks, as second-order sections. Every constant is the toolbox's.

A band edge at or above the Nyquist frequency is dropped, and the band below it becomes a high-pass.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from operators.graph import Array
from operators.spectral.bilinear import ELLIPTIC, butterworth, sections

SECTIONS = 4  # a band; a filter with fewer is filled up with sections that pass everything

EAR_Q, MIN_BANDWIDTH = 9.26449, 24.7  # an auditory filter is f / EAR_Q + MIN_BANDWIDTH Hz wide
GAMMATONE_WIDTH = 1.019  # auditory filter widths
GAMMATONE_LOWEST = 50.0  # Hz

ELLIPTIC_ORDER = 4  # of the prototype
EDGES = {  # Hz
    "Scheirer": (0.0, 200.0, 400.0, 800.0, 1600.0, 3200.0, math.inf),
    "Klapuri": tuple(44 * 2 ** (thirds / 3) for thirds in (0, 3, 6, *range(9, 27))),
    "SubBand": (0.0, *(50.0 * 2**octave for octave in range(9)), math.inf),
}
ORDERS = {"SubBand": 2}  # where it is not ELLIPTIC_ORDER

TWO_CHANNEL_EDGES = (70.0, 1000.0, 10000.0)  # Hz
TWO_CHANNEL_ORDERS = (4, 2)  # of the Butterworth prototypes


@dataclass(frozen=True, eq=False)
class Bank:
    """Filters from low to high: `sections` ``(bands, SECTIONS, 6)`` and `centres` in Hz."""

    sections: Array
    centres: Array


@lru_cache(maxsize=32)
def gammatone(rate: float, bands: int) -> Bank:
    """Fourth-order gammatone filters, evenly spaced in auditory widths, each of unit peak gain."""
    shift = EAR_Q * MIN_BANDWIDTH
    top = rate / 2 + shift
    centres = top * ((GAMMATONE_LOWEST + shift) / top) ** (np.arange(bands, 0, -1) / bands) - shift
    angle = 2 * np.pi * centres[:, None] / rate
    widths = GAMMATONE_WIDTH * (centres[:, None] / EAR_Q + MIN_BANDWIDTH)
    radius = np.exp(-2 * np.pi * widths / rate)
    slopes = np.array([1, -1, 1, -1]) * (math.sqrt(2) + np.array([1, 1, -1, -1]))
    b1 = -radius * (np.cos(angle) + slopes * np.sin(angle))
    a1, a2 = -2 * radius * np.cos(angle), radius**2
    delay = np.exp(-1j * angle)
    b0 = np.abs((1 + a1 * delay + a2 * delay**2) / (1 + b1 * delay))
    return _bank(list(np.stack(np.broadcast_arrays(b0, b0 * b1, 0, 1, a1, a2), axis=-1)), centres)


@lru_cache(maxsize=32)
def elliptic(rate: float, design: str) -> Bank:
    """One of the banks of `EDGES`. A band's centre is the mean of its edges."""
    bands, prototype = _bands(EDGES[design], rate), ELLIPTIC[ORDERS.get(design, ELLIPTIC_ORDER)]
    filters = [sections(prototype, *band, rate) for band in bands]
    return _bank(filters, np.mean(bands, axis=1))


@lru_cache(maxsize=32)
def two_channels(rate: float) -> Bank:
    """The low and the high filter of the pitch model. Up to 2 kHz there is no high one."""
    bands = _bands(TWO_CHANNEL_EDGES, rate)
    filters = [
        sections(butterworth(order), *band, rate)
        for order, band in zip(TWO_CHANNEL_ORDERS, bands, strict=False)
    ]
    return _bank(filters, np.mean(bands, axis=1))


def _bands(edges: Sequence[float], rate: float) -> list[tuple[float, float]]:
    return [(low, min(high, rate / 2)) for low, high in pairwise(edges) if low < rate / 2]


def _bank(filters: Sequence[Array], centres: Array) -> Bank:
    filled = np.tile([1.0, 0, 0, 1, 0, 0], (len(filters), SECTIONS, 1))
    for band, own in zip(filled, filters, strict=True):
        band[: len(own)] = own
    filled.flags.writeable = centres.flags.writeable = False  # the cache shares them
    return Bank(filled, centres)
