"""The toolbox's other measures of rhythm: fluctuation, the beat spectrum, events and attacks."""

from typing import Any, Unpack

from mirpy.clarity import stages as rhythm
from mirpy.feature import feature
from mirpy.framing import FrameOptions, framing
from mirpy.options import Settings
from mirpy.toolbox import stages
from mirpy.toolbox.options import AttackTimeOptions, EventOptions, FluctuationOptions, NoOptions
from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.curves.peaks import HighestPeak, RefinedPeaks
from operators.curves.rows import Row, UnlessSilent
from operators.envelopes.attacks import Attacks
from operators.graph import CURVES, Kind, Node, Source
from operators.periodicity.fluctuation import FRAME, RATE, BarkLevels, Fluctuation
from operators.periodicity.self_similarity import SelfSimilarity
from operators.spectral.spectrum import Spectrum
from operators.timbre.mfcc import MFCC
from operators.timbre.shape import Moment, Moments, SpectralEntropy

# The toolbox's.
FLUCTUATION_FRAMES = (1.0, 0.1)  # seconds, and the hop as a fraction
OUTER_HOP = 0.1  # seconds, whatever the frame's length
BEAT_FRAME, BEAT_HOP, BEAT_RANKS = 0.025, 0.01, tuple(range(8, 31))


def _fluctuation(source: Node, settings: Settings, summary: bool = True) -> Node:
    if isinstance(inner := stages.ungated(source), Fluctuation):
        return source.substitute(inner, inner.replace(summary=summary or inner.summary))
    rhythm.require(source, "Fluctuation", Kind.WAVEFORM)
    settings.prefer(hop=OUTER_HOP)
    levels = BarkLevels(Spectrum(Frames(source, FRAME, 1 / RATE), power=2))
    return UnlessSilent(Fluctuation(levels, summary, *framing(settings) or ()))


def _envelope(source: Node) -> Node:
    rhythm.require(source, "This feature", Kind.WAVEFORM, *CURVES)
    return Sum(rhythm.spectro_envelope(source) if source.kind is Kind.WAVEFORM else source)


@feature("Fluctuation")
def fluctuation(source: Source, *options: Any, **keywords: Unpack[FluctuationOptions]) -> Node:
    """How strongly loudness fluctuates at each rate up to 10 Hz, in each Bark band.

    Frames are 1 s long, ten a second. Here alone, as in the toolbox, the number after the length
    of a ``'Frame'`` is a rate in Hz: ``'Frame', 3, 1`` is 3 s every second.
    """

    def build(node: Node, settings: Settings) -> Node:
        return _fluctuation(node, settings, settings["summary"])

    return stages.call(
        build, source, FluctuationOptions, options, keywords, FLUCTUATION_FRAMES, hop_unit="hz"
    )


@feature("Fluctuation peak", "Hz")
def fluctuationpeak(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """The rate at which loudness fluctuates most. `HighestPeak` gives its height too."""

    def build(node: Node, settings: Settings) -> Node:
        return Row(HighestPeak(_fluctuation(node, settings)), 0)

    return stages.call(
        build, source, FrameOptions, options, keywords, FLUCTUATION_FRAMES, hop_unit="hz"
    )


@feature("Fluctuation centroid", "Hz")
def fluctuationcentroid(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """The centre of gravity of the summed `fluctuation`: how fast the rhythm is on average."""

    def build(node: Node, settings: Settings) -> Node:
        return Moment(Moments(_fluctuation(node, settings)), "centroid")

    return stages.call(
        build, source, FrameOptions, options, keywords, FLUCTUATION_FRAMES, hop_unit="hz"
    )


@feature("Fluctuation entropy")
def fluctuationentropy(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """The entropy of the summed `fluctuation`: high where the rhythm is complex or vague."""

    def build(node: Node, settings: Settings) -> Node:
        return SpectralEntropy(_fluctuation(node, settings))

    return stages.call(
        build, source, FrameOptions, options, keywords, FLUCTUATION_FRAMES, hop_unit="hz"
    )


@feature("Beat spectrum", "similarity")
def beatspectrum(source: Source, *options: Any, **keywords: Unpack[NoOptions]) -> Node:
    """How alike the sound is after each of the ``lags`` (Foote, Cooper and Nam 2002).

    As in the toolbox, only periods within the first four seconds are measured.
    """

    def build(node: Node, _: Settings) -> Node:
        rhythm.require(node, "The beat spectrum", Kind.WAVEFORM)
        coefficients = MFCC(Spectrum(Frames(node, BEAT_FRAME, BEAT_HOP)), BEAT_RANKS)
        return UnlessSilent(SelfSimilarity(coefficients))

    return stages.call(build, source, NoOptions, options, keywords)


@feature("Events")
def events(source: Source, *options: Any, **keywords: Unpack[EventOptions]) -> Node:
    """The times in seconds at which the energy peaks, as MIRtoolbox's ``mirevents`` finds them.

    They come after the starts of the notes, which `onsets` gives.
    """

    def build(node: Node, settings: Settings) -> Node:
        return RefinedPeaks(_envelope(node), settings["contrast"])

    return stages.call(build, source, EventOptions, options, keywords)


@feature("Attack time", "s")
def attacktime(source: Source, *options: Any, **keywords: Unpack[AttackTimeOptions]) -> Node:
    """How long each attack takes to reach its peak. Its ``times`` are when they start."""

    def build(node: Node, settings: Settings) -> Node:
        envelope = _envelope(node)
        detail = rhythm.attack_detail(node) if node.kind is Kind.WAVEFORM else envelope
        return Attacks(envelope, detail, "log time" if settings["log"] else "time")

    return stages.call(build, source, AttackTimeOptions, options, keywords)
