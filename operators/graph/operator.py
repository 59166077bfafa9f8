"""The ways to write an operator, by how much of its input it needs at once."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar

from operators.graph.node import Node
from operators.graph.signal import Signal
from operators.graph.stages import Gather, Sliding, Stage, Stream, Waiting

Process = Callable[[Signal], Iterable[Signal]]


class Origin(Node):
    """A node without inputs, which yields its result block by block."""

    def blocks(self, size: int) -> Iterable[Signal]:
        """Consecutive blocks of about `size` columns; at least one, and none empty."""
        raise NotImplementedError


class Given(Origin):
    """A signal that is at hand, to stand in for another origin in one run."""

    signal: Any

    def blocks(self, size: int) -> Iterable[Signal]:
        return (self.signal,)


class Operator(Node):
    """An operator that needs its inputs whole. For narrow curves, events and single values.

    Define ``apply(self, *signals) -> Signal``, with one signal for each input.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> class Range(mp.Operator):
    ...     source: mp.Node
    ...     makes = mp.Kind.VALUE
    ...     def apply(self, signal):
    ...         return mp.Signal(np.ptp(signal.values))
    >>> float(Range(mp.Audio(np.array([0.0, 0.5, -0.25]), rate=8000)))
    0.75
    """

    if TYPE_CHECKING:

        def apply(self, *signals: Any, **_: Any) -> Signal: ...

    def stage(self) -> Stage:
        return Gather(self.apply, len(self.inputs))


class Local(Node):
    """An operator whose column n depends only on columns near n of its inputs.

    Define ``apply(self, *signals) -> Signal`` as if the signals were whole. It is called on blocks,
    each with the `context` that it asks for, and the surplus is cut off. Column n of the result
    belongs to column n of the inputs; the result may end early by as much as the context after.

    The last `whole` inputs are not cut into blocks, and the others wait until those are complete.
    """

    whole: ClassVar[int] = 0

    if TYPE_CHECKING:

        def apply(self, *signals: Any, **_: Any) -> Signal: ...

    def context(self, head: Signal) -> tuple[int, int]:
        """How many columns before and after each column it needs, given the first block."""
        return 0, 0

    def stage(self) -> Stage:
        streamed = len(self.inputs) - self.whole

        def begin(*whole: Signal) -> Stage:
            return Sliding(self, lambda *blocks: self.apply(*blocks, *whole), streamed)

        return Waiting(begin, streamed, self.whole) if self.whole else begin()


class Streaming(Node):
    """An operator that carries state through the blocks of its first input, or changes its rate.

    Define ``start(self, head, *others) -> Process``. It sets up the state from the first block and
    any other inputs, which come whole. The function that it returns is called on every block, the
    first included, and yields any number of result blocks; ``block.last`` tells it to flush. Empty
    results are dropped. A summary over time is one block with no clock.
    """

    if TYPE_CHECKING:

        def start(self, *signals: Any, **_: Any) -> Process: ...

    def stage(self) -> Stage:
        others = len(self.inputs) - 1

        def begin(*whole: Signal) -> Stage:
            return Stream(self, lambda head: self.start(head, *whole))

        return Waiting(begin, 1, others) if others else begin()


class Replay(Node):
    """A signal over again, once it has ended and its other readers have had all of it.

    Operators that wait for a statistic of one wide signal would each keep a copy of it. Reading
    this node instead, they share one. A long, wide signal is not kept at all, but computed again.
    """

    source: Node
