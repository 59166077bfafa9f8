"""The paths of a flowchart or of a switched graph, by name: what a sweep will compute."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import Any

from mirpy.clarity import flowchart as clarity
from mirpy.speed import flowchart as speed
from operators.audio.source import Audio
from operators.errors import MirpyError, unknown
from operators.graph import Node, Plan
from operators.graph.operator import Given
from operators.graph.plan import BLOCK_SIZE, Outcome
from operators.graph.switch import Choices, Label, expand

FLOWCHARTS: dict[str, Callable[[Node], Node]] = {
    "pulseclarity": clarity.flowchart,
    "speed": speed.flowchart,
}
MANY = 400  # paths; our choice: more than a set of features, fewer than one descriptor has
TABLES = {"table1": clarity.TABLE_1, "table2": clarity.TABLE_2}


@dataclass(frozen=True)
class Path:
    """One column of a sweep.

    Attributes
    ----------
    name
        The labels that it takes, joined by ``/``.
    node
        Its graph. For a flowchart it is built on the placeholder: use ``node.bind("song.wav")``.
    """

    name: str
    node: Node
    _choices: tuple[tuple[str, Label], ...] = ()

    @property
    def settings(self) -> Choices:
        """The label that it takes at each switch on its way."""
        return dict(self._choices)


class Paths(Mapping[str, Path]):
    """Paths by name, in the order of a sweep's columns. `paths` makes one."""

    def __init__(self, members: Iterable[Path]) -> None:
        self._members: dict[str, Path] = {}
        for path in members:
            if self._members.setdefault(path.name, path) is not path:
                raise MirpyError(f"Two paths are named {path.name!r}. Give them different labels.")

    def __getitem__(self, name: str) -> Path:
        if name not in self._members:
            raise UnknownPath(*unknown("path", name, self._members).args)
        return self._members[name]

    def __contains__(self, name: object) -> bool:
        return name in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    def __repr__(self) -> str:
        return f"<{len(self):,} paths through {self.node_count:,} distinct nodes>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Paths, (list(self.values()),)

    @property
    def node_count(self) -> int:
        """How many distinct nodes are computed for each recording."""
        return len(self._plan.steps)

    @property
    def switches(self) -> dict[str, list[Label]]:
        """The labels of each switch that these paths pass."""
        found: dict[str, dict[Label, None]] = {}
        for path in self.values():
            for name, label in path._choices:
                found.setdefault(name, {})[label] = None
        return {name: list(labels) for name, labels in found.items()}

    @cached_property
    def _plan(self) -> Plan:
        return Plan(path.node for path in self.values())

    @cached_property
    def _parts(self) -> list[tuple[list[int], Plan]]:
        """A plan for the paths of each onset curve, with their positions."""
        groups: dict[Label, dict[int, Node]] = {}
        for position, path in enumerate(self.values()):
            curve = path.settings.get("curve")
            groups.setdefault("bins" if curve == "bands" else curve, {})[position] = path.node
        return [([*group], Plan(group.values())) for group in groups.values()]

    def _run(self, audio: Audio) -> list[Outcome]:
        """Many paths on long audio run curve by curve, for each holds seconds of a wide signal.

        The curves share little but the audio, which is quickly read again.
        """
        if len(self) < MANY:
            return self._plan.run({Audio(): audio})
        first = next(audio.blocks(BLOCK_SIZE))
        if first.last:
            return self._plan.run({Audio(): Given(first)})
        found: dict[int, Outcome] = {}
        for positions, plan in self._parts:
            found.update(zip(positions, plan.run({Audio(): audio}), strict=True))
        return [found[position] for position in range(len(self))]

    def _restricted(self, restrictions: Mapping[str, Sequence[Label]]) -> "Paths":
        switches = self.switches
        kept = list(self.values())
        for name, wanted in restrictions.items():
            if name not in switches:
                raise unknown("switch", name, switches)
            labels = [_label(name, value, switches[name]) for value in wanted]
            kept = [path for path in kept if path.settings.get(name) in labels]
        if not kept:
            raise MirpyError(
                f"No path meets all of {dict(restrictions)}. A restriction drops the paths that "
                "do not pass its switch, unless None is among its values."
            )
        return Paths(kept)


class UnknownPath(MirpyError, KeyError):
    """No path has this name."""

    __str__ = MirpyError.__str__


Graphs = str | Node | Paths | Sequence[str]


def paths(graph: Graphs = "pulseclarity", /, **restrictions: Any) -> Paths:
    """The paths that a sweep would compute. No audio is read.

    Parameters
    ----------
    graph
        A flowchart (``"pulseclarity"``, ``"speed"``, ``"all"``), the rows of one of the 2008
        paper's tables (``"table1"``, ``"table2"``), column names, or a switched graph.
    **restrictions
        For any switch, the label or the list of labels to keep. Paths that do not pass that switch
        are dropped too, unless ``None`` is in the list.

    Examples
    --------
    >>> import mirpy as mp
    >>> len(mp.paths("pulseclarity")), len(mp.paths("pulseclarity", descriptor=["MAX", "MIN"]))
    (3561, 882)
    >>> mp.paths("pulseclarity")["flux/reson1/MIN"].settings
    {'curve': 'flux', 'resonance': 'reson1', 'descriptor': 'MIN'}
    """
    wanted = tuple((name, _listed(name, values)) for name, values in restrictions.items())
    if isinstance(graph, Paths | Node):
        everything = graph if isinstance(graph, Paths) else Paths(_expanded(graph))
        return everything._restricted(dict(wanted)) if wanted else everything
    if isinstance(graph, str):
        return _named(graph, wanted)
    names = tuple(graph) if isinstance(graph, Iterable) else ()
    if not names or not all(isinstance(name, str) for name in names):
        raise MirpyError("Give the name of a flowchart, a switched graph, or names of columns.")
    return _named(names, wanted)


@lru_cache(maxsize=16)  # with their plans, so that one sweep after another plans once
def _named(what: str | tuple[str, ...], wanted: tuple[tuple[str, tuple[Label, ...]], ...]) -> Paths:
    if (
        isinstance(what, str)
        and what.lower() in ("speed", "all")
        and speed.ON_REQUEST in dict(wanted)
    ):
        others = _flowchart("pulseclarity").values() if what.lower() == "all" else ()
        return Paths([*others, *_both_tempi().values()])._restricted(dict(wanted))
    if wanted:
        return _named(what, ())._restricted(dict(wanted))
    if isinstance(what, tuple):
        return Paths(map(_column, what))
    name = what.lower()
    if name in FLOWCHARTS:
        return _flowchart(name)
    if name == "all":
        return Paths(path for each in FLOWCHARTS for path in _flowchart(each).values())
    if name in TABLES or "/" in what or what in _named("all", ()):
        return _named(TABLES.get(name, (what,)), ())
    raise unknown("flowchart", what, [*FLOWCHARTS, "all", *TABLES])


@cache
def _flowchart(name: str) -> Paths:
    return Paths(_expanded(FLOWCHARTS[name](Audio())))


@cache
def _both_tempi() -> Paths:
    return Paths(_expanded(speed.flowchart(Audio(), both_tempi=True)))


def _column(name: str) -> Path:
    charts = chain(map(_flowchart, FLOWCHARTS), (build() for build in [_both_tempi]))
    found = (chart for chart in charts if name in chart)
    return (next(found, None) or _named("all", ()))[name]


def _expanded(graph: Node) -> Iterator[Path]:
    variants = expand(graph)
    if not variants:
        raise MirpyError("This graph has no path: its linked switches have no label in common.")
    for choices, node in variants:
        if not isinstance(node, Node):
            raise MirpyError("This switch holds only values. Give it to an operator first.")
        words = (
            label if isinstance(label, str) else f"{name}={label}"
            for name, label in choices.items()
        )
        yield Path("/".join(words) or type(node).__name__, node, tuple(choices.items()))


def _listed(name: str, values: Any) -> tuple[Label, ...]:
    listed = (
        tuple(values) if isinstance(values, Iterable) and not isinstance(values, str) else (values,)
    )
    if not all(isinstance(value, Hashable) for value in listed):
        raise MirpyError(f"Restrict {name!r} to a label or a flat list of labels, not {values!r}.")
    return listed


def _label(switch: str, value: Label, labels: list[Label]) -> Label:
    if value is None or value in labels:
        return value
    spelt = {str(label).lower(): label for label in labels}
    for word in (str(value), clarity.SYNONYMS.get(str(value).lower(), "")):
        if word and word.lower() in spelt:
            return spelt[word.lower()]
    raise unknown(f"value of the switch {switch!r}:", value, map(str, labels))
