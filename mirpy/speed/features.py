"""The functions of perceived speed. Each takes a path, an `Audio` or another waveform node."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar, Unpack

import numpy as np

from mirpy.feature import feature
from mirpy.options import Settings
from mirpy.speed import models
from mirpy.speed.options import (
    FeatureOptions,
    OnsetOptions,
    SeparationOptions,
    SpeedOptions,
    TempoOptions,
)
from mirpy.speed.pipeline import FEATURES, Pipeline
from mirpy.speed.separation import cqt_percussive, stft_percussive, without
from operators.errors import MirpyError
from operators.graph import Kind, Node, Signal, Source, as_node, compute
from operators.onsets.opening import OpensMidway, WithoutOpening

Built = TypeVar("Built")

SAME_TEMPO = 0.06  # tempi within this share of each other are one candidate; our choice
LEAST_PROBABILITY = 0.001  # of a tempo candidate worth listing; our choice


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
    settings = Settings(options, (), keywords)
    pipeline = Pipeline(_waveform(source), lambda name, choices: choices[settings[name]])
    built = select(pipeline, settings)
    settings.refuse_unread(Kind.WAVEFORM)
    return built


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
def perceived_tempo(source: Source, **keywords: Unpack[TempoOptions]) -> Node:
    """The tempo that a listener would tap, from 35 to 260 BPM. NaN without a pair of onsets.

    By default this is our extension of the method of Elowsson et al. (2013), which works on music
    without drums too. ``tempo_method="paper"`` keeps to their section 3.6. `tempo_candidates` gives
    the runners-up.
    """
    return build(source, TempoOptions, keywords, lambda pipeline, _: pipeline.perceived_tempo)


def tempo_candidates(source: Source, **keywords: Unpack[TempoOptions]) -> dict[float, float]:
    """The tempi that `perceived_tempo` chose from, in BPM, with their probabilities; best first."""
    best = perceived_tempo.node(source, **keywords)
    tempo, distribution = compute(best, best.inputs[0])
    return candidates(distribution, float(tempo))


def candidates(distribution: Signal, tempo: float) -> dict[float, float]:
    """The peaks of a distribution, each with the probability around it. The first is `tempo`."""
    odds, tempi = distribution.values.copy(), 60 / distribution.lags
    found: dict[float, float] = {}
    while not np.isnan(tempo):
        peak = float(tempi[odds.argmax()])
        around = np.abs(tempi / peak - 1) <= SAME_TEMPO
        if odds[around].sum() < LEAST_PROBABILITY:
            break
        found[peak if found else tempo] = float(odds[around].sum())
        odds[around] = 0
    return found


class SpeedFeatures(dict[str, float]):
    """The eight features by name.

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

    def select(pipeline: Pipeline, _: Settings) -> dict[str, Node]:
        ratio = models.percussive_ratio(pipeline)
        features = {name: getattr(pipeline, name) for name in FEATURES}
        return features | {"percussive_ratio": models.Flagged(ratio, ratio)}

    return build(source, FeatureOptions, keywords, select)


def speed_features(source: Source, **keywords: Unpack[FeatureOptions]) -> SpeedFeatures:
    """The eight features of Elowsson et al. (2013), as a dict. Keywords: `speed`'s, but `model`."""
    *values, ratio = map(float, compute(*feature_nodes(source, **keywords).values()))
    features = SpeedFeatures(zip(FEATURES, values, strict=True))
    features.percussive_ratio = ratio
    return features


@feature("Perceived speed")
def speed(source: Source, **keywords: Unpack[SpeedOptions]) -> Node:
    """How fast the music sounds (Elowsson et al. 2013).

    The papers' models give a relative score: 0 is the average of our clips, higher is faster, and
    most music lies between -2 and 2. ``model="listeners"`` gives a rating from about 1, slow, to 5,
    fast. It is NaN where there is no tempo.
    """
    return build(source, SpeedOptions, keywords, lambda p, s: models.model(p, s["model"]))
