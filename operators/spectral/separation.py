"""Median filtering and masking of spectra: the parts of harmonic/percussive separation."""

from typing import Annotated, Literal

import numpy as np

from operators.errors import MirpyError
from operators.graph import Kind, Local, Node, Positive, Signal
from operators.graph.parameters import Exponent, within
from operators.graph.signal import real_values

TINY = np.finfo(np.float32).tiny


class Magnitude(Local):
    """A spectrum without its phase."""

    source: Node

    accepts = (Kind.SPECTRUM,)

    def apply(self, block: Signal) -> Signal:
        return block.replace(real_values(block))


class Median(Local):
    """The running median of a spectrum's magnitudes, with reflected edges.

    Across time it keeps what is steady, which is harmonic. Across frequency it keeps what is broad,
    which is percussive.

    Parameters
    ----------
    size
        The number of frames or bins in the window.
    """

    source: Node
    size: Annotated[int, within(1, 1000)]
    across: Literal["time", "frequency"] = "time"

    accepts = (Kind.SPECTRUM,)

    def context(self, head: Signal) -> tuple[int, int]:
        return (self.size // 2, self.size // 2) if self.across == "time" else (0, 0)

    def apply(self, block: Signal) -> Signal:
        from operators.kernels.medians import running_median

        if len(block.shape) != 2:
            raise MirpyError("Median takes the spectrum of one channel. Sum the bands first.")
        axis = 1 if self.across == "time" else 0
        return block.replace(running_median(real_values(block), self.size, axis))


class Mask(Local):
    """The share of a spectrum that belongs to `wanted`: ``X w^p / (w^p + u^p)``.

    Parameters
    ----------
    wanted, unwanted
        Estimates w and u of the magnitudes of the two parts.
    power, bias
        p, and a factor on u.
    """

    source: Node
    wanted: Node
    unwanted: Node
    power: Exponent = 2.0
    bias: Positive = 1.0

    accepts = (Kind.SPECTRUM,)

    def check(self) -> None:
        self.expect(self.wanted, Kind.SPECTRUM)
        self.expect(self.unwanted, Kind.SPECTRUM)

    def apply(self, spectrum: Signal, wanted: Signal, unwanted: Signal) -> Signal:
        with np.errstate(over="ignore"):  # an infinite ratio is a share of 0, as it should be
            ratio = real_values(wanted) + TINY
            np.divide(real_values(unwanted), ratio, out=ratio)
            ratio *= self.bias
            ratio **= self.power
        ratio += 1
        return spectrum.replace(spectrum.values * np.reciprocal(ratio, out=ratio))


class Excess(Local):
    """The part of each coefficient that stands above `margin` times a ceiling, with its phase."""

    source: Node
    ceiling: Node
    margin: Positive = 1.0

    accepts = (Kind.SPECTRUM,)

    def check(self) -> None:
        self.expect(self.ceiling, Kind.SPECTRUM)

    def apply(self, spectrum: Signal, ceiling: Signal) -> Signal:
        magnitude = np.abs(spectrum.values)
        magnitude += TINY
        with np.errstate(over="ignore"):
            share = np.divide(real_values(ceiling), magnitude, out=magnitude)
            share *= -self.margin
        share += 1
        return spectrum.replace(spectrum.values * np.maximum(share, 0, out=share))
