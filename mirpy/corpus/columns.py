"""The columns of a table of features: from their names to their graphs."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module
from typing import Any, Literal

from mirpy import toolbox
from mirpy.clarity import features as clarity
from mirpy.feature import Feature
from mirpy.flowcharts import Path, Paths, paths
from mirpy.speed import features as speed
from mirpy.speed.pipeline import FEATURES
from operators.audio.source import Audio
from operators.curves.rows import Row
from operators.curves.statistics import STATISTICS, Statistic, Statistics
from operators.errors import MirpyError, unknown
from operators.graph import Kind, Node
from operators.graph.evaluation import warn
from operators.graph.parameters import conform
from operators.graph.plan import is_ours

CORE: dict[str, Feature[...]] = {
    "pulseclarity": clarity.pulseclarity,
    "tempo": clarity.tempo,
    "eventdensity": clarity.eventdensity,
    "lowenergy": clarity.lowenergy,
    "attackslope": clarity.attackslope,
    "beatstrength": clarity.beatstrength,
    "speed": speed.speed,
    "perceived_tempo": speed.perceived_tempo,
    "onsets": speed.onsets,
    "beats": speed.beats,
}
SPEED_NAMES = ("speed_features", *FEATURES, "percussive_ratio")
SETS = ("mirfeatures", "alluri2012")
NAMES = (*CORE, *SPEED_NAMES, *toolbox.FEATURES, *SETS)
EVENTS = ("onsets", "beats", "events", "attacktime")
WHOLE = ("beatstrength", "beatspectrum", "percussive_ratio", *EVENTS, *SETS)  # these take no frames
DEFAULT = (
    "pulseclarity",
    "speed",
    "tempo",
    "perceived_tempo",
    "speed_features",
    "pulseclarity(model=listeners2)",
)
DEFAULT_FRAMED = ("pulseclarity", "tempo", "eventdensity")
RESERVED = ("file", "warning", "error")
# The names of 0.1.0. Programs may use the later ones for graphs of their own.
RELEASED = {*CORE, *SPEED_NAMES} - {*EVENTS}


def columns_of(features: Any = None, statistics: Any = None, **framing: Any) -> Paths:
    """The columns for names, calls as text, functions, or a mapping from names to graphs.

    A name of ours says all about its column, so that a saved model can compute it again. It is a
    call, then perhaps a statistic over its frames, then perhaps an element: ``mfcc(Delta).Std.3``.
    """
    framing = {key: value for key, value in framing.items() if value is not None}
    wanted = _statistics(statistics)
    if features is None:
        features = DEFAULT_FRAMED if framing or wanted else DEFAULT
    if isinstance(features, Mapping):
        members = [_own(str(name), graph, framing, wanted) for name, graph in features.items()]
        members = [path for member in members for path in _summarised(member, wanted)]
    else:
        is_list = isinstance(features, Iterable) and not isinstance(features, str)
        texts = dict.fromkeys(map(_name_of, features if is_list else [features]))
        found = (path for text in texts for path in _with_statistics(text, framing, wanted))
        members = [*{path.name: path for path in found}.values()]
    if not members:
        raise MirpyError(f"No feature was asked for. Valid: {', '.join(NAMES)}.")
    return Paths(members)


def function_of(name: str) -> Feature[...] | None:
    """The function of this name, if there is one."""
    if name in toolbox.FEATURES:
        return getattr(import_module(toolbox.FEATURES[name]), name)
    return CORE.get(name)


def _statistics(asked: Any) -> tuple[str, ...]:
    if asked is None or isinstance(asked, bool):
        return STATISTICS if asked else ()
    names = [asked] if isinstance(asked, str) else asked
    return conform("statistics", names, tuple[Literal[STATISTICS], ...])  # type: ignore[valid-type]


def _summarised(path: Path, wanted: tuple[Any, ...]) -> list[Path]:
    found = Statistics(path.node)
    return [Path(f"{path.name}.{name}", Statistic(found, name)) for name in wanted] or [path]


def _with_statistics(text: str, framing: dict[str, Any], wanted: tuple[str, ...]) -> list[Path]:
    name, *_, tail = parse(text)
    if not wanted or tail or not (name in NAMES and name != "mirfeatures"):
        return [*named(text, framing)]
    if name in WHOLE and name not in EVENTS:
        paths = named(text, framing)
        return [p for path in paths for p in _summarised(path, wanted * (name == "alluri2012"))]
    said = [*filter(None, [text[len(name) + 1 : -1]]), *(f"{k}={v}" for k, v in framing.items())]
    call = f"{name}({', '.join(said)})" if said else name
    return [path for statistic in wanted for path in named(f"{call}.{statistic}", {})]


def _name_of(feature: Any) -> str:
    if isinstance(feature, str):
        return feature.strip()
    if isinstance(feature, Feature) or (
        getattr(feature, "__name__", "") in NAMES and is_ours(feature.__module__)
    ):
        return feature.__name__
    raise MirpyError(f"Give {feature!r} a name for its column: pass features={{'name': graph}}.")


def named(text: str, framing: dict[str, Any], *, over_time: bool = False) -> Iterator[Path]:
    """The columns of one name. With `over_time`, features have frames even if not asked to."""
    name, words, keywords, tail = parse(text)
    if name not in NAMES:
        yield _column(text, framing)
        return
    if framing and name in WHOLE:
        able = [each for each in NAMES if each not in WHOLE]
        raise MirpyError(f"{name} has no value for each frame. These have: {', '.join(able)}.")
    if both := framing.keys() & keywords.keys():
        raise MirpyError(f"{both.pop()} is given twice: in {text}, and for all features.")
    keywords |= framing
    is_framed = "frame" in [*keywords, *(str(word).lower() for word in words)]
    if (over_time or tail.partition(".")[0] in STATISTICS) and not is_framed and name not in WHOLE:
        keywords["frame"] = True
    nodes = _nodes(name, words, keywords)
    if name == "alluri2012" and tail:
        member, _, tail = tail.partition(".")
        if member not in nodes:
            raise unknown("member of alluri2012", member, nodes)
        yield Path(text, _part(nodes[member], tail))
    elif name in nodes:
        yield Path(text, _part(nodes[name], tail))
    else:
        prefix = "alluri2012." * (name == "alluri2012")
        for each, node in nodes.items():
            yield Path(prefix + each + text[len(name) :], _part(node, tail))


def _nodes(name: str, words: list[Any], keywords: dict[str, Any]) -> Mapping[str, Node]:
    if name in SETS:
        if words or keywords:
            raise MirpyError(f"{name} is a fixed set of features, and takes no options.")
        return _set(name)
    if words and name in (*SPEED_NAMES, "speed", "perceived_tempo"):
        raise MirpyError(
            f"{name} takes only keywords, as in speed(model=paper8); not {words[0]!r}."
        )
    if function := function_of(name):
        return {name: function.node(Audio(), *words, **keywords)}
    nodes = speed.feature_nodes(Audio(), **keywords)
    return {each: nodes[each] for each in (FEATURES if name == "speed_features" else [name])}


@cache
def _set(name: str) -> Mapping[str, Node]:
    from mirpy.toolbox import sets

    return sets.SETS[name](Audio())


def _part(node: Node, tail: str) -> Node:
    statistic: Any
    statistic, _, element = tail.partition(".")
    if statistic in STATISTICS:
        node, tail = Statistic(Statistics(node), statistic), element
    return Row(node, tail) if tail else node


def _column(text: str, framing: dict[str, Any]) -> Path:
    """A column of a sweep, or of ``mirfeatures``."""
    if "_" in text and "/" not in text and text in _set("mirfeatures"):
        path = Path(text, _set("mirfeatures")[text])
    elif "/" in text or text in paths("all"):
        path = paths([text])[text]
    else:
        raise unknown("feature", parse(text)[0], NAMES)
    if framing:
        raise MirpyError(f"{text} has no value for each frame. Name a function with its options.")
    return path


def parse(text: str) -> tuple[str, list[Any], dict[str, Any], str]:
    """The name, words, keywords and tail of ``tempo(Spectrum, min_tempo=60).Mean``."""
    call = re.fullmatch(r"(\w+)(?:\((.*)\))?(?:\.(.+))?", text)
    if not call:
        return text, [], {}, ""
    parts = [part.partition("=") for part in (call[2] or "").split(",") if part.strip()]
    keywords = {key.strip(): literal(value) for key, sign, value in parts if sign}
    if len(keywords) < sum(bool(sign) for _, sign, _ in parts) or "source" in keywords:
        raise MirpyError(f"{text} gives a keyword twice.")
    return call[1], [literal(word) for word, sign, _ in parts if not sign], keywords, call[3] or ""


def literal(text: str) -> Any:
    """The number, range, truth value or None that the text spells, or otherwise the text."""
    text = text.strip().strip("'\"")
    if span := re.fullmatch(r"(\d{1,3}):(\d{1,3})", text):  # as in MATLAB, with both ends
        return tuple(range(int(span[1]), int(span[2]) + 1))
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), None if text == "None" else text)


def _own(
    name: str, graph: Node | str | Callable[[Node], Node], framing: dict[str, Any], wanted: Any
) -> Path:
    if isinstance(graph, str | Feature):
        [first, *others] = named(_name_of(graph), framing, over_time=bool(wanted))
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
    if name in RESERVED or (
        name in RELEASED and node != next(named(name, framing, over_time=bool(wanted))).node
    ):
        raise MirpyError(f"The column name {name!r} means something else in mirpy. Choose another.")
    if name in toolbox.FEATURES and node != next(named(name, framing, over_time=bool(wanted))).node:
        warn(
            f"{name!r} is a feature of mirpy too, and a model that is fitted to this column would "
            "compute that one for new audio. Choose another name."
        )
    return Path(name, node)


def reusable(columns: Paths) -> Paths:
    """These paths on the placeholder, so that they can be run on any recording."""
    for path in columns.values():
        if not (path.node.switched or path.node.caption[0] or path.node.kind is Kind.VALUE):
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
