"""The toolbox's rhythm functions.

Each takes a path, an `Audio` or a suitable later node, then options in MATLAB's style or as
keywords. The result is a float, or with frames a `Signal` with ``values`` and ``times``.
"""

from collections.abc import Callable
from typing import Any, Unpack

from mirpy.clarity import descriptors, models, stages
from mirpy.clarity.options import (
    BeatStrengthOptions,
    EnvelopeOptions,
    LowEnergyOptions,
    PulseClarityOptions,
    ToolboxTempoOptions,
)
from mirpy.feature import feature
from mirpy.framing import built, has
from mirpy.options import Settings
from operators.curves.channels import Sum
from operators.envelopes.articulation import EventDensity
from operators.errors import MirpyError
from operators.graph import CURVES, Kind, Node, Source, as_node
from operators.periodicity.descriptors import Tempo
from operators.periodicity.tempi import Tempi, TempoSpectrum
from operators.tempo.beat_strength import BeatHistogram, BeatStrength

# Where the toolbox's functions differ in their defaults.
CLARITY_DEFAULTS: dict[str, Any] = {"filterbank": "Scheirer", "bands": stages.GAMMATONE_BANDS}
TEMPO_DEFAULTS: dict[str, Any] = {"method": "Filter", "bands": 10, "enhanced": True}
TEMPO_FRAME = 3.0  # seconds
EVENT_DEFAULTS: dict[str, Any] = {"bands": 40}


def _build(build: Callable[[Node, Settings], Node], source: Source, settings: Settings) -> Node:
    node = as_node(source)
    stages.admit(node, settings)
    return built(build, node, settings)


@feature("Pulse clarity", **CLARITY_DEFAULTS)
def pulseclarity(source: Source, *options: Any, **keywords: Unpack[PulseClarityOptions]) -> Node:
    """How easily the pulse of the music is heard (Lartillot et al. 2008).

    By default this is MIRtoolbox's number: the highest autocorrelation of the onset curve between
    40 and 200 BPM, from about 0 to 1. ``'Min', 'Klapuri99'`` is the paper's best predictor.
    ``model="listeners2"`` agrees best with listeners, and is on the paper's scale of 1 to 9.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> clicks = mp.Audio(1.0 * (np.arange(160_000) % 8000 == 0), rate=16000)
    >>> round(mp.pulseclarity(clicks), 2)
    0.95
    >>> mp.pulseclarity(clicks, "Min", "Klapuri99") == mp.pulseclarity(
    ...     clicks, descriptor="MIN", preset="Klapuri99"
    ... )
    True
    """

    def build(node: Node, settings: Settings) -> Node:
        if settings["model"] is None:
            return descriptors.describe(node, settings)
        return models.model(node, settings, pulseclarity.node)

    return _build(
        build, source, Settings(PulseClarityOptions, options, keywords, **CLARITY_DEFAULTS)
    )


@feature("Tempo", "BPM", **TEMPO_DEFAULTS)
def tempo(source: Source, *options: Any, **keywords: Unpack[ToolboxTempoOptions]) -> Node:
    """MIRtoolbox's tempo in BPM: the main peak of the enhanced autocorrelation, or NaN if none.

    By default the onset curve comes from ten Gammatone bands. ``'Spectrum'`` looks for the peak in
    its spectrum instead, and ``'Total', 2`` gives the two best tempi.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> round(mp.tempo(mp.Audio(1.0 * (np.arange(160_000) % 8000 == 0), rate=16000)))
    120
    """

    def build(node: Node, settings: Settings) -> Node:
        enhanced = not is_spectral and settings["enhanced"]
        curves = stages.autocorrelation(node, settings, enhanced=enhanced, for_clarity=False)
        if is_spectral and not has(curves, TempoSpectrum):
            raise MirpyError(f"'Spectrum' needs an onset curve, not this {node.kind}.")
        if is_spectral or settings["total"] > 1:
            return Tempi(curves, settings["total"], is_spectral)
        return Tempo(curves)

    settings = Settings(ToolboxTempoOptions, options, keywords, **TEMPO_DEFAULTS)
    settings.prefer(own_frame=TEMPO_FRAME if settings.has("frame") else None)
    is_spectral = settings["periodicity"] == "Spectrum"
    return _build(build, source, settings)


@feature("Event density", "per second", **EVENT_DEFAULTS)
def eventdensity(source: Source, *options: Any, **keywords: Unpack[EnvelopeOptions]) -> Node:
    """MIRtoolbox's event density: peaks of the envelope per second."""

    def build(node: Node, settings: Settings) -> Node:
        is_curve = node.kind is Kind.ONSET_CURVE
        curve = node if is_curve else stages.envelope(node, settings)
        return EventDensity(Sum(curve), **descriptors.per_frame(settings))

    return _build(build, source, Settings(EnvelopeOptions, options, keywords, **EVENT_DEFAULTS))


@feature("Low-energy rate")
def lowenergy(source: Source, *options: Any, **keywords: Unpack[LowEnergyOptions]) -> Node:
    """MIRtoolbox's low-energy rate: the share of 50 ms frames whose RMS is below the mean."""

    def build(node: Node, settings: Settings) -> Node:
        return descriptors.low_energy(node, settings, asr=settings["asr"])

    return _build(build, source, Settings(LowEnergyOptions, options, keywords))


@feature("Attack slope", "peak amplitudes per second", **CLARITY_DEFAULTS)
def attackslope(source: Source, *options: Any, **keywords: Unpack[EnvelopeOptions]) -> Node:
    """The mean slope of the attacks, in envelope peaks per second: the 2008 paper's ATT1."""
    settings = Settings(EnvelopeOptions, options, keywords, **CLARITY_DEFAULTS)
    return _build(descriptors.attack_slope, source, settings)


@feature("Beat strength", resonance="off", **CLARITY_DEFAULTS)
def beatstrength(source: Source, *options: Any, **keywords: Unpack[BeatStrengthOptions]) -> Node:
    """Tzanetakis's beat strength of a whole piece, ``'SUM'`` or ``'PEAK'``.

    The three best periodicities of each frame of the onset curve go into a histogram of tempi (the
    2008 paper's section 4.2). Our choices: the onset curve and the frames of `pulseclarity`, no
    resonance, and a histogram that is a mean over the frames, so that SUM lies between 0 and 3.
    """

    def build(node: Node, settings: Settings) -> Node:
        if node.kind in (Kind.WAVEFORM, *CURVES):
            settings.fix("beat strength", frame=settings["frame"] or True)
        curves = stages.autocorrelation(
            node, settings, enhanced=settings["enhanced"], for_clarity=True
        )
        return BeatStrength(BeatHistogram(curves), settings["measure"])

    settings = Settings(BeatStrengthOptions, options, keywords, resonance="off", **CLARITY_DEFAULTS)
    settings.fix("beat strength", cut="curve", gate=False)
    return _build(build, source, settings)
