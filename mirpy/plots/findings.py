"""Everything that a report shows, from one pass over the audio."""

from collections.abc import Iterator

import numpy as np

from mirpy.clarity.features import pulseclarity, tempo
from mirpy.fitted import constants
from mirpy.framing import FRAME
from mirpy.speed import features, models
from mirpy.speed.options import SpeedOptions
from operators.errors import MirpyError
from operators.graph import Kind, Node, Plan, Process, Signal, Streaming
from operators.periodicity.autocor import Autocor
from operators.plotting.outline import Outline

SPEED_HOP = 2.0  # seconds; our choice
QUIET = ("rated over time", "tempo over time", "speed over time")  # their panels say what is amiss


class _Span(Streaming):
    """When a waveform starts and ends, in seconds."""

    source: Node

    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        def process(block: Signal) -> Iterator[Signal]:
            if block.last:
                yield Signal(block.timing.times(np.array([0, block.first + block.width])))

        return process


def _nodes(audio: Node) -> dict[str, Node]:
    speed = features.build(audio, SpeedOptions, {}, lambda pipeline, _: pipeline)
    clarity = pulseclarity.node(audio)
    autocor = next(node for node in clarity.walk() if isinstance(node, Autocor))
    return {
        "span": _Span(audio),
        "waveform": Outline(audio),
        "clarity": clarity,
        "rated clarity": pulseclarity.node(audio, model="listeners2"),
        "rated over time": Outline(pulseclarity.node(audio, model="listeners2", frame=FRAME)),
        "best predictor": pulseclarity.node(audio, "Min", "Klapuri99"),
        "tempo": tempo.node(audio),
        "onset curve": Outline(autocor.source),
        "autocorrelation": clarity.inputs[0],
        "over time": Outline(pulseclarity.node(audio, frame=FRAME)),
        "harmonic": Outline(speed.harmonic),
        "percussive": Outline(speed.percussive),
        "clusters": speed.clusters,
        "strong clusters": speed.strong_clusters,
        "intervals": speed.intervals,
        "tempo distribution": speed.tempo_distribution,
        "candidates": speed.whole_tempo.inputs[0],
        "beats": speed.beats,
        "tempo over time": Outline(features.perceived_tempo.node(audio, frame=True)),
        "speed over time": Outline(features.speed.node(audio, frame=True, hop=SPEED_HOP)),
        "perceived tempo": speed.perceived_tempo,
        **{name: models.model(speed, name) for name in models.BETAS},
        **features.feature_nodes(audio),
    }


class Findings:
    """Results by name. Reading one that could not be computed raises the error that stopped it.

    Attributes
    ----------
    span : tuple of float
        The start and the end of the audio, in seconds.
    doubts : list of str
        Every warning and every error, once each.
    """

    def __init__(self, audio: Node) -> None:
        nodes = _nodes(audio)
        # A plan, since `compute` stops at the first error, and a short clip still has results.
        self._outcomes = dict(zip(nodes, Plan(nodes.values()).run(), strict=True))
        start, end = self["span"].values
        self.span = float(start), float(end)
        told = (
            (str(outcome),) if isinstance(outcome, MirpyError) else outcome.notes
            for name, outcome in self._outcomes.items()
            if name not in QUIET
        )
        self.doubts = list(dict.fromkeys(note for notes in told for note in notes))

    def __getitem__(self, name: str) -> Signal:
        outcome = self._outcomes[name]
        if isinstance(outcome, MirpyError):
            raise outcome
        return outcome

    def number(self, name: str) -> float:
        """A single value, or NaN if it could not be computed."""
        outcome = self._outcomes[name]
        return np.nan if isinstance(outcome, MirpyError) else float(outcome)

    def shares(self, model: str) -> dict[str, float]:
        """Each feature's weight times its standard score. They add up to the model's speed."""
        scales = constants("speed_scales")["scales"]
        return {
            name: beta * (self.number(name) - scales[name][0]) / scales[name][1]
            for name, beta in models.BETAS[model].items()
        }

    def candidates(self) -> dict[float, float]:
        """As `tempo_candidates` gives them."""
        return features.candidates(self["candidates"], self.number("perceived tempo"))
