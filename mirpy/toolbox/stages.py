"""The first stages of the toolbox's functions. Each adds only what its source still lacks."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from mirpy.clarity.stages import require
from mirpy.framing import built, framing, has
from mirpy.options import Settings
from operators.audio.loading import Loaded
from operators.curves.frames import FRAME, HOP, Frames
from operators.curves.rows import UnlessSilent
from operators.envelopes.rests import Gate
from operators.errors import MirpyError
from operators.graph import Kind, Node, Source, as_node
from operators.periodicity.fluctuation import Fluctuation
from operators.spectral.spectrum import Spectrum
from operators.spectral.whole import WholeSpectrum, whole_spectrum

SHORT = (FRAME, HOP / FRAME)  # the usual frame in seconds, and its hop as a fraction
SOUND = (Kind.WAVEFORM, Kind.FRAMES)


def call(
    build: Callable[[Node, Settings], Node],
    source: Source,
    declared: type,
    options: Sequence[Any],
    keywords: Mapping[str, Any],
    frames: tuple[float, float] = SHORT,
    **defaults: Any,
) -> Node:
    """The graph of a call, whose ``'Frame'`` means these `frames` unless it says otherwise."""
    own = {"own_frame": frames[0], "hop_share": frames[1]}
    return built(build, as_node(source), Settings(declared, options, keywords, **own, **defaults))


def always_framed(source: Node, settings: Settings) -> None:
    """For a feature that has no value without frames."""
    if source.kind is Kind.WAVEFORM and not settings.has("frame"):
        settings.fix("this feature", frame=True)


def sound(source: Node, settings: Settings) -> Node:
    """The frames of the audio, or the waveform itself if none are asked for."""
    require(source, "This feature", *SOUND)
    frames = framing(settings) if source.kind is Kind.WAVEFORM else None
    return Frames(source, *frames) if frames else source


def spectrum(source: Node, settings: Settings, *also: Kind) -> Node:
    """The spectrum of each frame, or of the whole. A source of the kinds `also` passes as it is."""
    require(source, "This feature", *SOUND, Kind.SPECTRUM, *also)
    if source.kind not in SOUND:
        return source
    source = sound(source, settings)
    return Spectrum(source) if source.kind is Kind.FRAMES else whole(source)


def require_frames(source: Node, purpose: str) -> None:
    """Refuse a spectrum or a feature of the whole recording."""
    if is_whole(source):
        raise MirpyError(f"{purpose} needs frames. Add 'Frame' to the call that makes its source.")


def is_whole(source: Node) -> bool:
    """Whether a node comes from the spectrum or the fluctuation of a whole recording."""
    if isinstance(source, Fluctuation):
        return source.frame is None
    return isinstance(source, WholeSpectrum) or any(map(is_whole, source.inputs[:1]))


def whole(waveform: Node, *, rescaled: bool = False) -> Node:
    """The spectrum of a whole recording. The toolbox cuts a long file up, but not loaded audio."""
    return whole_spectrum(waveform, rescaled=rescaled, in_pieces=not has(waveform, Loaded))


def ungated(source: Node) -> Node:
    """The operator that made a feature, whatever has since made some of it NaN."""
    return ungated(source.inputs[0]) if isinstance(source, Gate | UnlessSilent) else source
