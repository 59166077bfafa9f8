"""Audio as the toolbox loads it, and what is measured on its samples."""

from typing import Any, Unpack

from mirpy.clarity import stages as rhythm
from mirpy.feature import feature
from mirpy.framing import FrameOptions
from mirpy.options import Settings
from mirpy.toolbox import stages
from mirpy.toolbox.options import AudioOptions, ZerocrossOptions
from operators.audio.loading import Extract, Loaded, WholeRMS, normalised, trimmed
from operators.audio.resampling import ToolboxResample
from operators.envelopes.rms import RMS
from operators.graph import Kind, Node, Source, as_node
from operators.timbre.crossings import ZeroCrossings


def miraudio(source: Source, *options: Any, **keywords: Unpack[AudioOptions]) -> Node:
    """Audio as MIRtoolbox's ``miraudio`` loads it: a node to give to any function.

    As in the toolbox, no zeros are put before loaded audio, so its pulse clarity differs slightly
    from that of the file. ``'Extract'``, ``'Normal'``, ``'Trim'`` and ``'Sampling'`` act in that
    order. Times in results remain times in the recording.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> tone = mp.Audio(0.1 * np.sin(np.arange(80000.0)), rate=16000)
    >>> loaded = mp.miraudio(tone, "Extract", 1, 3, "Normal", "Sampling", 8000)
    >>> loaded.compute().shape, round(mp.rms(loaded), 2)
    ((16000,), 1.0)
    """
    node, settings = as_node(source), Settings(AudioOptions, options, keywords)
    if not node.switched:
        rhythm.require(node, "miraudio", Kind.WAVEFORM)
    node = Extract(node, *settings["extract"]) if settings["extract"] else node
    node = normalised(node) if settings["normal"] else node
    node = trimmed(node) if settings["trim"] else node
    return Loaded(ToolboxResample(node, settings["sampling"]) if settings["sampling"] else node)


@feature("RMS energy")
def rms(source: Source, *options: Any, **keywords: Unpack[FrameOptions]) -> Node:
    """The root-mean-square of the samples: how strong the sound is. Frames are 50 ms."""

    def build(node: Node, settings: Settings) -> Node:
        sound = stages.sound(node, settings)
        return RMS(sound) if sound.kind is Kind.FRAMES else WholeRMS(sound)

    return stages.call(build, source, FrameOptions, options, keywords)


@feature("Zero-crossing rate", "per second")
def zerocross(source: Source, *options: Any, **keywords: Unpack[ZerocrossOptions]) -> Node:
    """How often the waveform crosses zero upwards. A sine gives its frequency, and noise more."""

    def build(node: Node, settings: Settings) -> Node:
        directions: Any = 2 if settings["dir"] == "Both" else 1
        return ZeroCrossings(stages.sound(node, settings), directions, settings["per"] == "Sample")

    return stages.call(build, source, ZerocrossOptions, options, keywords)
