"""One planned set of paths, run on one recording."""

from dataclasses import dataclass

import numpy as np

from mirpy.flowcharts import Path, Paths
from operators.audio import Audio
from operators.errors import MirpyError
from operators.graph import Array, Kind, Signal


@dataclass(frozen=True)
class Row:
    """What one recording gave.

    `values` has one number for each path, NaN where that is undefined or a curve. `curves` has the
    times and values of the paths that are framed, by their position.
    """

    values: Array
    curves: dict[int, tuple[Array, Array]]
    warning: str = ""
    error: str = ""

    @classmethod
    def failed(cls, columns: int, error: str) -> "Row":
        return cls(np.full(columns, np.nan), {}, error=error)


def reusable(paths: Paths) -> Paths:
    """These paths on the placeholder, so that they can be run on any recording."""
    for path in paths.values():
        if path.node.kind is not Kind.VALUE:
            raise MirpyError(
                f"{path.name!r} gives a whole {path.node.kind}, and a table holds single values. "
                "End the graph in a descriptor, such as Maximum."
            )
    origins = [step.node for step in paths._plan.steps if not step.node.inputs]
    if origins == [Audio()]:
        return paths
    [audio, *others] = origins
    if others or not isinstance(audio, Audio) or audio.start or audio.duration:
        raise MirpyError(
            "To run a graph on other audio, build it on the placeholder Audio(). Excerpts go "
            "with the sources, as Audio(path, start=, duration=)."
        )
    return Paths(
        Path(p.name, p.node.substitute(audio, Audio()), p._choices) for p in paths.values()
    )


def analyse(paths: Paths, audio: Audio) -> Row:
    """Run every path on `audio`. A path that fails is NaN; audio that fails is the row's error."""
    try:
        outcomes = paths._plan.run({Audio(): audio})
    except MirpyError as error:
        return Row.failed(len(paths), str(error))
    failures = [str(outcome) for outcome in outcomes if isinstance(outcome, MirpyError)]
    if len(failures) == len(outcomes):
        return Row.failed(len(paths), failures[0])
    values, curves = np.full(len(outcomes), np.nan), {}
    notes: dict[str, None] = {}
    for position, outcome in enumerate(outcomes):
        if isinstance(outcome, Signal):
            notes.update(dict.fromkeys(outcome.notes))
            if outcome.clock is None:
                values[position] = outcome.data
            else:
                curves[position] = outcome.times, outcome.values
    if failures:
        notes[f"{len(failures)} of {len(outcomes)} values are NaN: {failures[0]}"] = None
    return Row(values, curves, " ".join(notes))
