"""From the twelve pitch classes to the key, its clarity, the mode and the tonal centroid."""

from typing import Literal

import numpy as np

from operators.curves.rows import by_frame, like_frames
from operators.graph import Array, Kind, Local, Node, Signal
from operators.tonality.chroma import NOTES

# Krumhansl's (1990) probe-tone ratings as Gómez (2006) adapted them to audio, from the tonic up.
MAJOR = (
    1.5613065279, 0.8396335224, 1.1928630591, 0.7586182944, 1.4157162747, 1.0300166775,
    0.8755926795, 1.5361036632, 0.8414725635, 1.2140956872, 0.7235162154, 1.1331003168,
)  # fmt: skip
MINOR = (
    1.6221607578, 0.8027398386, 1.1587429431, 1.3813449822, 0.9794649735, 1.0486369701,
    0.8594992755, 1.5466225788, 1.0522966014, 1.0178990856, 1.1277555660, 0.9861934689,
)  # fmt: skip
KEYS = tuple(f"{note}_{mode}" for note in NOTES for mode in ("major", "minor"))
# The radius of each circle, and the turns from one semitone to the next (Harte et al. 2006).
CIRCLES = {"fifths": (1.0, 7 / 12), "minor_thirds": (1.0, 3 / 4), "major_thirds": (0.5, 1 / 3)}


class KeyStrength(Local):
    """The correlation of a wrapped `Chroma` with each key: 12 tonics from C, by major and minor."""

    source: Node

    accepts = (Kind.CHROMAGRAM,)
    makes = Kind.VALUE

    def apply(self, block: Signal) -> Signal:
        profiles = np.array(
            [np.roll(mode, tonic) for tonic in range(12) for mode in (MAJOR, MINOR)]
        )
        strengths = _unit(by_frame(block)) @ _unit(profiles).T
        return like_frames(block, strengths.reshape(-1, 12, 2), labels=KEYS)


def _unit(rows: Array) -> Array:
    centred = rows - rows.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(centred, axis=1, keepdims=True)
    return centred / np.where(sizes > 0, sizes, np.nan)


class BestKey(Local):
    """What the strongest of the `KeyStrength` says.

    The ``"tonic"`` runs from 1 for C to 12 for B, and ``"key"`` adds 1 for major or 2 for minor.
    ``"clarity"`` is its strength, and ``"mode"`` the best major strength less the best minor one.
    """

    source: Node
    aspect: Literal["tonic", "key", "clarity", "mode"]

    def apply(self, block: Signal) -> Signal:
        strengths = block.values if block.clock is None else np.moveaxis(block.values, -1, -3)
        modes = strengths.max(axis=-2)
        clarity = modes.max(axis=-1)
        if self.aspect in ("clarity", "mode"):
            values = clarity if self.aspect == "clarity" else modes[..., 0] - modes[..., 1]
            return block.replace(np.asarray(values), labels=None)
        best = strengths.reshape(*clarity.shape, 24).argmax(axis=-1)
        key = np.where(np.isnan(clarity), np.nan, 1.0 + np.array(np.divmod(best, 2)))
        if self.aspect == "tonic":
            return block.replace(np.asarray(key[0]), labels=None)
        return block.replace(key, labels=("tonic", "scale"))


class TonalCentroid(Local):
    """A wrapped `Chroma` as a point on the circles of fifths, minor thirds and major thirds."""

    source: Node

    accepts = (Kind.CHROMAGRAM,)
    makes = Kind.VALUE

    def apply(self, block: Signal) -> Signal:
        axes = {
            f"{name}_{wave.__name__}": radius * wave(2 * np.pi * turns * np.arange(12))
            for name, (radius, turns) in CIRCLES.items()
            for wave in (np.sin, np.cos)
        }
        return like_frames(block, by_frame(block) @ np.array([*axes.values()]).T, labels=(*axes,))
