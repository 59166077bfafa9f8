"""What stands for a node while a graph runs: blocks are pushed in, and blocks come out.

Every stream ends with a block marked `last`, and no block of a regular signal is empty.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Protocol

from operators.errors import MirpyError
from operators.graph.signal import Kind, Signal, join

if TYPE_CHECKING:
    from operators.graph.operator import Local, Streaming

SPOOL_BYTES = 64 * 2**20  # our choice: a few minutes of a spectrum wait in memory, more on disk
WIDE = 80_000  # bytes a second; our choice: an hour of anything narrower needs under 0.3 GB of disk


class Stage(Protocol):
    def push(self, port: int, block: Signal) -> Iterable[Signal]:
        """Take the next block of input number `port`, and give the blocks that it completes."""


class Guarded:
    """A user's stage, which may not change in place the blocks that it shares with others."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage

    def push(self, port: int, block: Signal) -> Iterable[Signal]:
        return self.stage.push(port, block.read_only())


class Gather:
    """Collects every input whole, then applies a function once."""

    def __init__(self, apply: Callable[..., Signal], ports: int) -> None:
        self.apply = apply
        self.blocks: list[list[Signal]] = [[] for _ in range(ports)]
        self.open = ports

    def push(self, port: int, block: Signal) -> Iterable[Signal]:
        self.blocks[port].append(block)
        self.open -= block.last
        if self.open:
            return ()
        signals, self.blocks = [join(blocks) for blocks in self.blocks], []
        return (_signal(self.apply(*signals)).replace(first=0, last=True),)


class Sliding:
    """Applies a function to aligned windows of its inputs, with context on either side."""

    def __init__(self, node: "Local", apply: Callable[..., Signal], ports: int) -> None:
        self.node, self.apply = node, apply
        self.held: list[list[Signal]] = [[] for _ in range(ports)]
        self.done = 0

    def push(self, port: int, block: Signal) -> Iterable[Signal]:
        if len(self.held) == 1 and (block.clock is None or self.node.context(block) == (0, 0)):
            return (self._applied([block], 0).replace(first=block.first, last=block.last),)
        self.held[port].append(block)
        return self._advance() if all(self.held) else ()

    def _advance(self) -> Iterable[Signal]:
        before, after = self.node.context(self.held[0][0])
        tails = [blocks[-1] for blocks in self.held]
        last = all(tail.last for tail in tails)
        end = min(tail.first + tail.width for tail in tails)
        stop = end if last else end - after - 1  # one column is saved, for the last block to have
        if not before and not after:
            has_ended = any(tail.last and tail.first + tail.width == end for tail in tails)
            return self._in_parts(stop if has_ended else end, last)
        if stop <= self.done:
            return ()
        signals = [join(blocks) for blocks in self.held]
        if not self.done:
            self._refuse_mismatch(signals)
        result = self._applied([signal.between(0, end) for signal in signals], after)
        result = result.replace(first=signals[0].first, last=last).between(self.done, stop)
        if not result.width:
            raise _too_short(self.node)
        self.done = stop
        self.held = [[] if last else [_tail(signal, stop - before)] for signal in signals]
        return (result,)

    def _in_parts(self, end: int, last: bool) -> list[Signal]:
        """Without context, each stretch that lies in one block of every input needs no copy."""
        ends = {block.first + block.width for blocks in self.held for block in blocks}
        results = []
        for stop in sorted(stop for stop in ends | {end} if self.done < stop <= end):
            parts = [blocks[0].between(self.done, stop) for blocks in self.held]
            if not self.done:
                self._refuse_mismatch(parts)
            results.append(
                self._applied(parts, 0).replace(first=self.done, last=last and stop == end)
            )
            self.held = [[b for b in blocks if b.first + b.width > stop] for blocks in self.held]
            self.done = stop
        for blocks in self.held:  # a few columns must not keep a whole block alive
            if blocks and self.done - blocks[0].first > 0.75 * blocks[0].width:
                blocks[0] = _tail(blocks[0], self.done)
        return results

    def _applied(self, blocks: list[Signal], after: int) -> Signal:
        result = _signal(self.apply(*blocks))
        if blocks[0].clock is not None:
            given, made = blocks[0].width, result.width if result.shape else 0
            if not given - after <= made <= given:
                raise MirpyError(
                    f"{type(self.node).__name__} made {made} columns of {given}. A Local operator "
                    "keeps them, but for its context after. Derive from Operator or Streaming."
                )
        return result

    def _refuse_mismatch(self, signals: list[Signal]) -> None:
        starts = [float(signal.between(0, 1).times[0]) for signal in signals]
        forms = {(signal.rate, signal.shape[:-1]) for signal in signals}
        if len(forms) > 1 or max(starts) - min(starts) > 1e-9:
            raise MirpyError(
                f"The inputs of {type(self.node).__name__} differ in rate, channels or start: "
                f"{signals}, from {starts} s."
            )


class Stream:
    """Runs a stateful process, and numbers its blocks. It holds one back, to mark the last."""

    def __init__(
        self, node: "Streaming", start: Callable[[Signal], Callable[[Signal], Iterable[Signal]]]
    ) -> None:
        self.node, self.start = node, start
        self.process: Callable[[Signal], Iterable[Signal]] | None = None
        self.held: Signal | None = None

    def push(self, port: int, block: Signal) -> Iterator[Signal]:
        self.process = self.process or self.start(block)
        for result in map(_signal, self.process(block)):
            if result.clock is None or result.width or self.node.kind is Kind.EVENTS:
                previous = self.held
                first = previous.first + previous.width if previous else 0
                self.held = result.replace(first=first, last=False)
                if previous:
                    yield previous
        if block.last:
            if self.held is None:
                raise _too_short(self.node)
            self.process = None
            yield self.held.replace(last=True)


class Waiting:
    """Puts the first `streamed` inputs aside until the others are whole, and then replays them.

    This is how a wide signal is scaled by a statistic of all of it without being held in memory.
    """

    def __init__(self, begin: Callable[..., Stage], streamed: int, whole: int) -> None:
        self.begin, self.streamed = begin, streamed
        self.whole: list[list[Signal]] = [[] for _ in range(whole)]
        self.spool = Spool()
        self.stage: Stage | None = None

    def push(self, port: int, block: Signal) -> Iterator[Signal]:
        if self.stage:
            yield from self.stage.push(port, block)
        elif port < self.streamed:
            self.spool.add(port, block)
        else:
            self.whole[port - self.streamed].append(block)
            if all(blocks and blocks[-1].last for blocks in self.whole):
                self.stage = self.begin(*map(join, self.whole))
                for entry in self.spool.drain():
                    yield from self.stage.push(*entry)


class Replaying:
    """Keeps blocks until the last, and then gives them all.

    Once they outgrow the memory that a `Spool` has, wide ones are let go, and `again` sends them.
    """

    def __init__(self, again: Callable[[int], None]) -> None:
        self.again = again
        self.spool: Spool | None = Spool()

    def push(self, port: int, block: Signal) -> Iterable[Signal]:
        if self.spool is not None:
            size = block.values.nbytes
            is_wide = block.clock is not None and size * block.rate > WIDE * block.width
            if is_wide and self.spool.size + size > SPOOL_BYTES and not block.last:
                self.spool = None
            else:
                self.spool.add(0, block)
        if block.last and self.spool is None:
            self.again(block.first + block.width)
        return (kept for _, kept in self.spool.drain()) if block.last and self.spool else ()


class Spool:
    """A queue of blocks whose values go to a temporary file once they outgrow `SPOOL_BYTES`."""

    def __init__(self) -> None:
        from tempfile import SpooledTemporaryFile

        self.entries: list[tuple[int, Signal | None]] = []
        self.size = 0
        self.file = SpooledTemporaryFile(max_size=1)  # noqa: SIM115  (opened by the first write)

    def add(self, port: int, block: Signal) -> None:
        self.size += block.values.nbytes
        if self.size > SPOOL_BYTES:
            try:
                pickle.dump(block, self.file, protocol=5)
            except OSError as error:
                raise MirpyError(
                    f"A long recording needs temporary disk space: {error}. Free some, or point "
                    "TMPDIR at a larger disk."
                ) from error
        self.entries.append((port, None if self.size > SPOOL_BYTES else block))

    def drain(self) -> Iterator[tuple[int, Signal]]:
        self.entries.reverse()
        with self.file:
            self.file.seek(0)
            while self.entries:
                port, block = self.entries.pop()
                yield port, block or pickle.load(self.file)

    def __del__(self) -> None:
        self.file.close()


def _signal(result: object) -> Signal:
    if not isinstance(result, Signal):
        raise MirpyError(
            f"An operator gave a {type(result).__name__}. It must give a Signal: "
            "block.replace(values) for a curve, or Signal(number) for a single value."
        )
    return result


def _tail(signal: Signal, first: int) -> Signal:
    """The end of a block, copied so that the rest can be freed."""
    tail = signal.between(first, signal.first + signal.width)
    return tail.replace(tail.values.copy(order="K"))


def _too_short(node: object) -> MirpyError:
    return MirpyError(f"The audio is too short for {type(node).__name__} to give any value.")
