"""The amplitude envelope, by filtering or from a spectrogram."""

from typing import Literal

from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.errors import MirpyError
from operators.graph import Kind, Local, Node, Signal
from operators.graph.signal import real_values
from operators.spectral.bands import Bands
from operators.spectral.spectrum import Spectrum

SPECTRO_FRAME, SPECTRO_HOP = 0.1, 0.01  # seconds; the toolbox's


def spectrogram(waveform: Node, *, lead_in: bool = False) -> Node:
    """The toolbox's power spectrogram for envelopes."""
    return Spectrum(Frames(waveform, SPECTRO_FRAME, SPECTRO_HOP, lead_in), "hanning", power=2)


class Envelope(Local):
    """The envelope of each channel of a waveform, or of each bin or band of a spectrum.

    Parameters
    ----------
    method
        ``"IIR"`` (the default for a waveform) and ``"HalfHann"`` rectify, smooth forwards and
        backwards, and keep every 16th sample. ``"Spectro"`` (the default for a spectrum) makes each
        bin of a spectrogram a channel, and ``"Bands"`` each of 40 mel bands.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> audio = mp.Audio(np.sin(np.arange(16000.0)), rate=16000)
    >>> mp.Envelope(mp.Filterbank(audio, "Scheirer"), "HalfHann").compute()
    <envelope of shape (6, 1000) at 1000 Hz>
    """

    source: Node
    method: Literal["IIR", "HalfHann", "Spectro", "Bands"] | None = None

    accepts = (Kind.WAVEFORM, Kind.SPECTRUM)
    makes = Kind.ENVELOPE

    def check(self) -> None:
        is_spectrum = self.source.kind is Kind.SPECTRUM
        self.settle(method=self.method or ("Spectro" if is_spectrum else "IIR"))
        if is_spectrum and self.method in ("IIR", "HalfHann"):
            raise MirpyError(f"{self.method} is for waveforms. Use Spectro or Bands.")

    def rewrite(self) -> Node | None:
        if self.method in ("IIR", "HalfHann"):
            from operators.envelopes.followers import HalfHannSmoother, IIRSmoother

            return (IIRSmoother if self.method == "IIR" else HalfHannSmoother)(self.source)
        if self.source.kind is Kind.WAVEFORM:
            return self.replace(source=spectrogram(self.source))
        return Envelope(Bands(self.source)) if self.method == "Bands" else None

    def summed(self) -> Node | None:
        return Sum(self.source)

    def apply(self, block: Signal) -> Signal:
        values = real_values(block)
        if values.ndim == 2:
            return block.replace(values)
        return block.replace(values.reshape(-1, block.width), axis=None)
