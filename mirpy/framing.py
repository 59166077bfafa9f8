"""What every function with frames shares: their length and hop, what is cut, and the gate."""

from collections.abc import Callable
from typing import Annotated, Literal, TypedDict

from mirpy.options import Option, Settings
from operators.audio.loading import Loaded
from operators.audio.mending import Mend
from operators.audio.source import Audio
from operators.curves.each_frame import Analysis, EachFrame
from operators.curves.frames import Frames
from operators.curves.summaries import HOP_SHARE
from operators.envelopes.rests import Gate
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import CURVES, Kind, Node, Positive
from operators.spectral.filterbank import Filterbank

FRAME = 5.0  # seconds; the toolbox's, for rhythm
STEP = 0.05  # seconds between the levels that a gate looks at; our choice


class CurveOptions(TypedDict, total=False):
    frame: Annotated[
        Positive | Literal[True] | None,
        Option(
            "Give a value for each frame of this many seconds; True for the function's own length.",
            word="Frame",
            bare=True,
        ),
    ]
    hop: Annotated[
        Positive | None,
        Option("Seconds between frames. After 'Frame' and its length, a fraction of the frame."),
    ]
    gate: Annotated[
        Positive | bool,
        Option(
            "Make frames NaN that lie this many dB below the music; True is 50.",
            False,
            "Gate",
            True,
        ),
    ]


class FrameOptions(CurveOptions, total=False):
    cut: Annotated[
        Literal["curve", "audio"],
        Option(
            "Frame the finished curve, as the toolbox does, or analyse each piece of audio.",
            "curve",
            "Cut",
        ),
    ]


def has(source: Node, operator: type[Node]) -> bool:
    """Whether `source` has been through an operator already."""
    return isinstance(source, operator) or any(has(node, operator) for node in source.inputs[:1])


def frame_and_hop(settings: Settings) -> tuple[float, float]:
    """In seconds. A function's own defaults are ``own_frame`` and ``hop_share`` of its settings."""
    frame = settings["frame"]
    if frame is None or frame is True:
        frame = settings["own_frame"] or FRAME
    return frame, settings["hop"] or frame * (settings["hop_share"] or HOP_SHARE)


def framing(settings: Settings) -> tuple[float, float] | None:
    """The frame and the hop in seconds, if the call asks for frames of its curve."""
    if not settings.has("frame", "hop") or settings["cut"] == "audio":
        return None
    return frame_and_hop(settings)


def built(build: Callable[[Node, Settings], Node], source: Node, settings: Settings) -> Node:
    """The graph of a call: `build` on the source or on each piece of it, gated if asked."""
    if settings.has("frame", "hop") and settings["cut"] == "audio":
        if source.kind is not Kind.WAVEFORM or has(source, Filterbank):
            raise MirpyError("cut='audio' needs the audio itself as the source, not a later node.")
        analysis = Analysis(build(Loaded(Audio()) if has(source, Loaded) else Audio(), settings))
        result: Node = EachFrame(Frames(source, *frame_and_hop(settings)), analysis)
    else:
        result = build(source, settings)
    if settings.has("frame", "hop") or (source.kind is not Kind.WAVEFORM and _is_framed(source)):
        result = gated(result, source, settings["gate"] or False)
    settings.refuse_unread(source.kind)
    return result


def _is_framed(source: Node) -> bool:
    return source.kind not in CURVES and has(source, Frames)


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
