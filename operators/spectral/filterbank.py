"""A waveform split into frequency bands."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, Count, Kind, Node, Process, Signal, Streaming
from operators.limits import MAX_CHANNELS
from operators.spectral import filter_design

GAMMATONE_BANDS = 10  # the toolbox's
BLOCK_VALUES = 2**23  # in a block of the result, however many bands it has; our choice

Filter = Callable[[Array], Array]


class Filterbank(Streaming):
    """The bands of a waveform, low to high: ``(bands, time)``, with their centres (Hz) as `axis`.

    The filters are causal and start at rest. Bands above the Nyquist frequency are left out, and
    the one that it cuts becomes a high-pass.

    Parameters
    ----------
    design
        ``"Gammatone"``: auditory filters from 50 Hz up. ``"Scheirer"``: 6 elliptic filters that
        meet at 200, 400, 800, 1600 and 3200 Hz. ``"Klapuri"``: 20 elliptic filters from 44 Hz to
        17.9 kHz, three an octave wide and the others a third. ``"2Channels"``: 70 to 1000 Hz, and
        what half-wave rectifying that band puts between 1 and 10 kHz. ``"SubBand"``: 10 elliptic
        filters that meet at the octaves from 50 to 12800 Hz.
    bands
        How many Gammatone filters; 10 by default. The other designs fix their own number.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> mp.Filterbank(mp.Audio(np.ones(8000), rate=8000), "Scheirer").compute().axis
    array([ 100.,  300.,  600., 1200., 2400., 3600.])
    """

    source: Node
    design: Literal["Gammatone", "Scheirer", "Klapuri", "2Channels", "SubBand"] = "Gammatone"
    bands: Count | None = None

    accepts = (Kind.WAVEFORM,)

    def check(self) -> None:
        if self.design == "Gammatone":
            self.settle(bands=self.bands or GAMMATONE_BANDS)
        elif self.bands is not None:
            raise MirpyError(
                f"The {self.design} filter bank fixes its own bands, so bands={self.bands} would "
                "have no effect. Leave it out, or use Gammatone."
            )
        if self.bands is not None and self.bands > MAX_CHANNELS:
            raise MirpyError(f"Filterbank bands must be at most {MAX_CHANNELS}, not {self.bands}.")

    def start(self, head: Signal) -> Process:
        if len(head.shape) > 1:
            raise MirpyError(
                f"Filterbank takes one channel, but {type(self.source).__name__} gives "
                f"{head.shape[0]}. Sum them first."
            )
        bank = self._bank(head.rate)
        split = (_in_series if self.design == "2Channels" else _side_by_side)(bank.sections)
        size = BLOCK_VALUES // len(bank.centres)

        def process(block: Signal) -> Iterator[Signal]:
            for first in range(0, block.width, size):
                yield block.replace(split(block.values[first : first + size]), axis=bank.centres)

        return process

    def _bank(self, rate: float) -> filter_design.Bank:
        if self.design == "Gammatone":
            return filter_design.gammatone(rate, self.bands)
        if self.design == "2Channels":
            return filter_design.two_channels(rate)
        return filter_design.elliptic(rate, self.design)


def _side_by_side(sections: Array) -> Filter:
    """Every filter on the same samples. In memory, the bands of one instant are neighbours."""
    from operators.kernels.filters import LANES, at_rest, filter_bands

    work = at_rest(sections)

    def split(samples: Array) -> Array:
        out = np.empty((len(samples), len(work) * LANES), np.float32)
        filter_bands(np.require(samples, float, ["C", "W"]), work, out)
        return out[:, : len(sections)].T

    return split


def _in_series(sections: Array) -> Filter:
    """Each filter on the half-wave rectified result of the one before."""
    first, *others = (_side_by_side(band[None]) for band in sections)

    def split(samples: Array) -> Array:
        bands = [first(samples)[0]]
        for following in others:
            bands.append(following(np.maximum(bands[-1], 0, dtype=float))[0])
        return np.stack(bands)

    return split
