"""The loudness of a recording, and the frames that have too little of it to be measured."""

from operators.audio.mending import Mend
from operators.curves.frames import Frames
from operators.envelopes.rests import Gate
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import Kind, Node

STEP = 0.05  # seconds; our choice


def gated(curve: Node, source: Node, depth: float | bool) -> Node:
    """`curve`, with NaN where the audio behind `source` lies `depth` dB below its music."""
    if depth is False:
        return curve
    while source.inputs and source.kind is not Kind.WAVEFORM:
        source = source.inputs[0]
    if source.kind is not Kind.WAVEFORM:
        raise MirpyError(f"gate needs audio to measure, and this {source.kind} has none behind it.")
    loudness = RMS(Frames(Mend(source), STEP, STEP))
    return Gate(curve, loudness) if depth is True else Gate(curve, loudness, depth)
