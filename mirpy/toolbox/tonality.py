"""The toolbox's measures of pitch, chroma and key.

Pitch and inharmonicity take audio. The others also take frames, a spectrum, or the result of an
earlier function here. Without ``'Frame'`` each describes the whole recording.
A silent frame is NaN.
"""

from typing import Any, Unpack

from mirpy.clarity import stages as rhythm
from mirpy.feature import feature
from mirpy.framing import CurveOptions, FrameOptions, has
from mirpy.options import Settings
from mirpy.toolbox import stages
from mirpy.toolbox.options import ChromaOptions, KeyOptions, PitchOptions
from operators.curves.rows import Distance, Extent, Labelled
from operators.errors import MirpyError
from operators.graph import Kind, Node, Source
from operators.graph.operator import Replay
from operators.spectral.filterbank import Filterbank
from operators.tonality.chroma import Chroma, RescaledSpectrum, Semitones
from operators.tonality.keys import BestKey, KeyStrength, TonalCentroid
from operators.tonality.pitch import (
    LONGEST,
    FramePitches,
    Inharmonicity,
    OneFrame,
    OnlyFrame,
    PitchSalience,
)
from operators.tonality.pitch_periods import PITCH_FRAME, PITCH_HOP, CompressedAutocor

# The toolbox's frames: their length in seconds, and their hop as a fraction.
CHROMA_FRAMES, STRENGTH_FRAMES, KEY_FRAMES = (0.2, 0.05), (0.1, 0.125), (1.0, 0.5)
CENTROID_FRAMES, INHARMONICITY_FRAMES = (0.743, 0.1), (0.1, 0.125)
PITCH_FRAMES = (PITCH_FRAME, PITCH_HOP / PITCH_FRAME)
TOLONEN = 0.67  # the exponent


def _chroma(source: Node, settings: Settings, wrap: bool = True) -> Node:
    rhythm.require(source, "A chromagram", *stages.SOUND, Kind.SPECTRUM, Kind.CHROMAGRAM)
    if source.kind in stages.SOUND:
        sound = stages.sound(source, settings)
        is_framed = sound.kind is Kind.FRAMES
        source = RescaledSpectrum(sound) if is_framed else stages.whole(sound, rescaled=True)
    if isinstance(source, Chroma) and source.wrap:
        if not wrap:
            raise MirpyError("This chromagram is wrapped already, which cannot be undone.")
        return source
    return Chroma(source if source.kind is Kind.CHROMAGRAM else Semitones(source), wrap)


def _strengths(source: Node, settings: Settings) -> Node:
    is_done = isinstance(stages.ungated(source), KeyStrength)
    return source if is_done else KeyStrength(_chroma(source, settings))


def _centroids(source: Node, settings: Settings) -> Node:
    is_done = isinstance(stages.ungated(source), TonalCentroid)
    return source if is_done else TonalCentroid(_chroma(source, settings))


def _pitches(source: Node, settings: Settings, total: int | None) -> Node:
    rhythm.require(source, "Pitch", Kind.WAVEFORM)
    bands = source if has(source, Filterbank) else Filterbank(source, "2Channels")
    sound = stages.sound(bands, settings)
    frames = sound if sound.kind is Kind.FRAMES else OneFrame(sound)
    exponent = {"exponent": TOLONEN} if settings["tolonen"] else {}
    salience = PitchSalience(CompressedAutocor(frames, longest=LONGEST, **exponent))
    pitches = FramePitches(Replay(salience), Extent(salience), total)
    return pitches if frames is sound else OnlyFrame(pitches)


@feature("Chromagram")
def chromagram(source: Source, *options: Any, **keywords: Unpack[ChromaOptions]) -> Node:
    """How much there is of each pitch class from C to B, with the strongest at 1.

    It covers about 100 to 3200 Hz. Frames are 0.2 s long, every 10 ms. With ``'Wrap', 0`` there is
    a row for each semitone, and the ``axis`` has their MIDI numbers.
    """

    def build(node: Node, settings: Settings) -> Node:
        chroma = _chroma(node, settings, settings["wrap"])
        if not settings["wrap"]:
            settings.fix("'Wrap', 0", pitch=False)
        return chroma if settings["pitch"] or not settings["wrap"] else Labelled(chroma, ())

    return stages.call(build, source, ChromaOptions, options, keywords, CHROMA_FRAMES)


@feature("Key strength", "correlation")
def keystrength(source: Source, *options: Any, **keywords: Unpack[CurveOptions]) -> Node:
    """How well each key fits: 12 tonics from C, by major and minor. Frames are 0.1 s long."""
    return stages.call(_strengths, source, CurveOptions, options, keywords, STRENGTH_FRAMES)


@feature("Key", "C = 1 to B = 12")
def key(source: Source, *options: Any, **keywords: Unpack[KeyOptions]) -> Node:
    """The tonic of the key that fits best, from 1 for C to 12 for B. Frames are 1 s long.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> time = np.arange(32000) / 16000
    >>> a_minor = mp.Audio(sum(np.sin(2 * np.pi * f * time) for f in (220, 262, 330)), rate=16000)
    >>> mp.key(a_minor), mp.key(a_minor, scale=True).values.tolist(), mp.mode(a_minor) < 0
    (10.0, [10.0, 2.0], True)
    """

    def build(node: Node, settings: Settings) -> Node:
        return BestKey(_strengths(node, settings), "key" if settings["scale"] else "tonic")

    return stages.call(build, source, KeyOptions, options, keywords, KEY_FRAMES)


@feature("Key clarity", "correlation")
def keyclarity(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """How well the best key fits, up to 1. Frames are 1 s long."""

    def build(node: Node, settings: Settings) -> Node:
        return BestKey(_strengths(node, settings), "clarity")

    return stages.call(build, source, FrameOptions, options, keywords, KEY_FRAMES)


@feature("Mode")
def mode(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """The best major key's strength less the best minor key's: above 0 is major."""

    def build(node: Node, settings: Settings) -> Node:
        return BestKey(_strengths(node, settings), "mode")

    return stages.call(build, source, FrameOptions, options, keywords, KEY_FRAMES)


@feature("Tonal centroid")
def tonalcentroid(source: Source, *options: Any, **keywords: Unpack[CurveOptions]) -> Node:
    """Six coordinates in which related chords lie close (Harte, Sandler and Gasser 2006)."""
    return stages.call(_centroids, source, CurveOptions, options, keywords, CENTROID_FRAMES)


@feature("Harmonic change")
def hcdf(source: Source, *options: Any, **keywords: Unpack[CurveOptions]) -> Node:
    """How far the tonal centroid moves from each frame of 0.743 s to the next."""

    def build(node: Node, settings: Settings) -> Node:
        stages.always_framed(node, settings)
        centroids = _centroids(node, settings)
        stages.require_frames(centroids, "hcdf")
        return Distance(centroids)

    return stages.call(build, source, CurveOptions, options, keywords, CENTROID_FRAMES)


@feature("Pitch", "Hz")
def pitch(source: Source, *options: Any, **keywords: Unpack[PitchOptions]) -> Node:
    """The pitches from 75 to 2400 Hz, strongest first (Tolonen and Karjalainen 2000).

    ``'Mono'`` gives the strongest alone. Frames are 46.4 ms long, every 10 ms, and one that has
    fewer pitches than another is filled up with NaN.
    """

    def build(node: Node, settings: Settings) -> Node:
        if settings["mono"]:
            settings.fix("'Mono'", total=1)
        return _pitches(node, settings, settings["total"])

    return stages.call(build, source, PitchOptions, options, keywords, PITCH_FRAMES)


@feature("Inharmonicity")
def inharmonicity(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """How far the spectrum lies from the multiples of the strongest pitch, from 0 to 1."""

    def build(node: Node, settings: Settings) -> Node:
        pitches = _pitches(node, settings, 1)
        return Inharmonicity(Replay(stages.spectrum(node, settings)), pitches)

    return stages.call(build, source, FrameOptions, options, keywords, INHARMONICITY_FRAMES)
