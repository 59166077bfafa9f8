"""The onset detectors of the speed pipeline. Constants are our choice unless marked.

Steps are in frames of 5 ms, or of 10 ms for the bass and the harmonic part. Thresholds are in dB
for the average band.
"""

from mirpy.frontends import (
    COMMON_TOP,
    MEMORY,
    OCTAVES,
    adaptive_flux,
    cqt,
    half_octaves,
    loudness,
    stft,
)
from operators.curves.arithmetic import Add
from operators.curves.smoothing import LowPass
from operators.graph import Node
from operators.onsets.level_flux import LevelFlux
from operators.onsets.opening import OpensMidway, WithoutOpening
from operators.onsets.picking import Audible, Onsets, OutsideRests, WithoutOffsets
from operators.spectral.bands import BandSums
from operators.spectral.levels import SoundLevel

LEAK = 0.2  # the papers' Eq. 2
BASS = (40.0, 210.0)  # Hz; the papers'
BASS_DEPTH = 10.0  # dB; with the range of 30, what lies 40 below the loudest octave is no bass
CQT_DEPTH = 30.0  # dB; many single bins hold nothing but noise
CQT_LEAD = 0.007  # seconds; the filters are symmetric, so their rise comes before the sound


def _picked(onsets: Node, audio: Node) -> Node:
    original = audio.inputs[0] if audio.inputs else audio  # before it was resampled
    onsets = OutsideRests(WithoutOpening(onsets, OpensMidway(original)), loudness(audio))
    return WithoutOffsets(onsets, loudness(audio))


def harmonic(audio: Node, vibrato: int) -> Node:
    """Section 3.1: the flux of every bin of a CQT."""
    flux = LevelFlux(SoundLevel(cqt(audio), depth=CQT_DEPTH), step=2, vibrato=vibrato)
    return _picked(Onsets(LowPass(flux, 0.04), threshold=0.19, shift=CQT_LEAD), audio)


def adaptive(audio: Node, vibrato: int, wide_vibrato: int) -> Node:
    """That flux with the wider allowance for vibrato, plus the rise over all of the last 100 ms."""
    flux = Add(adaptive_flux(audio, wide_vibrato), adaptive_flux(audio, vibrato, MEMORY))
    return _picked(Onsets(LowPass(flux, 0.04), threshold=0.115, shift=CQT_LEAD), audio)


def bass(audio: Node) -> Node:
    """Section 3.2: the flux of one low band."""
    spectrum = stft(audio, 0.08, 0.01)
    whole = BandSums(spectrum, OCTAVES)
    level = SoundLevel(BandSums(spectrum, BASS), depth=BASS_DEPTH, reference=whole)
    return _picked(Onsets(LowPass(LevelFlux(level, step=3), 0.06), threshold=2, gap=0.05), audio)


def percussive(part: Node, audio: Node) -> Node:
    """Section 3.3: the flux of 13 bands of the percussive part, in which a fall counts too."""
    flux = LevelFlux(half_octaves(part), step=5, leak=LEAK)
    onsets = Onsets(LowPass(flux, 0.03), threshold=1.25, relative=0.03)
    return _picked(Audible(onsets, loudness(part), loudness(audio)), audio)


def sustained_flux(part: Node, audio: Node) -> Node:
    """Section 3.8: the flux of the high bins of a CQT of the harmonic part."""
    spectrum = cqt(part, hop=0.01, widening=25, low=1000, high=COMMON_TOP)
    return LevelFlux(SoundLevel(spectrum, depth=40, reference=cqt(audio)), step=2)
