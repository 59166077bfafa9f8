"""The functions of perceived speed. Each takes a path, an `Audio` or another waveform node."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar, Unpack

import numpy as np

from mirpy.feature import feature
from mirpy.framing import framing, gated
from mirpy.options import Settings
from mirpy.speed import models
from mirpy.speed.options import (
    FeatureOptions,
    OnsetOptions,
    SeparationOptions,
    SpeedOptions,
    TempoCurveOptions,
    TempoOptions,
)
from mirpy.speed.pipeline import FEATURES, Pipeline
from mirpy.speed.separation import cqt_percussive, stft_percussive, without
from operators.errors import MirpyError
from operators.graph import Kind, Node, Signal, Source, as_node, compute
from operators.onsets.opening import OpensMidway, WithoutOpening
from operators.tempo.filters import BEATS
from operators.tempo.levels import SAME_TEMPO

Built = TypeVar("Built")

FRAME = 10.0  # seconds; our choice: the length of the clips that the models were fitted to
NARROWEST = 1.02  # of the highest tempo over the lowest; our choice
LEAST_PROBABILITY = 0.001  # of a tempo candidate worth listing; our choice
CAPTIONS = {
    "harmonic_density": ("Harmonic onset density", "per second"),
    "bass_density": ("Bass onset density", "per second"),
    "perceptual_density": ("Perceptual onset density", "per second"),
    "strong_density": ("Density of strong onsets", "per second"),
    "strong_ioi": ("Recurrence of strong sounds", "per second"),
    "tempo_s_curve": ("Tempo on the S-curve", "BPM"),
    "percussiveness": ("Percussiveness", "dB"),
    "sf_cqt": ("Flux of the harmonic part", "dB"),
}


def _waveform(source: Source) -> Node:
    node = as_node(source)
    if node.kind is not Kind.WAVEFORM:
        raise MirpyError(f"The speed pipeline starts from audio, not from this {node.kind}.")
    return node


def build(
    source: Source,
    options: type,
    keywords: Mapping[str, Any],
    select: Callable[[Pipeline, Settings], Built],
) -> Built:
    """What `select` takes from the pipeline that these keywords set."""
    settings = Settings(options, (), keywords, own_frame=FRAME, gate=True)
    audio, frames = _waveform(source), framing(settings)
    pipeline = Pipeline(
        audio, lambda name, choices: choices[settings[name]], frames, lambda: _tempi(settings)
    )
    built: Any = select(pipeline, settings)
    if frames and isinstance(built, Node):
        built = gated(built, audio, settings["gate"])
    settings.refuse_unread(Kind.WAVEFORM)
    return built


def _tempi(settings: Settings) -> tuple[float, float | None] | None:
    low, high = settings["min_tempo"] or 0.0, settings["max_tempo"]
    slowest, fastest = 60 / BEATS[[-1, 0]]
    if min(high or fastest, fastest) < NARROWEST * max(low, slowest):
        raise MirpyError(
            f"There is no room for a tempo from min_tempo={low or slowest:g} to "
            f"max_tempo={high or fastest:g}. "
            f"Give a wider range within {slowest:g} to {fastest:g} BPM."
        )
    return (low, high) if low or high else None


class Parts(NamedTuple):
    """Two waveform nodes that add up to the audio."""

    harmonic: Node
    percussive: Node


def hpss(source: Source, **keywords: Unpack[SeparationOptions]) -> Parts:
    """Separate audio into a harmonic and a percussive part, at its own sampling rate.

    Both are lazy nodes: analyse them, `save` them, or take `numpy.asarray` of them.
    ``separation=1`` leaves out the second, constant-Q stage.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> tone, clicks = 0.1 * np.sin(0.2 * np.arange(32000)), np.arange(32000) % 8000 == 4000
    >>> harmonic, percussive = mp.hpss(mp.Audio(tone + clicks, rate=16000))
    >>> np.asarray(percussive)[[12000, 16000]].round(1) + 0.0
    array([1., 0.])
    """
    audio = _waveform(source)
    percussive = stft_percussive(audio)
    if Settings(SeparationOptions, (), keywords)["separation"] == 2:
        percussive = cqt_percussive(percussive)
    harmonic = without(audio, percussive).captioned("Harmonic part")
    return Parts(harmonic, percussive.captioned("Percussive part"))


@feature("Onsets")
def onsets(source: Source, **keywords: Unpack[OnsetOptions]) -> Node:
    """The times at which notes and hits begin, as an array of seconds in the recording.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> mp.onsets(mp.Audio(1.0 * (np.arange(32000) % 8000 == 4000), rate=16000)).round(2)
    array([0.25, 0.75, 1.25, 1.75])
    """
    found = build(
        source, OnsetOptions, keywords, lambda p, s: getattr(p, f"{s['detector']}_onsets")
    )
    # The models keep such an onset, as they were fitted to clips that were cut in this way.
    return WithoutOpening(found, OpensMidway(as_node(source), guess=True))


@feature("Perceived tempo", "BPM")
def perceived_tempo(source: Source, **keywords: Unpack[TempoCurveOptions]) -> Node:
    """The tempo that a listener would tap, from 35 to 260 BPM. NaN without a pair of onsets.

    By default this is our extension of the method of Elowsson et al. (2013), which works on music
    without drums too. ``tempo_method="paper"`` keeps to their section 3.6. `tempo_candidates` gives
    the runners-up. With frames, it is the tempo of the `beats` in each.
    """
    return build(source, TempoCurveOptions, keywords, lambda pipeline, _: pipeline.perceived_tempo)


def tempo_candidates(source: Source, **keywords: Unpack[TempoOptions]) -> dict[float, float]:
    """The tempi that `perceived_tempo` chose from, in BPM, with their probabilities; best first."""
    best = build(source, TempoOptions, keywords, lambda pipeline, _: pipeline.whole_tempo)
    tempo, distribution = compute(best, best.inputs[0])
    return candidates(distribution, float(tempo))


def candidates(distribution: Signal, tempo: float) -> dict[float, float]:
    """The peaks of a `Judged` distribution, with shares of their heights. The first is `tempo`."""
    odds, tempi = distribution.values.copy(), 60 / distribution.lags
    found: dict[float, float] = {}
    while odds.any() and not np.isnan(tempo):
        peak = float(tempi[odds.argmax()])
        found[peak if found else tempo] = float(odds.max())
        odds[np.abs(peak / tempi - 1) <= SAME_TEMPO / 2] = 0
    total = sum(found.values())
    return {bpm: odds / total for bpm, odds in found.items() if odds >= LEAST_PROBABILITY * total}


@feature("Beats")
def beats(source: Source, **keywords: Unpack[TempoOptions]) -> Node:
    """The times of the beats that a listener would tap, as an array of seconds in the recording.

    They follow changes of tempo, and there are none in silence. ``beats.node(source).fit()`` is a
    node for how well they fit the music, overall or with ``frame=`` over time.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> clicks = mp.Audio(1.0 * (np.arange(64000) % 8000 == 4000), rate=16000)
    >>> mp.beats(clicks).round(2)
    array([0.25, 0.75, 1.25, 1.75, 2.25, 2.75, 3.25, 3.75])
    """
    return build(source, TempoOptions, keywords, lambda pipeline, _: pipeline.beats)


class SpeedFeatures(dict[str, Any]):
    """The eight features by name: floats, or with frames curves.

    Attributes
    ----------
    percussive_ratio : float
        The RMS of the percussive part over that of the harmonic part.
    percussive : bool
        Whether that reaches 1/8, as all the music in the papers did.
    """

    percussive_ratio: float

    @property
    def percussive(self) -> bool:
        return self.percussive_ratio >= models.PERCUSSIVE_LIMIT


def feature_nodes(source: Source, **keywords: Unpack[FeatureOptions]) -> dict[str, Node]:
    """The eight features, and last the percussive ratio, which carries the flag."""

    def select(pipeline: Pipeline, settings: Settings) -> dict[str, Node]:
        ratio = models.percussive_ratio(pipeline)
        depth = settings["gate"] if pipeline.frames else False
        features = {
            name: gated(getattr(pipeline, name), as_node(source), depth).captioned(*CAPTIONS[name])
            for name in FEATURES
        }
        return features | {"percussive_ratio": models.Flagged(ratio, ratio)}

    return build(source, FeatureOptions, keywords, select)


def speed_features(source: Source, **keywords: Unpack[FeatureOptions]) -> SpeedFeatures:
    """The eight features of Elowsson et al. (2013), as a dict. Keywords: `speed`'s, but `model`."""
    results = compute(*feature_nodes(source, **keywords).values())
    *values, ratio = (result if result.clock else float(result) for result in results)
    features = SpeedFeatures(zip(FEATURES, values, strict=True))
    features.percussive_ratio = float(ratio)
    return features


@feature("Perceived speed")
def speed(source: Source, **keywords: Unpack[SpeedOptions]) -> Node:
    """How fast the music sounds (Elowsson et al. 2013).

    The papers' models give a relative score: 0 is the average of our clips, higher is faster, and
    most music lies between -2 and 2. ``model="listeners"`` gives a rating from about 1, slow, to 5,
    fast. It is NaN where there is no tempo.
    """
    return build(source, SpeedOptions, keywords, lambda p, s: models.model(p, s["model"]))
