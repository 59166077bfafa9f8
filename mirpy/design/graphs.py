"""From the features that a user asks for to their graphs on one recording."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from mirpy.corpus import columns
from mirpy.feature import Feature
from mirpy.speed.features import onsets
from operators.audio.source import Audio
from operators.curves.each_frame import EachFrame
from operators.errors import MirpyError
from operators.graph import CURVES, Kind, Node, Signal

TIMELESS = ("beatstrength", "beatspectrum", "mirfeatures")  # refused before a film is read
UNFRAMED = ("onsets", "beats", "events", "attacktime")
SET = "alluri2012."

# What there is none of in silence.
AMOUNT_KINDS = (*CURVES, Kind.EVENTS, Kind.SPECTRUM, Kind.FLUCTUATION)
AMOUNT_OPERATORS = ("Roughness", "EventDensity", "Density", "StrongDensity", "WholeRMS")
AMOUNT_NAMES = ("harmonic_density", "bass_density", "perceptual_density", "strong_density")
PASSING = ("Row", "Labelled", "Gate", "UnlessSilent", "Mean")  # they measure what their input does


class Wanted(NamedTuple):
    """One feature, which may have several rows."""

    node: Node
    caption: tuple[str, str]
    is_amount: bool


def graphs_of(features: Any, source: Node, framing: dict[str, float]) -> dict[str, Wanted]:
    """Each feature on `source`, by the name of its column."""
    found: dict[str, Node] = {}
    for name, node in _asked(features, framing):
        if found.setdefault(name, node) != node:
            raise MirpyError(f"Two different features are named {name!r}. Rename one of them.")
    if not found:
        raise MirpyError("No feature was asked for. Give names, such as ['rms', 'pulseclarity'].")
    if framing and all(node.kind is Kind.EVENTS for node in found.values()):
        raise MirpyError(
            f"{next(iter(framing))}= has no effect on events, which have no frames. Leave it out."
        )
    return {
        _short(name, found): Wanted(
            _bound(name, node, source), node.caption, _is_amount(node, name)
        )
        for name, node in found.items()
    }


def _asked(features: Any, framing: dict[str, float]) -> Iterator[tuple[str, Node]]:
    if isinstance(features, Mapping):
        for name, graph in features.items():
            yield from _own(str(name), graph, framing)
    elif isinstance(features, Iterable) and not isinstance(features, str | Signal):
        for each in features:
            yield from _asked(each, framing)
    else:
        yield from _named(columns._name_of(features), framing)


def _named(text: str, framing: dict[str, float]) -> list[tuple[str, Node]]:
    name, words, keywords, tail = columns.parse(text)
    if name in TIMELESS:
        raise timeless(text)
    if name == "onsets" and not words and not tail:
        return [(text, onsets.node(Audio(), **keywords))]
    paths = columns.named(text, {} if name in UNFRAMED else framing, over_time=True)
    return [(path.name, path.node) for path in paths]


def timeless(name: str) -> MirpyError:
    """The error for a feature with one value for the whole recording."""
    return MirpyError(
        f"{name!r} describes the whole recording, so it cannot be a regressor. Choose a feature "
        "that changes over time, and build a node of your own with frame=."
    )


def _own(name: str, graph: Any, framing: dict[str, float]) -> list[tuple[str, Node]]:
    if isinstance(graph, str | Feature):
        [(_, node), *others] = _named(columns._name_of(graph), framing)
        if others:
            raise MirpyError(f"{graph} is several features, so it cannot be named {name!r}.")
        return [(name, node)]
    if framing:
        raise MirpyError(f"frame= cannot reach into the graph of {name!r}. Build it with frames.")
    node = graph(Audio()) if callable(graph) else graph
    if not isinstance(node, Node):
        raise MirpyError(
            f"The feature {name!r} must be a name or a node, such as mp.rms.node(mp.Audio(), "
            "frame=0.1). For results that are computed already, use on_grid."
        )
    return [(name, node)]


def _bound(name: str, node: Node, source: Node) -> Node:
    known = [Audio(), *(each for each in source.walk() if not each.inputs)]
    if any(isinstance(each, Audio) and each not in known for each in node.walk()):
        raise MirpyError(
            f"{name!r} is built on other audio than the source, so its times may not be the same. "
            "Build it on the placeholder Audio()."
        )
    return node.substitute(Audio(), source)


def _short(name: str, taken: Mapping[str, Node]) -> str:
    """A member of a set is named as its function, unless the function was asked for too."""
    short = name.removeprefix(SET)
    return name if short in taken else short


def _is_amount(node: Node, name: str = "") -> bool:
    operator = type(node).__name__
    if isinstance(node, EachFrame):
        return _is_amount(node.analysis.graph)
    if operator in PASSING:
        return _is_amount(node.inputs[0], name)
    is_named = columns.parse(name)[0] in AMOUNT_NAMES
    return is_named or node.kind in AMOUNT_KINDS or operator in AMOUNT_OPERATORS
