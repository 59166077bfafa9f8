"""A node is an operator with its parameters and inputs: immutable, lazy, and equal by structure."""

import dataclasses
import itertools
import os
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Concatenate,
    ParamSpec,
    Self,
    TypeVar,
    dataclass_transform,
    get_args,
    get_type_hints,
)

import numpy as np
import xxhash

from operators.arrays import Array
from operators.errors import MirpyError, unknown
from operators.graph.hooks import provided
from operators.graph.parameters import conform, fingerprint
from operators.graph.signal import Kind, Signal

if TYPE_CHECKING:
    from operators.graph.stages import Stage

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_serials = itertools.count()


@dataclass_transform(frozen_default=True, eq_default=False)
class Node:
    """The base of every operator. A subclass is a frozen dataclass, with no need of the decorator.

    Fields annotated with `Node` are inputs; the others are parameters, checked against their
    annotations. Building a node reads and computes nothing. To write one, derive from `Operator`,
    `Local` or `Streaming`, or override `rewrite` to stand for other nodes.
    """

    accepts: ClassVar[tuple[Kind, ...]] = tuple(Kind)  # the kinds that the first input may have
    makes: ClassVar[Kind | None] = None  # None is the kind of the first input
    remedy: ClassVar[str] = ""  # what to tell a user who gives another kind
    caption: ClassVar[tuple[str, str]] = ("", "")  # a title and a unit; no part of its identity
    _serial: ClassVar[int]

    def __init_subclass__(cls) -> None:
        # Frozen by the two methods below, since writing them anew for each class slows the import.
        dataclasses.dataclass(eq=False, repr=False)(cls)
        cls._serial = next(_serials)  # a class redefined in a notebook must not find old results

    def __new__(cls, *_: Any, **keywords: Any) -> Self:
        for name in keywords:
            if name not in _annotations(cls):
                raise unknown(f"{cls.__name__} parameter", name, _annotations(cls))
        return super().__new__(cls)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__dict__ or name not in _annotations(type(self)):
            raise dataclasses.FrozenInstanceError(f"cannot assign to field {name!r}")
        self.__dict__[name] = value

    def __delattr__(self, name: str) -> None:
        raise dataclasses.FrozenInstanceError(f"cannot delete field {name!r}")

    def __post_init__(self) -> None:
        for name, annotation in _annotations(type(self)).items():
            if not (annotation is Node and isinstance(self.__dict__[name], Node)):
                self.__dict__[name] = self._conformed(name, annotation)
        if not self.switched:
            if self.inputs:
                self.expect(self.inputs[0], *self.accepts)
            self.check()

    def _conformed(self, name: str, annotation: Any) -> Any:
        value = getattr(self, name)
        if Node in (annotation, *get_args(annotation)):
            if isinstance(value, tuple | list) and annotation is not Node:
                return tuple(map(as_node, value))
            return None if value is None and annotation is not Node else as_node(value)
        if isinstance(value, Node) and value.switched:
            return value
        return conform(f"{type(self).__name__} {name}", value, annotation)

    # Hooks for subclasses.

    def check(self) -> None:
        """Refuse parameters that conflict, and `settle` defaults that depend on others."""

    def rewrite(self) -> "Node | None":
        """Another node with the same result, to run in this one's place."""
        return None

    def stage(self) -> "Stage":
        """What turns the blocks of this node's inputs into its own, in one run."""
        raise NotImplementedError

    def token(self) -> str:
        """What, beside the operator and its inputs, makes this node the one it is."""
        return fingerprint(self.parameters)

    @cached_property
    def kind(self) -> Kind:
        """The kind of signal that this node computes."""
        return self.makes or self.inputs[0].kind

    def settle(self, **parameters: Any) -> None:
        """Fix parameters while the node is being built. Only for use in `check`."""
        self.__dict__.update(parameters)

    def expect(self, node: "Node", *kinds: Kind) -> None:
        """Refuse an input of none of these kinds."""
        if node.kind not in kinds:
            raise MirpyError(
                f"{type(self).__name__} takes {' or '.join(map(_a, kinds))}, but "
                f"{type(node).__name__} gives {_a(node.kind)}. {self.remedy}".strip()
            )

    # Structure.

    @property
    def operands(self) -> dict[str, Any]:
        """Every field by name: inputs and parameters."""
        return {name: getattr(self, name) for name in _annotations(type(self))}

    @property
    def parameters(self) -> dict[str, Any]:
        """The fields that are not nodes."""
        return {name: value for name, value in self.operands.items() if not _nodes_in(value)}

    @cached_property
    def inputs(self) -> tuple["Node", ...]:
        """The nodes that this one reads, in the order of its fields."""
        return tuple(node for value in self.operands.values() for node in _nodes_in(value))

    @cached_property
    def switched(self) -> bool:
        """Whether this is a family of paths, with a switch somewhere in it."""
        return any(node.switched for node in self.inputs)

    def walk(self) -> Iterator["Node"]:
        """Each distinct node of this graph, inputs before the nodes that read them."""
        keys = Keys()
        return iter({keys(node): node for node in _post_order(self, set())}.values())

    def replace(self, **changes: Any) -> Self:
        """A node like this one, with some fields changed."""
        return type(self)(**self.operands | changes)

    def captioned(self, title: str, unit: str = "") -> Self:
        """This node, under the title and the unit that its result and its plot are to have."""
        other = self.replace()
        other.settle(caption=(title, unit))
        return other

    def map_inputs(self, change: Callable[["Node"], Any]) -> "Node":
        """This operator on ``change(input)`` for each input; itself if nothing changes."""
        changes = {}
        for name, value in self.operands.items():
            old = _nodes_in(value)
            new = tuple(map(change, old))
            if any(a is not b for a, b in zip(old, new, strict=True)):
                changes[name] = new if isinstance(value, tuple) else new[0]
        if not changes:
            return self
        other = self.replace(**changes)
        other.settle(caption=self.caption)
        return other

    def substitute(self, old: "Node", new: "Node") -> "Node":
        """This graph with `new` wherever it has `old`."""
        keys, done = Keys(), dict[bytes, Node]()

        def visit(node: Node) -> Node:
            if keys(node) not in done:
                done[keys(node)] = node.map_inputs(visit)
            return done[keys(node)]

        done[keys(old)] = new
        return visit(self)

    def bind(self, audio: "Source") -> "Node":
        """This graph, built on the placeholder ``Audio()``, on real audio."""
        placeholder = provided("Audio")()
        if placeholder not in self.walk():
            raise MirpyError("This graph has its audio already. Build it on Audio() to bind it.")
        return self.substitute(placeholder, as_node(audio))

    def pipe(
        self,
        operator: Callable[Concatenate["Node", Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """``operator(self, *args, **kwargs)``, so that a chain reads from left to right."""
        return operator(self, *args, **kwargs)

    # Results.

    def compute(self) -> Signal:
        """Run the graph and return this node's result."""
        from operators.graph.evaluation import compute

        return compute(self)[0]

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Compute the result and draw it, on matplotlib axes if given. Returns the axes."""
        return provided("plot_node")(self, ax, **style)

    def draw(self, ax: Any = None) -> Any:
        """Draw the graph itself, with its shared nodes marked. Nothing is computed."""
        return provided("draw_graph")(self, ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a waveform to an audio file, block by block. The extension gives the format."""
        provided("save")(self, path)

    def play(self) -> Any:
        """Compute a waveform, and return a player of it, which a notebook shows."""
        return provided("play")(self)

    def _repr_html_(self) -> str:
        return provided("node_html")(self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.compute(), dtype, copy=copy)

    def __float__(self) -> float:
        return float(self.compute())

    # Identity.

    def __eq__(self, other: object) -> bool:
        keys = Keys()
        return self is other or (isinstance(other, Node) and keys(self) == keys(other))

    @cached_property
    def _hash(self) -> int:
        # Sources are left out: their identity follows their data, and a hash may not change.
        return hash((type(self).__name__, self.inputs and self.token(), self.inputs))

    def __hash__(self) -> int:
        return self._hash

    def __getstate__(self) -> dict[str, Any]:
        is_captioned = self.caption != type(self).caption
        return self.operands | ({"caption": self.caption} if is_captioned else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        operands = {name: value for name, value in state.items() if name != "caption"}
        type(self).__init__(self, **operands)  # a parameter that is newer takes its default
        if "caption" in state:
            self.settle(caption=state["caption"])

    def __repr__(self) -> str:
        from operators.graph.printing import expression

        return expression(self)

    def __str__(self) -> str:
        from operators.graph.printing import listing

        return listing(self)


Source = Node | str | os.PathLike[str]


def as_node(source: Any) -> Node:
    """A node as it is, and a path as its `Audio`."""
    if isinstance(source, Node):
        return source
    if isinstance(source, Signal):
        raise MirpyError(f"This {source.kind} is a result. Pass the node that computed it.")
    if source is None:
        raise MirpyError("The source is None. Give a path, an Audio or a later node.")
    return provided("Audio")(source)


class Keys:
    """Digests of structure. Each source is looked at once, so use a new `Keys` for each task."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[bytes, Node]] = {}  # holding the node keeps its id its own

    def __call__(self, node: Node) -> bytes:
        if id(node) not in self._known:
            own = f"{node._serial} {node.token()}".encode(errors="backslashreplace")
            digest = xxhash.xxh3_128_digest(b"".join([own, *map(self, node.inputs)]))
            self._known[id(node)] = digest, node
        return self._known[id(node)][0]


def _annotations(cls: Any) -> dict[str, Any]:
    """The fields of an operator. Resolved on first use, when forward references can be."""
    if "_fields" not in cls.__dict__:
        hints = get_type_hints(cls, include_extras=True)
        cls._fields = {field.name: hints[field.name] for field in dataclasses.fields(cls)}
    return cls._fields


def _nodes_in(value: Any) -> tuple[Node, ...]:
    if isinstance(value, Node):
        return (value,)
    return value if isinstance(value, tuple) and value and isinstance(value[0], Node) else ()


def _post_order(node: Node, seen: set[int]) -> Iterator[Node]:
    if id(node) not in seen:
        seen.add(id(node))
        for source in node.inputs:
            yield from _post_order(source, seen)
        yield node


def _rebuild(cls: type[Node], operands: dict[str, Any]) -> Node:
    """Pickles of 0.1.0 call this."""
    return cls(**operands)


def _a(kind: Kind) -> str:
    if kind is Kind.EVENTS:
        return str(kind)
    return f"{'an' if kind[0] in 'aeiou' else 'a'} {kind}"
