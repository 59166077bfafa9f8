"""The onset detectors of the speed pipeline. Constants are our choice unless marked.

Steps are in frames of 5 ms, or of 10 ms for the bass and the harmonic part. Thresholds are in dB
for the average band.
"""

from operators.audio import Pad
from operators.curves import Add
from operators.frames import RMS, Frames
from operators.graph import Node
from operators.level_flux import LevelFlux
from operators.levels import AdaptiveLevel, BandSums, SoundLevel
from operators.onsets import DropEnd, LowPass, Onsets
from operators.separation import Magnitude
from operators.spectrum import Spectrum
from operators.strengths import WithoutOffsets
from operators.transforms import CQT

LEAK = 0.2  # the papers' Eq. 2
BASS = (40.0, 210.0)  # Hz; the papers'
BOTTOM, TOP = 30.0, 12800.0  # Hz; the lowest band reaches down to the first
HALF_OCTAVES = (BOTTOM, *(TOP / 2 ** (n / 2) for n in reversed(range(13))))  # the papers' count
OCTAVES = (BOTTOM, *(TOP / 2**n for n in reversed(range(8))))  # likewise
CQT_TOP = 12000.0  # Hz
COMMON_TOP = 5000.0  # Hz; what audio has at any rate from 11 kHz up
RUN_UP = 1280  # zeros, so that a sound at the very start has its full rise
CQT_DEPTH = 30.0  # dB; many single bins hold nothing but noise
CQT_LEAD = 0.007  # seconds; the filters are symmetric, so their rise comes before the sound
MEMORY = 20  # frames
CUT_OFF = 0.04  # seconds left out at the end


def _stft(waveform: Node, length: float = 0.04, hop: float = 0.005) -> Node:
    frames = Frames(Pad(waveform, RUN_UP), length, hop, lead_in=True)
    return DropEnd(Spectrum(frames, "hann"), CUT_OFF)


def _cqt(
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


def _picked(onsets: Node, audio: Node) -> Node:
    return WithoutOffsets(onsets, RMS(Frames(audio, 0.02, 0.01)))


def half_octaves(waveform: Node, high: float = TOP) -> Node:
    """The sound level in 13 bands, or in those below `high`."""
    return SoundLevel(BandSums(_stft(waveform), tuple(f for f in HALF_OCTAVES if f <= high)))


def octaves_and_rms(waveform: Node) -> tuple[Node, Node]:
    """The sound level in 8 bands, and in all together."""
    spectrum = _stft(waveform)
    return SoundLevel(BandSums(spectrum, OCTAVES)), SoundLevel(BandSums(spectrum, (0, TOP)))


def harmonic(audio: Node, vibrato: int) -> Node:
    """Section 3.1: the flux of every bin of a CQT."""
    flux = LevelFlux(SoundLevel(_cqt(audio), depth=CQT_DEPTH), step=2, vibrato=vibrato)
    return _picked(Onsets(LowPass(flux, 0.04), threshold=0.19, shift=CQT_LEAD), audio)


def adaptive_flux(audio: Node, vibrato: int = 1, memory: int = 1, high: float = CQT_TOP) -> Node:
    """Ours: the flux of the same CQT, on levels that follow the dynamics."""
    return LevelFlux(AdaptiveLevel(_cqt(audio, high=high)), step=3, vibrato=vibrato, memory=memory)


def adaptive(audio: Node, vibrato: int, wide_vibrato: int) -> Node:
    """That flux with the wider allowance for vibrato, plus the rise over all of the last 100 ms."""
    flux = Add(adaptive_flux(audio, wide_vibrato), adaptive_flux(audio, vibrato, MEMORY))
    return _picked(Onsets(LowPass(flux, 0.04), threshold=0.115, shift=CQT_LEAD), audio)


def bass(audio: Node) -> Node:
    """Section 3.2: the flux of one low band."""
    level = SoundLevel(BandSums(_stft(audio, 0.08, 0.01), BASS))
    return _picked(Onsets(LowPass(LevelFlux(level, step=3), 0.06), threshold=2, gap=0.05), audio)


def percussive(part: Node, audio: Node) -> Node:
    """Section 3.3: the flux of 13 bands of the percussive part, in which a fall counts too."""
    flux = LevelFlux(half_octaves(part), step=5, leak=LEAK)
    return _picked(Onsets(LowPass(flux, 0.03), threshold=1.25, relative=0.03), audio)


def sustained_flux(part: Node, audio: Node) -> Node:
    """Section 3.8: the flux of the high bins of a CQT of the harmonic part."""
    spectrum = _cqt(part, hop=0.01, widening=25, low=1000, high=COMMON_TOP)
    return LevelFlux(SoundLevel(spectrum, depth=40, reference=_cqt(audio)), step=2)
