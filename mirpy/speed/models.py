"""Models of perceived speed: weighted sums of standardised features."""

from collections.abc import Mapping

import numpy as np

from mirpy.fitted import fitted_sum, standardised_sum
from mirpy.frontends import COMMON_TOP, adaptive_flux, half_octaves
from mirpy.speed.pipeline import Pipeline
from operators.curves.formulas import Defined
from operators.curves.summaries import Mean
from operators.graph import Kind, Node, Operator, Signal
from operators.periodicity.modulation import Modulation
from operators.tempo.choice import ExpectedTempo

PERCUSSIVE_LIMIT = 1 / 8  # percussive over harmonic RMS; the papers studied only music above it

FLUTTER = 9.0  # Hz; our choice: sixteenth notes at 135 BPM

# The standardised coefficients of Elowsson et al. (2013), Table 1.
BETAS = {
    "paper5": {
        "harmonic_density": 0.239,
        "perceptual_density": 0.224,
        "strong_ioi": 0.132,
        "tempo_s_curve": 0.404,
        "sf_cqt": 0.225,
    },
    "paper8": {
        "harmonic_density": 0.205,
        "bass_density": 0.130,
        "perceptual_density": 0.302,
        "strong_density": -0.155,
        "strong_ioi": 0.127,
        "tempo_s_curve": 0.430,
        "percussiveness": -0.095,
        "sf_cqt": 0.107,
    },
}


class PercussiveRatio(Operator):
    """The RMS of the percussive part over that of the harmonic part. NaN for silence."""

    source: Node
    harmonic: Node

    accepts = (Kind.VALUE,)

    def apply(self, percussive: Signal, harmonic: Signal) -> Signal:
        return Signal(np.asarray(float(percussive) / (float(harmonic) or np.nan)))


class Flagged(Operator):
    """A value, with a warning if its music has too little percussion for the papers."""

    source: Node
    ratio: Node

    accepts = (Kind.VALUE,)

    def apply(self, value: Signal, ratio: Signal) -> Signal:
        if not float(ratio) < PERCUSSIVE_LIMIT:
            return value
        return value.noting(
            f"The music has little percussion: its percussive part has {float(ratio):.3f} of the "
            "harmonic part's RMS, and the speed papers studied only music above 1/8."
        )


def percussive_ratio(pipeline: Pipeline) -> Node:
    return PercussiveRatio(*pipeline.loudness)


def published(pipeline: Pipeline, betas: Mapping[str, float]) -> Node:
    """The papers' regression. They give no means or deviations, so these are of our own clips."""
    terms = {name: getattr(pipeline, name) for name in betas}
    score = standardised_sum(terms, betas, "speed_scales")
    return Flagged(score, percussive_ratio(pipeline))


def listener_terms(pipeline: Pipeline) -> dict[str, Node]:
    """The predictors of our own model."""
    flux = adaptive_flux(pipeline.audio, pipeline.vibrato, high=COMMON_TOP)
    levels = pipeline.sounding(half_octaves(pipeline.audio, COMMON_TOP))
    return {
        "expected tempo": pipeline.over_time(ExpectedTempo(pipeline.tempo_distribution)),
        "strong density": pipeline.strong_density,
        "strong IOI": pipeline.strong_ioi,
        "flux": pipeline.over_time(Mean(pipeline.sounding(flux))),
        "flutter": pipeline.over_time(Modulation(levels, FLUTTER)),
    }


def model(pipeline: Pipeline, name: str) -> Node:
    """The model of this name."""
    if name in BETAS:
        return published(pipeline, BETAS[name])
    return Defined(
        fitted_sum(listener_terms(pipeline), "speed_listeners"), pipeline.perceived_tempo
    )
