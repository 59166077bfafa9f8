"""Switches: parameters and stages with named alternatives, and their expansion into paths."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from operators.errors import MirpyError
from operators.graph.node import Node, Source, as_node
from operators.limits import MAX_PATHS

Label = str | float | bool | None
Choices = dict[str, Label]  # the label taken at each switch, in the order that the data meets them
Variant = tuple[Choices, Any]


class Switch(Node):
    """Named alternatives, in the place of any parameter or input. `sweep` runs every path.

    Switches of one name are linked: a path takes the same label at all of them.

    Parameters
    ----------
    name
        What the switch is called, in restrictions and settings.
    alternatives
        A list of values, which label themselves, or a mapping from labels to values or to nodes.

    Examples
    --------
    >>> import mirpy as mp
    >>> levels = mp.Envelope(mp.Audio(), mp.Switch("smoother", ["IIR", "HalfHann"]))
    >>> levels = mp.Switch("scale", {"linear": levels, "log": mp.Log(levels)})
    >>> list(mp.paths(mp.EventDensity(levels)))
    ['IIR/linear', 'HalfHann/linear', 'IIR/log', 'HalfHann/log']
    """

    name: str
    alternatives: Any
    labels: tuple[Any, ...] = ()

    def __post_init__(self) -> None:
        given = self.alternatives
        if not isinstance(self.name, str) or not self.name:
            raise MirpyError(f"A switch needs a name first, not {self.name!r}.")
        if isinstance(given, str) or not isinstance(given, Iterable) or isinstance(given, set):
            raise MirpyError(f"The alternatives of {self.name!r} must be a list or a mapping.")
        values = tuple(map(_plain, given.values() if isinstance(given, Mapping) else given))
        labels = tuple(map(_plain, given)) if isinstance(given, Mapping) else self.labels or values
        if not all(isinstance(label, str | int | float | None) for label in labels):
            raise MirpyError(f"Label the alternatives of {self.name!r}: pass {{'label': value}}.")
        if not values or len(set(labels)) != len(values):
            raise MirpyError(
                f"{self.name!r} needs one or more alternatives, each with its own label."
            )
        if len({isinstance(value, Node) for value in values}) > 1:
            raise MirpyError(f"The alternatives of {self.name!r} must be all nodes, or all values.")
        self.settle(alternatives=values, labels=labels)

    @cached_property
    def switched(self) -> bool:
        return True

    @staticmethod
    def optional(source: Source, stage: Callable[..., Node], *args: Any, **kwargs: Any) -> "Switch":
        """`source` without and with a stage. For `Log` the labels are ``nolog`` and ``log``."""
        name, node = stage.__name__.lower(), as_node(source)
        return Switch(name, {f"no{name}": node, name: stage(node, *args, **kwargs)})


class Family(Node):
    """Paths that are already expanded: each node, and the choices that lead to it."""

    members: tuple[Node, ...]
    choices: tuple[Any, ...]

    @cached_property
    def switched(self) -> bool:
        return True


def is_switched(value: Any) -> bool:
    """Whether an argument is a switch, or a graph with one in it."""
    return isinstance(value, Node) and value.switched


def expand(graph: Node) -> list[Variant]:
    """Every path of a graph: its choices and its node. Paths share every node that they can."""
    return _Expansion().of(graph)


def distribute(build: Callable[..., Node], *args: Any, **kwargs: Any) -> Node:
    """``build(*args, **kwargs)``, for a function that cannot look through switches by itself."""
    if not any(map(is_switched, [*args, *kwargs.values()])):
        return build(*args, **kwargs)
    variants = _Expansion().product([*args, *kwargs.values()])
    members = tuple(
        build(*values[: len(args)], **dict(zip(kwargs, values[len(args) :], strict=True)))
        for _, values in variants
    )
    return Family(members, tuple(tuple(choices.items()) for choices, _ in variants))


class _Expansion:
    def __init__(self) -> None:
        self.known: dict[int, list[Variant]] = {}

    def of(self, value: Any) -> list[Variant]:
        if isinstance(value, tuple) and any(map(is_switched, value)):
            return self.product(value)
        if not is_switched(value):
            return [({}, value)]
        if id(value) not in self.known:
            self.known[id(value)] = _limited(self._variants(value))
        return self.known[id(value)]

    def _variants(self, node: Node) -> Iterable[Variant]:
        if isinstance(node, Switch | Family):
            return (
                (choices | own, value)
                for own, alternative in _branches(node)
                for choices, value in self.of(alternative)
                if _agree(choices, own)
            )
        return (
            (choices, type(node)(**dict(zip(node.operands, values, strict=True))))
            for choices, values in self.product(node.operands.values())
        )

    def product(self, operands: Iterable[Any]) -> list[Variant]:
        """Each combination of the operands' variants in which linked switches agree."""
        combinations: list[Variant] = [({}, ())]
        for operand in operands:
            variants = self.of(operand)
            combinations = _limited(
                (choices | more, (*values, value))
                for choices, values in combinations
                for more, value in variants
                if _agree(choices, more)
            )
        return combinations


def _branches(node: Switch | Family) -> Iterable[Variant]:
    if isinstance(node, Family):
        return zip(map(dict, node.choices), node.members, strict=True)
    return zip(({node.name: label} for label in node.labels), node.alternatives, strict=True)


def _agree(one: Choices, other: Choices) -> bool:
    return all(one.get(name, label) == label for name, label in other.items())


def _limited(variants: Iterable[Variant]) -> list[Variant]:
    kept = list(islice(variants, MAX_PATHS + 1))
    if len(kept) > MAX_PATHS:
        raise MirpyError(f"This graph has more than {MAX_PATHS:,} paths. Use fewer alternatives.")
    return kept


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
