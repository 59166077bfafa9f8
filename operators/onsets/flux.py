"""Spectral flux: how much the spectrum changes from one frame to the next."""

from dataclasses import dataclass, replace

import numpy as np

from operators.curves.rows import distance
from operators.curves.smoothing import AboveMedian
from operators.errors import MirpyError
from operators.graph import Array, Clock, FrameClock, Kind, Local, Node, Positive, Signal
from operators.spectral.spectrum import Spectrum

NEEDS_PHASE = "Complex-domain Flux needs phases. Give it a waveform or Spectrum(..., phase=True)."


@dataclass(frozen=True)
class StepClock(Clock):
    """The instants halfway between columns ``n + skip`` and ``n + skip + 1`` of `parent`."""

    parent: Clock
    skip: int = 0

    @property
    def rate(self) -> float:
        return self.parent.rate

    @property
    def origin(self) -> float:
        return self.parent.origin

    def at(self, indices: Array) -> Array:
        return (self.parent.at(indices + self.skip) + self.parent.at(indices + self.skip + 1)) / 2

    def lags(self, count: int) -> Array:
        # The toolbox measures lags between the starts of the later frames, and the range of lags
        # that it keeps depends on how those round.
        frames = self.parent
        if isinstance(frames, FrameClock):
            return replace(frames, anchor="start", skip=frames.skip + self.skip + 1).lags(count)
        return super().lags(count)


class Flux(Local):
    """The Euclidean distance between successive spectra: an onset curve, ``([channels], time)``.

    Each value stands halfway between the centres of its two frames. A waveform, or frames of one,
    first goes through the default `Spectrum`.

    Parameters
    ----------
    rectified
        Count only the bins whose magnitude rises.
    complex_domain
        Add up each bin's distance from the value that the two frames before predict, at a steady
        magnitude and frequency (Bello et al., 2004). This also finds changes of pitch at an even
        loudness. The curve starts one frame later.
    median
        Keep only what exceeds 1.3 times the median of this many seconds on either side. The
        toolbox's onset detector uses 0.2.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> late_tone = np.sin(np.arange(8000.0)) * (np.arange(8000) >= 4000)
    >>> flux = mp.Flux(mp.Audio(late_tone, rate=8000), rectified=True).compute()
    >>> print(f"{flux.times[flux.values.argmax()]:.1f} s")
    0.5 s
    """

    source: Node
    rectified: bool = False
    complex_domain: bool = False
    median: Positive | None = None

    accepts = (Kind.SPECTRUM, Kind.WAVEFORM, Kind.FRAMES)
    makes = Kind.ONSET_CURVE

    def check(self) -> None:
        if self.complex_domain and isinstance(self.source, Spectrum) and not self.source.phase:
            raise MirpyError(NEEDS_PHASE)

    def rewrite(self) -> Node | None:
        if self.median is not None:
            return AboveMedian(self.replace(median=None), self.median)
        if self.source.kind is not Kind.SPECTRUM:
            return self.replace(source=Spectrum(self.source, phase=self.complex_domain))
        return None

    def context(self, head: Signal) -> tuple[int, int]:
        return 0, 1 + self.complex_domain

    def apply(self, block: Signal) -> Signal:
        measure = _prediction_error if self.complex_domain else distance
        clock = StepClock(block.timing, skip=int(self.complex_domain))
        return block.replace(measure(block, self.rectified), clock=clock, axis=None)


def _prediction_error(spectrum: Signal, rectified: bool) -> Array:
    values = spectrum.values
    if not np.iscomplexobj(values):
        raise MirpyError(NEEDS_PHASE)
    magnitudes, phases = np.abs(values), np.angle(values)
    advance = np.diff(phases[..., :-1]) + _uneven_advance(spectrum)
    turn = np.cos(advance) + 1j * np.sin(advance)
    errors = np.abs(values[..., 2:] - values[..., 1:-1] * turn)
    if rectified:
        errors *= magnitudes[..., 2:] >= magnitudes[..., 1:-1]
    return errors.sum(axis=-2, dtype=float)


def _uneven_advance(spectrum: Signal) -> Array:
    """The phase that each bin gains because a hop is a sample longer than the one before.

    Without it, a steady tone would seem to change wherever the hop is fractional.
    """
    assert spectrum.axis is not None
    surplus = np.diff(spectrum.timing.at(spectrum.first + np.arange(spectrum.width)), 2)
    return np.outer(surplus.astype(np.float32), (2 * np.pi * spectrum.axis).astype(np.float32)).T
