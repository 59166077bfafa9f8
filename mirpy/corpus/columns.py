"""The columns of a table of features: from their names to their graphs."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from mirpy.clarity import features as clarity
from mirpy.feature import Feature
from mirpy.flowcharts import Path, Paths, paths
from mirpy.speed import features as speed
from mirpy.speed.pipeline import FEATURES
from operators.audio.source import Audio
from operators.errors import MirpyError, unknown
from operators.graph import Kind, Node

FRAMEABLE: dict[str, Feature[...]] = {
    "pulseclarity": clarity.pulseclarity,
    "tempo": clarity.tempo,
    "eventdensity": clarity.eventdensity,
    "lowenergy": clarity.lowenergy,
    "attackslope": clarity.attackslope,
}
FUNCTIONS: dict[str, Feature[...]] = FRAMEABLE | {
    "beatstrength": clarity.beatstrength,
    "speed": speed.speed,
    "perceived_tempo": speed.perceived_tempo,
}
NAMES = (*FUNCTIONS, "speed_features", *FEATURES, "percussive_ratio")
DEFAULT = ("pulseclarity", "speed", "tempo", "perceived_tempo", "speed_features")
DEFAULT_FRAMED = ("pulseclarity", "tempo", "eventdensity")
RESERVED = ("file", "warning", "error")


def columns_of(features: Any = None, **framing: Any) -> Paths:
    """The columns for names, calls as text, functions, or a mapping from names to graphs."""
    framing = {key: value for key, value in framing.items() if value is not None}
    if features is None:
        features = DEFAULT_FRAMED if framing else DEFAULT
    if isinstance(features, Mapping):
        members = [_own(str(name), graph, framing) for name, graph in features.items()]
    else:
        is_list = isinstance(features, Iterable) and not isinstance(features, str)
        names = dict.fromkeys(map(_name_of, features if is_list else [features]))
        members = [*{p.name: p for name in names for p in _named(name, framing)}.values()]
    if not members:
        raise MirpyError(f"No feature was asked for. Valid: {', '.join(NAMES)}.")
    return Paths(members)


def _name_of(feature: Any) -> str:
    if isinstance(feature, str):
        return feature.strip()
    if feature is speed.speed_features or isinstance(feature, Feature):
        return feature.__name__
    raise MirpyError(f"Give {feature!r} a name for its column: pass features={{'name': graph}}.")


def _named(text: str, framing: dict[str, Any]) -> Iterator[Path]:
    name, words, keywords = _call(text)
    if framing and name not in FRAMEABLE and (name in NAMES or text in paths("all")):
        raise MirpyError(f"{name} has no value for each frame. These do: {', '.join(FRAMEABLE)}.")
    if name in FRAMEABLE or name == "beatstrength":
        if both := framing.keys() & keywords.keys():
            raise MirpyError(f"{both.pop()} is given twice: in {text}, and for all features.")
        yield Path(text, FUNCTIONS[name].node(Audio(), *words, **keywords, **framing))
    elif name in NAMES:
        if words:
            raise MirpyError(
                f"{name} takes only keywords, as in speed(model=paper8); not {words[0]!r}."
            )
        if name in FUNCTIONS:
            yield Path(text, FUNCTIONS[name].node(Audio(), **keywords))
        else:
            nodes = speed.feature_nodes(Audio(), **keywords)
            for each in FEATURES if name == "speed_features" else [name]:
                yield Path(each + text[len(name) :], nodes[each])
    elif "/" in text or text in paths("all"):
        yield paths([text])[text]
    else:
        raise unknown("feature", name, NAMES)


def _call(text: str) -> tuple[str, list[Any], dict[str, Any]]:
    """The parts of ``pulseclarity(Min, Klapuri99, min_tempo=60)``."""
    call = re.fullmatch(r"(\w+)\((.*)\)", text)
    if not call:
        return text, [], {}
    parts = [part.partition("=") for part in call[2].split(",") if part.strip()]
    keywords = {key.strip(): literal(value) for key, sign, value in parts if sign}
    if len(keywords) < sum(bool(sign) for _, sign, _ in parts) or "source" in keywords:
        raise MirpyError(f"{text} gives a keyword twice.")
    return call[1], [literal(word) for word, sign, _ in parts if not sign], keywords


def literal(text: str) -> Any:
    """A number, a truth value or None where the text spells one, and otherwise the text."""
    text = text.strip().strip("'\"")
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), None if text == "None" else text)


def _own(name: str, graph: Node | str | Callable[[Node], Node], framing: dict[str, Any]) -> Path:
    if isinstance(graph, str | Feature):
        [first, *others] = _named(_name_of(graph), framing)
        if others:
            raise MirpyError(f"{graph} is several columns, so it cannot be named {name!r}.")
        node: Any = first.node
    elif framing:
        raise MirpyError(f"frame= cannot reach into the graph of {name!r}. Build it with frames.")
    else:
        node = graph(Audio()) if callable(graph) else graph
    if not isinstance(node, Node):
        raise MirpyError(f"The feature {name!r} must be a node, such as mp.tempo.node(mp.Audio()).")
    # A saved model finds its predictors by name, so a name of ours must keep its meaning.
    if name in RESERVED or (name in NAMES and node != next(_named(name, framing)).node):
        raise MirpyError(f"The column name {name!r} means something else in mirpy. Choose another.")
    return Path(name, node)


def reusable(columns: Paths) -> Paths:
    """These paths on the placeholder, so that they can be run on any recording."""
    for path in columns.values():
        if not path.node.switched and path.node.kind is not Kind.VALUE:
            raise MirpyError(
                f"{path.name!r} gives a whole {path.node.kind}, and a table holds single values. "
                "End the graph in a descriptor, such as Maximum."
            )
    origins = [step.node for step in columns._plan.steps if not step.node.inputs]
    if origins == [Audio()]:
        return columns
    [audio, *others] = origins
    if others or not isinstance(audio, Audio) or audio.start or audio.duration:
        raise MirpyError(
            "To run a graph on other audio, build it on the placeholder Audio(). Excerpts go "
            "with the sources, as Audio(path, start=, duration=)."
        )
    return Paths(
        Path(p.name, p.node.substitute(audio, Audio()), p._choices) for p in columns.values()
    )
