"""A graph as text: one nested expression, or one line for each distinct node."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from operators.graph.node import Keys, Node


def call(node: Node, name: Callable[[Node], str], defaults: bool = False) -> str:
    """The call that builds `node`, with each input as its `name`."""

    def show(value: Any) -> str:
        if isinstance(value, Node):
            return name(value)
        if isinstance(value, np.ndarray):
            return f"<array {value.shape}>"
        if isinstance(value, tuple):
            return f"[{', '.join(map(show, value))}]"
        return repr(value)

    parts: list[str] = []
    for position, field in enumerate(dataclasses.fields(node)):  # type: ignore[arg-type]
        value = getattr(node, field.name)
        if defaults or type(value) is not type(field.default) or value != field.default:
            is_plain = position == len(parts) and isinstance(value, Node | str | np.ndarray)
            parts.append(show(value) if is_plain else f"{field.name}={show(value)}")
    return f"{type(node).__name__}({', '.join(parts)})"


def expression(node: Node, depth: int = 12) -> str:
    """The nested calls that build `node`, down to `depth`."""
    # Shared nodes are written out at every use, so branching must use up the depth sooner.
    rest = depth - len(node.inputs)
    return call(node, lambda source: expression(source, rest) if rest >= 0 else "...")


def lines(nodes: Sequence[Node], defaults: bool = False) -> tuple[list[str], Callable[[Node], str]]:
    """One numbered line for each of these distinct nodes, and the function that names them."""
    keys = Keys()
    numbers = {keys(node): number for number, node in enumerate(nodes)}

    def name(node: Node) -> str:
        return f"n{numbers[keys(node)]}"

    return [f"{name(node)} = {call(node, name, defaults)}" for node in nodes], name


def listing(node: Node) -> str:
    """The lines of a whole graph, in which sharing shows."""
    return "\n".join(lines(list(node.walk()))[0])
