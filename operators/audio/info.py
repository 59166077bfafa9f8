"""What a recording holds, without analysing it."""

from typing import Any

from operators.audio.decoding.decoder import only_track
from operators.audio.source import Audio, by_channel
from operators.errors import MirpyError
from operators.graph import as_node
from operators.graph.plan import BLOCK_SIZE


class Info(dict[str, Any]):
    """A dict whose entries are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"There is no {name!r} among {', '.join(self)}.")
        return self[name]


def info(source: Any) -> Info:
    """The ``duration`` in seconds, ``rate``, ``channels`` and sound ``tracks`` of a recording.

    `source` is whatever `Audio` takes, or an `Audio`. The first three describe the track that is
    read, whose number is ``track``. The duration is the one that the file states, and a file that
    states none is decoded to find it. Of an excerpt, it is that of the excerpt.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> found = mp.info(mp.Audio(np.zeros((12000, 2)), rate=8000))
    >>> found.duration, found.rate, found.channels, len(found.tracks)
    (1.5, 8000, 2, 1)
    """
    from operators.audio.decoding import open_recording

    audio = as_node(source)
    if not isinstance(audio, Audio) or audio.source is None:
        raise MirpyError("info takes a file, or an Audio that has one; not a later node.")
    if audio.rate is not None:
        rate: Any = int(audio.rate) if audio.rate.is_integer() else audio.rate
        channels, frames = by_channel(audio.source).shape
        tracks, track = only_track(rate, channels), 0
    else:
        with open_recording(audio.source, audio.track, audio.channel) as file:
            rate, channels, tracks, track = file.rate, file.channels, file.tracks, file.track
            frames = file.frames or sum(map(len, file.blocks(BLOCK_SIZE)))
    duration = min(max(frames / rate - audio.start, 0), audio.duration or float("inf"))
    return Info(
        duration=duration, rate=rate, channels=channels, track=track, tracks=[*map(Info, tracks)]
    )
