"""The bins of a spectrum, grouped into bands."""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from operators.errors import MirpyError
from operators.graph import Array, Count, Kind, Local, Node, NonNegative, Positive, Signal
from operators.graph.signal import real_values
from operators.spectral.spectrum import Spectrum, frequencies


def magnitudes(node: Node, block: Signal) -> Array:
    """A block of the spectrum `node` as ``(bins, frames)`` magnitudes, even if it holds powers."""
    if len(block.shape) != 2:
        raise MirpyError("Sound levels are of the spectrum of one channel. Sum the bands first.")
    while node.inputs[0].kind is Kind.SPECTRUM and not isinstance(node, BandSums):
        node = node.inputs[0]
    values = real_values(block)
    return np.sqrt(values) if isinstance(node, Spectrum) and node.power == 2 else values


class BandSums(Local):
    """A spectrum's power between each pair of `edges` in Hz, as magnitudes ``(bands, frames)``.

    A bin on an edge is shared between the two bands. A band above the Nyquist frequency is empty.
    """

    source: Node
    edges: tuple[NonNegative, ...]

    accepts = (Kind.SPECTRUM,)
    remedy = "Take its Spectrum first."

    def check(self) -> None:
        if len(self.edges) < 2 or any(low >= high for low, high in pairwise(self.edges)):
            raise MirpyError(f"BandSums needs two or more rising edges, not {self.edges}.")

    def apply(self, block: Signal) -> Signal:
        powers = np.square(magnitudes(self.source, block))
        bands = np.empty((len(self.edges) - 1, block.width), np.float32)
        bins = frequencies(block).astype(float).tobytes()
        for band, (part, shares) in enumerate(_shares(bins, self.edges)):
            bands[band] = np.einsum("k,kn->n", shares.astype(powers.dtype), powers[part])
        edges = np.array(self.edges)
        return block.replace(np.sqrt(bands), axis=np.sqrt(edges[1:] * edges[:-1]))


@lru_cache(maxsize=32)
def _shares(bins: bytes, edges: tuple[float, ...]) -> list[tuple[slice, Array]]:
    """The bins of each band, and how much of each lies in it."""
    around = np.pad(np.frombuffer(bins), 1, "reflect", reflect_type="odd")
    bounds, found = (around[1:] + around[:-1]) / 2, []
    for low, high in pairwise(edges):
        part = slice(np.searchsorted(bounds[1:], low), np.searchsorted(bounds[:-1], high))
        found.append((part, (np.diff(bounds.clip(low, high)) / np.diff(bounds))[part]))
    return found


class Bands(Local):
    """A spectrum grouped into triangular bands, evenly spaced in mel: ``(bands, frames)``.

    The 2008 paper asks for "a limited number of critical bands"; the defaults are our choice.

    Parameters
    ----------
    count
        The number of bands.
    low, high
        The outer edges in Hz. `high` stops at the Nyquist frequency.
    """

    source: Node
    count: Count = 40
    low: Positive = 50.0
    high: Positive = 16000.0

    accepts = (Kind.SPECTRUM,)
    remedy = "Take its Spectrum first."

    def check(self) -> None:
        if self.low >= self.high:
            raise MirpyError(f"Bands low ({self.low:g} Hz) must be below high ({self.high:g} Hz).")

    def apply(self, block: Signal) -> Signal:
        bins = frequencies(block)
        if self.count > len(bins) or self.low >= bins[-1]:
            raise MirpyError(
                f"{len(bins)} bins up to {bins[-1]:g} Hz cannot make {self.count} bands from "
                f"{self.low:g} Hz. Ask for fewer or lower bands, or use longer frames."
            )
        mel = np.log1p(bins / 700)
        edges = np.linspace(
            np.log1p(self.low / 700), min(np.log1p(self.high / 700), mel[-1]), self.count + 2
        )
        values = real_values(block)
        bands = np.empty((*block.shape[:-2], self.count, block.width))
        for band, (low, centre, high) in enumerate(sliding_window_view(edges, 3)):
            first, stop = np.searchsorted(mel, [low, high])
            weights = 1 - np.abs(mel[first:stop] - centre) / (centre - low)
            bands[..., band, :] = weights.astype(values.dtype) @ values[..., first:stop, :]
        return block.replace(bands, axis=700 * np.expm1(edges[1:-1]))
