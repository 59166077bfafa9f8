"""Novelty without a kernel of fixed size (Lartillot et al. 2013)."""

from collections.abc import Iterator

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, Kind, Node, Process, Signal, Streaming
from operators.graph.signal import real_values


class Breaks(Streaming):
    """How much each frame of a feature breaks with the stretch of like frames before it.

    Any frame may be compared with any other, so all are held. Frames that are silent or NaN are
    like one another, and unlike all others. With `normal` the curve runs from 0 to 1.
    """

    source: Node
    normal: bool = True

    makes = Kind.ONSET_CURVE

    def start(self, head: Signal) -> Process:
        from operators.kernels.novelty import breaks

        if head.clock is None or len(head.shape) < 2:
            raise MirpyError(
                "novelty compares frames by their angle, so it needs several values for each "
                "frame. Give it audio, or a spectrum, chromagram or MFCCs with 'Frame'."
            )
        held: list[Array] = []

        def process(block: Signal) -> Iterator[Signal]:
            rows = np.nan_to_num(real_values(block).reshape(-1, block.width).T)
            sizes = np.linalg.norm(rows.astype(float), axis=1, keepdims=True)
            units = np.hstack([rows / np.where(sizes > 0, sizes, 1), sizes == 0])
            held.append(units.astype(np.float32, order="C"))
            if block.last:
                scores = breaks(_drained(held))
                yield Signal(scores / (scores.max() or 1) if self.normal else scores, block.clock)

        return process


def _drained(parts: list[Array]) -> Array:
    """The parts as one array. Each is let go once it is copied, to need half the memory."""
    stop = sum(map(len, parts))
    whole = np.empty((stop, parts[0].shape[1]), parts[0].dtype)
    while parts:
        part = parts.pop()
        whole[stop - len(part) : stop] = part
        stop -= len(part)
    return whole
