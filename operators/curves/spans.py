"""Running the last steps of an analysis on each frame of the curves and events before them."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from operators.curves.each_frame import Analysis
from operators.curves.frames import frame_clock
from operators.errors import MirpyError
from operators.graph import (
    Array,
    EventClock,
    FrameClock,
    Kind,
    Node,
    Operator,
    Origin,
    Plan,
    Positive,
    Process,
    Signal,
    Streaming,
)
from operators.graph.doubts import Doubt, has_nan
from operators.graph.node import Keys
from operators.graph.operator import Given


class Spans(Streaming):
    """Frames of a waveform without its samples: a zero for each. Shorter audio is one frame."""

    source: Node
    length: Positive
    hop: Positive
    warn: bool = True

    accepts = (Kind.WAVEFORM,)
    makes = Kind.VALUE

    def start(self, head: Signal) -> Process:
        clock = frame_clock(head, self.length, self.hop)

        def process(block: Signal) -> Iterator[Signal]:
            samples = block.first + block.width
            if block.last and clock.count(samples):
                yield Signal(np.zeros(clock.count(samples)), clock)
            elif block.last:
                short = (
                    f"The audio lasts {samples / block.rate:.3g} s, less than one frame of "
                    f"{self.length:g} s, so all of it is the only frame."
                )
                only = FrameClock(clock.parent, samples, clock.hop)
                yield Signal(np.zeros(1), only, notes=(short,) * self.warn)

        return process


def bounds(spans: Signal) -> Array:
    """When each frame starts and ends in the recording: ``(frames, 2)``."""
    clock = spans.timing
    assert isinstance(clock, FrameClock)
    return np.column_stack(clock.spans(np.arange(spans.width))) + clock.origin


def each_span(graph: Node, spans: Node, is_whole: Callable[[Node], bool]) -> Node:
    """`graph` in each of the `Spans`. The nodes that `is_whole` picks are computed once and cut."""
    keys, slots = Keys(), dict[bytes, tuple[Node, Node]]()

    def visit(node: Node) -> Node:
        if not is_whole(node):
            return node.map_inputs(visit)
        return slots.setdefault(keys(node), (_Slot(len(slots), node.kind), node))[0]

    analysis = Analysis(visit(graph))
    return EachSpan(spans, tuple(node for _, node in slots.values()), analysis)


class EachSpan(Operator):
    """See `each_span`. A result with an axis, such as a histogram, becomes a column."""

    spans: Node
    wholes: tuple[Node, ...]
    analysis: Analysis

    @cached_property
    def kind(self) -> Kind:
        return self.analysis.graph.kind

    def token(self) -> str:
        return Keys()(self.analysis.graph).hex()

    def apply(self, spans: Signal, *wholes: Signal) -> Signal:
        plan, results = Plan([self.analysis.graph]), []
        slots = [_Slot(number, node.kind) for number, node in enumerate(self.wholes)]
        cuts = [whole.times.searchsorted(bounds(spans)) for whole in wholes]
        for frame in zip(*cuts, strict=True):
            parts = [Given(_cut(whole, *cut)) for whole, cut in zip(wholes, frame, strict=True)]
            [result] = plan.run(dict(zip(slots, parts, strict=True)))
            if isinstance(result, MirpyError):
                raise result
            results.append(result)
        notes = {note: None for result in results for note in result.notes}
        return Signal(
            np.stack([result.values for result in results], axis=-1),
            spans.clock,
            results[0].axis,
            tuple(Doubt.about(has_nan, f"In some frames: {note}") for note in notes),
        )


def _cut(whole: Signal, first: int, stop: int) -> Signal:
    clock = whole.timing
    if whole.kind is Kind.EVENTS:
        part = EventClock(clock.at(np.arange(first, stop)), clock.origin)
        return Signal(whole.values[..., first:stop], part)
    first = min(first, whole.width - 1)
    return whole.between(first, max(stop, first + 1)).replace(notes=())


class _Slot(Origin):
    number: int
    holds: Any

    @cached_property
    def kind(self) -> Kind:
        return self.holds

    def __hash__(self) -> int:
        return self.number
