"""The spectra, levels and fluxes that the models of clarity and of speed both start from.

Constants are our choice unless marked.
"""

from operators.audio.mending import Mend
from operators.audio.padding import Pad
from operators.audio.resampling import Resample
from operators.curves.frames import Frames
from operators.curves.trimming import DropEnd
from operators.envelopes.rests import WithoutRests
from operators.envelopes.rms import RMS
from operators.graph import Node
from operators.onsets.level_flux import LevelFlux
from operators.spectral.bands import BandSums
from operators.spectral.levels import AdaptiveLevel, SoundLevel
from operators.spectral.separation import Magnitude
from operators.spectral.spectrum import Spectrum
from operators.spectral.transforms import CQT

BOTTOM, TOP = 30.0, 12800.0  # Hz; the lowest band reaches down to the first
HALF_OCTAVES = (BOTTOM, *(TOP / 2 ** (n / 2) for n in reversed(range(13))))  # the papers' count
OCTAVES = (BOTTOM, *(TOP / 2**n for n in reversed(range(8))))  # likewise
CQT_TOP = 12000.0  # Hz
COMMON_TOP = 5000.0  # Hz; what audio has at any rate from 11 kHz up
RUN_UP = 1280  # zeros, so that a sound at the very start has its full rise
MEMORY = 20  # frames
CUT_OFF = 0.04  # seconds left out at the end
RATE = 25600  # Hz; our choice: one rate makes results independent of the file's, and 10 ms is 256


def prepared(source: Node) -> Node:
    """The audio that our own estimates start from: mended, and at one rate."""
    return Resample(Mend(source), RATE)


def loudness(waveform: Node) -> Node:
    """The RMS of every 20 ms."""
    return RMS(Frames(waveform, 0.02, 0.01))


def sounding(signal: Node, audio: Node) -> Node:
    """A curve or events without the rests of `audio`, for a measure of the music as a whole."""
    return WithoutRests(signal, loudness(audio))


def stft(waveform: Node, length: float = 0.04, hop: float = 0.005) -> Node:
    """A spectrum with short frames, from before the first sample to just before the last."""
    frames = Frames(Pad(waveform, RUN_UP), length, hop, lead_in=True)
    return DropEnd(Spectrum(frames, "hann"), CUT_OFF)


def cqt(
    waveform: Node,
    hop: float = 0.005,
    widening: float = 45,
    low: float = BOTTOM,
    high: float = CQT_TOP,
) -> Node:
    """Filters much wider than their spacing, so that even the low ones are quick to respond."""
    return DropEnd(
        Magnitude(CQT(waveform, hop=hop, widening=widening, low=low, high=high)), CUT_OFF
    )


def half_octaves(waveform: Node, high: float = TOP) -> Node:
    """The sound level in 13 bands, or in those below `high`."""
    return SoundLevel(BandSums(stft(waveform), tuple(f for f in HALF_OCTAVES if f <= high)))


def octaves_and_rms(waveform: Node) -> tuple[Node, Node]:
    """The sound level in 8 bands, and in all together."""
    spectrum = stft(waveform)
    return SoundLevel(BandSums(spectrum, OCTAVES)), SoundLevel(BandSums(spectrum, (0, TOP)))


def adaptive_flux(audio: Node, vibrato: int = 1, memory: int = 1, high: float = CQT_TOP) -> Node:
    """Ours: the flux of the same CQT, on levels that follow the dynamics."""
    return LevelFlux(AdaptiveLevel(cqt(audio, high=high)), step=3, vibrato=vibrato, memory=memory)
