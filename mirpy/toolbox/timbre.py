"""The toolbox's measures of the spectrum.

Without ``'Frame'``, each describes one spectrum of the whole recording, which weighs its middle
most. Frames are 50 ms long and overlap by half. Each takes audio, frames or a spectrum.
"""

from collections.abc import Callable
from typing import Any, Unpack

from mirpy.feature import feature
from mirpy.framing import FrameOptions
from mirpy.options import Settings
from mirpy.toolbox import stages
from mirpy.toolbox.options import (
    BrightnessOptions,
    CentroidOptions,
    FluxOptions,
    LevelOptions,
    MFCCOptions,
    NoveltyOptions,
    RolloffOptions,
    RoughnessOptions,
    SpectrumOptions,
)
from operators.curves.frames import Frames
from operators.curves.rows import Delta, Distance, Extent, Labelled, Row, UnlessSilent
from operators.errors import MirpyError
from operators.graph import CURVES, Kind, Node, Source
from operators.graph.operator import Replay
from operators.onsets.breaks import Breaks
from operators.onsets.novelty import Novelty, Similarity
from operators.spectral.filter_design import EDGES
from operators.spectral.filterbank import Filterbank
from operators.spectral.whole import Bins
from operators.timbre.mfcc import MFCC, RESOLUTION, FineSpectrum
from operators.timbre.partials import Irregularity, Roughness
from operators.timbre.shape import (
    Brightness,
    Flatness,
    LoudEnough,
    Moment,
    Moments,
    Norm,
    Rolloff,
    SpectralEntropy,
    TonalEnough,
)

# The toolbox's: a frame is NaN under this share of the loudest frame's level.
FAINT, QUIET = 0.005, 0.01
ROUGHNESS_FRAMES = (0.05, 0.1)
NOVELTY_FRAMES = (0.05, 1.0)
SUBBANDS = tuple(f"{edge:g}Hz" for edge in EDGES["SubBand"][:-1])  # by their lower edges
SHAPES = (Kind.CHROMAGRAM, Kind.FLUCTUATION)


def _shape(
    measure: Callable[[Node, Settings], Node], gate: float
) -> Callable[[Node, Settings], Node]:
    """A measure of the spectrum, which is NaN in the frames that are too quiet."""

    def build(node: Node, settings: Settings) -> Node:
        spectra = stages.spectrum(node, settings, *SHAPES)
        result = measure(spectra, settings)
        if spectra.kind is not Kind.SPECTRUM or stages.is_whole(spectra):
            settings.fix(f"this {spectra.kind}, which has no level to compare,", min_rms=0.0)
        share = settings.get("min_rms", gate)
        return LoudEnough(result, Norm(spectra), share) if share else result

    return build


def _moment(name: Any) -> Callable[[Node, Settings], Node]:
    return _shape(lambda spectra, _: Moment(Moments(spectra), name), QUIET)


@feature("Spectrum", "magnitude")
def spectrum(source: Source, *options: Any, **keywords: Unpack[SpectrumOptions]) -> Node:
    """The magnitude of each frequency, with those in Hz as ``axis``."""

    def build(node: Node, settings: Settings) -> Node:
        spectra = stages.spectrum(node, settings)
        return (
            Bins(spectra, settings["min"], settings["max"])
            if settings.has("min", "max")
            else spectra
        )

    return stages.call(build, source, SpectrumOptions, options, keywords)


@feature("Spectral centroid", "Hz")
def centroid(source: Source, *options: Any, **keywords: Unpack[CentroidOptions]) -> Node:
    """The centre of gravity of the spectrum, which is heard as brightness.

    As in the toolbox, frames that are very quiet or like noise are NaN.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> tone = mp.Audio(np.sin(2 * np.pi * 1000 * np.arange(16384) / 16000), rate=16000)
    >>> round(mp.centroid(tone), -1), mp.centroid(tone, "Frame").shape
    (1000.0, (39,))
    """

    def build(node: Node, settings: Settings) -> Node:
        result, limit = Moment(Moments(node), "centroid"), settings["max_entropy"]
        if stages.is_whole(node) and limit and settings.has("max_entropy"):
            raise MirpyError("max_entropy is for frames. Add 'Frame', or leave it out.")
        return TonalEnough(result, SpectralEntropy(node), limit) if limit else result

    return stages.call(_shape(build, FAINT), source, CentroidOptions, options, keywords)


@feature("Spectral spread", "Hz")
def spread(source: Source, *options: Any, **keywords: Unpack[LevelOptions]) -> Node:
    """The standard deviation of the spectrum about its centroid."""
    return stages.call(_moment("spread"), source, LevelOptions, options, keywords)


@feature("Spectral skewness")
def skewness(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """The asymmetry of the spectrum. It is positive where a long tail reaches upwards."""
    return stages.call(_moment("skewness"), source, FrameOptions, options, keywords)


@feature("Spectral kurtosis")
def kurtosis(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """How peaked the spectrum is. As in the toolbox, 3 is not subtracted."""
    return stages.call(_moment("kurtosis"), source, FrameOptions, options, keywords)


@feature("Brightness")
def brightness(source: Source, *options: Any, **keywords: Unpack[BrightnessOptions]) -> Node:
    """The share of the spectrum's magnitudes that lies above 1500 Hz, from 0 to 1."""
    return stages.call(
        _shape(lambda spectra, settings: Brightness(spectra, settings["cutoff"]), FAINT),
        source,
        BrightnessOptions,
        options,
        keywords,
    )


@feature("Roll-off", "Hz")
def rolloff(source: Source, *options: Any, **keywords: Unpack[RolloffOptions]) -> Node:
    """The frequency below which 85 % of the spectrum's magnitudes lie."""

    def build(node: Node, settings: Settings) -> Node:
        share = settings["threshold"]
        return Rolloff(node, share / 100 if share > 1 else share)

    return stages.call(_shape(build, FAINT), source, RolloffOptions, options, keywords)


@feature("Spectral entropy")
def entropy(source: Source, *options: Any, **keywords: Unpack[LevelOptions]) -> Node:
    """How evenly the spectrum is filled, from 0 for a pure tone to 1 for white noise."""
    return stages.call(
        _shape(lambda spectra, _: SpectralEntropy(spectra), FAINT),
        source,
        LevelOptions,
        options,
        keywords,
    )


@feature("Spectral flatness")
def flatness(source: Source, *options: Any, **keywords: Unpack[LevelOptions]) -> Node:
    """The spectrum's geometric mean over its mean: near 0 for tones, and 0.85 for white noise."""
    return stages.call(
        _shape(lambda spectra, _: Flatness(spectra), QUIET), source, LevelOptions, options, keywords
    )


@feature("Spectral flux")
def flux(source: Source, *options: Any, **keywords: Unpack[FluxOptions]) -> Node:
    """How much the spectrum changes from each frame to the next, at the time of the later one.

    With ``'SubBand'`` there is a curve for each octave band, labelled by its lower edge. Audio at
    25.6 kHz or less has fewer than ten. Any framed vector, such as MFCCs, can be the source too.
    """

    def build(node: Node, settings: Settings) -> Node:
        stages.always_framed(node, settings)
        is_split = node.kind is Kind.WAVEFORM and settings["subband"]
        node = Filterbank(node, "SubBand") if is_split else node
        spectra = stages.spectrum(node, settings, *SHAPES, Kind.VALUE)
        stages.require_frames(spectra, "flux")
        curves = Distance(spectra, settings["inc"])
        return UnlessSilent(Labelled(curves, SUBBANDS) if is_split else curves)

    return stages.call(build, source, FluxOptions, options, keywords)


@feature("Roughness")
def roughness(source: Source, *options: Any, **keywords: Unpack[RoughnessOptions]) -> Node:
    """How much the partials beat against one another, in each frame of 50 ms, every 5 ms.

    It grows with the square of the level and of the frame's length in samples.
    """

    def build(node: Node, settings: Settings) -> Node:
        stages.always_framed(node, settings)
        spectra = stages.spectrum(node, settings)
        return UnlessSilent(Roughness(Replay(spectra), Extent(spectra), settings["weighting"]))

    return stages.call(build, source, RoughnessOptions, options, keywords, ROUGHNESS_FRAMES)


@feature("Spectral irregularity")
def regularity(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """Despite its name, the *ir*regularity: how much successive partials differ in height."""

    def build(node: Node, settings: Settings) -> Node:
        spectra = stages.spectrum(node, settings)
        return UnlessSilent(Irregularity(Replay(spectra), Extent(spectra)))

    return stages.call(build, source, FrameOptions, options, keywords)


@feature("MFCC")
def mfcc(source: Source, *options: Any, **keywords: Unpack[MFCCOptions]) -> Node:
    """Mel-frequency cepstral coefficients 1 to 13, which outline the spectrum's shape."""

    def build(node: Node, settings: Settings) -> Node:
        if settings["delta"]:
            stages.always_framed(node, settings)
        rank, spectra = settings["rank"], stages.spectrum(node, settings)
        frames = spectra.inputs[0] if node.kind in stages.SOUND else None
        if isinstance(frames, Frames) and frames.length < 1 / RESOLUTION:
            spectra = FineSpectrum(frames)
        result: Node = MFCC(spectra, rank if isinstance(rank, tuple) else (rank,))
        for _ in range(settings["delta"]):
            stages.require_frames(spectra, "'Delta'")
            result = Delta(result)
        return UnlessSilent(result if isinstance(rank, tuple) else Row(result, 0))

    return stages.call(build, source, MFCCOptions, options, keywords)


@feature("Novelty")
def novelty(source: Source, *options: Any, **keywords: Unpack[NoveltyOptions]) -> Node:
    """How strongly each frame begins something new, from 0 to 1 (Lartillot et al. 2013).

    The source is audio, or any framed feature with several values a frame. All frames are held in
    memory, which for the spectrum of an hour of CD audio is 0.6 GB.
    """

    def build(node: Node, settings: Settings) -> Node:
        stages.always_framed(node, settings)
        frames = stages.spectrum(
            node, settings, *SHAPES, *CURVES, Kind.VALUE, Kind.WAVE_AUTOCORRELATION
        )
        stages.require_frames(frames, "novelty")
        if settings["kernel_size"] is None:
            return UnlessSilent(Breaks(frames, settings["normal"]))
        settings.fix("'KernelSize'", normal=True)
        return UnlessSilent(Novelty(Similarity(frames, frames=settings["kernel_size"] // 2)))

    return stages.call(build, source, NoveltyOptions, options, keywords, NOVELTY_FRAMES)
