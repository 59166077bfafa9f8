"""Nodes rewritten and merged into steps, which can be run on one recording after another."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from operators.errors import MirpyError
from operators.graph.doubts import told
from operators.graph.node import Keys, Node
from operators.graph.operator import Origin, Replay
from operators.graph.signal import Signal, join
from operators.graph.stages import Guarded, Replaying, Stage

BLOCK_SIZE = 2**18  # samples; our choice: 6 s of CD audio, so that a short clip is one block
LARGEST_KEPT = 24 * 2**20  # bytes; our choice, below the 32 MiB to which glibc adapts

Outcome = Signal | MirpyError


def is_ours(module: str) -> bool:
    """Whether a module is part of mirpy. A user's own ``operators.py`` is not."""
    return module == "mirpy" or module.startswith(("operators.", "mirpy."))


@dataclass
class Step:
    """One distinct node, and the (step, port) pairs that read it."""

    node: Node
    key: bytes
    known: Signal | None = None
    readers: list[tuple[int, int]] = field(default_factory=list)


class Plan:
    """The distinct nodes behind `targets`, inputs first.

    `lookup` may know a node's result by its key, which spares everything behind it.
    """

    def __init__(
        self, targets: Iterable[Node], lookup: Callable[[bytes], Signal | None] = lambda _: None
    ) -> None:
        self.steps: list[Step] = []
        keys, lowered, positions = Keys(), dict[bytes, Node](), dict[bytes, int]()

        def lower(node: Node) -> Node:
            if keys(node) not in lowered:
                rebuilt = node.map_inputs(lower)
                other = rebuilt.rewrite()
                result = rebuilt if other is None else lower(other)
                lowered[keys(node)] = lowered[keys(result)] = result
            return lowered[keys(node)]

        def add(node: Node) -> int:
            key = keys(node)
            if key not in positions:
                step = Step(node, key, lookup(key))
                sources = [] if step.known else [add(source) for source in node.inputs]
                for port, source in enumerate(sources):
                    self.steps[source].readers.append((len(self.steps), port))
                positions[key] = len(self.steps)
                self.steps.append(step)
            return positions[key]

        self.targets = [add(lower(_runnable(node))) for node in targets]
        for step in self.steps:
            step.readers.sort(key=lambda reader: isinstance(self.steps[reader[0]].node, Replay))

    def run(
        self,
        origins: Mapping[Node, Origin] | None = None,
        *,
        block_size: int = BLOCK_SIZE,
        keep: Callable[[Step, Signal], None] | None = None,
    ) -> list[Outcome]:
        """The result of each target, or the error that stopped it. One failure spares the others.

        `origins` replaces sources, such as the placeholder. `keep` is offered every result that
        comes in one block, and every target.
        """
        _keep_freed_blocks()
        run = _Run(self, origins or {}, block_size, keep)
        run.start()
        return [run.outcome(index) for index in self.targets]


class _Run:
    """The state of one run. Each block goes depth first to its readers, and is then let go."""

    def __init__(
        self,
        plan: Plan,
        origins: Mapping[Node, Origin],
        block_size: int,
        keep: Callable[[Step, Signal], None] | None = None,
    ) -> None:
        self.steps, self.origins, self.block_size, self.keep = plan.steps, origins, block_size, keep
        self.stages: dict[int, Stage] = {}
        self.notes: dict[int, tuple[str, ...]] = {}
        self.errors: dict[int, MirpyError] = {}
        self.results: dict[int, list[Signal]] = {index: [] for index in plan.targets}
        self.sinks: dict[int, Callable[[Signal], None]] = {
            index: blocks.append for index, blocks in self.results.items()
        }

    def start(self) -> None:
        for index, step in enumerate(self.steps):
            if step.known:
                self.send(index, step.known)
            elif isinstance(step.node, Origin):
                for block in self.origins.get(step.node, step.node).blocks(self.block_size):
                    self.send(index, block)

    def again(self, index: int, columns: int) -> None:
        """Compute the input of a `Replay` a second time, and send its blocks as the replay's."""

        def sink(block: Signal) -> None:
            if block.last and block.first + block.width != columns:
                raise MirpyError("The audio changed while it was analysed. Analyse it again.")
            self.send(index, block)

        plan = Plan(self.steps[index].node.inputs)
        run = _Run(plan, self.origins, self.block_size)
        run.sinks[plan.targets[0]] = sink
        run.start()
        for error in run.errors.values():
            raise error

    def stage(self, index: int) -> Stage:
        node = self.steps[index].node
        if isinstance(node, Replay):
            return Replaying(partial(self.again, index))
        return node.stage() if is_ours(type(node).__module__) else Guarded(node.stage())

    def send(self, index: int, block: Signal) -> None:
        step = self.steps[index]
        notes = self.note(index, block.notes) if block.notes else self.notes.get(index, ())
        block = block.replace(kind=step.node.kind, notes=notes)
        if index in self.sinks:
            self.sinks[index](block)
        elif self.keep and block.last and block.first == 0:
            self.keep(step, block)
        for reader, port in step.readers:
            if reader not in self.errors:
                self.feed(reader, port, block)

    def feed(self, index: int, port: int, block: Signal) -> None:
        if block.notes:
            self.note(index, block.notes)
        stage = self.stages.get(index)
        if stage is None:
            stage = self.stages[index] = self.stage(index)
        try:
            for result in stage.push(port, block):
                self.send(index, result)
                if result.last:
                    del self.stages[index]
        except MirpyError as error:
            self.fail(index, error.with_traceback(None))  # a traceback would hold the blocks

    def note(self, index: int, notes: tuple[str, ...]) -> tuple[str, ...]:
        self.notes[index] = tuple(dict.fromkeys(self.notes.get(index, ()) + notes))
        return self.notes[index]

    def fail(self, index: int, error: MirpyError) -> None:
        if index not in self.errors:
            self.errors[index] = error
            self.stages.pop(index, None)
            for reader, _ in self.steps[index].readers:
                self.fail(reader, error)

    def outcome(self, index: int) -> Outcome:
        if index in self.errors:
            return self.errors[index]
        self.results[index] = [result] = [join(self.results[index])]
        if self.keep:
            self.keep(self.steps[index], result)
        return told(result)


@cache
def _keep_freed_blocks() -> None:
    """glibc hands a freed array back to the system unless it has seen a larger one freed.

    Each new block would then pay for fresh pages. This array is never touched, so it costs nothing.
    """
    np.empty(LARGEST_KEPT, np.uint8)


def _runnable(node: Node) -> Node:
    if node.switched:
        raise MirpyError("This graph has switches, so it has many results. Pass it to sweep().")
    return node
