"""One planned set of paths, run on one recording."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from mirpy.flowcharts import Paths
from operators.audio.source import Audio
from operators.errors import MirpyError
from operators.graph import Array, Signal

MOST_ELEMENTS = 50_000  # of one feature; our choice, above the fluctuation of a whole song
LIBRARIES = ("numpy", "scipy", "numba", "soundfile", "av", "soxr")


@dataclass(frozen=True)
class Row:
    """What one recording gave.

    `values` has one number for each path, NaN where that is undefined or a curve. `curves` has the
    times and values of the paths that are framed, by their position. `vectors` has the elements of
    the paths that give several values, each as a number or a curve.
    """

    values: Array
    curves: dict[int, tuple[Array, Array]] = field(default_factory=dict)
    warning: str = ""
    error: str = ""
    libraries: str = ""  # the versions that made it, as JSON, if the run is recorded
    vectors: dict[int, dict[str, tuple[Array | None, Array]]] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    """What is to be done to each recording. It is sent to each worker once.

    In a sweep some paths are undefined for nearly any clip, so `explain_nan` is off.
    """

    paths: Paths
    explain_nan: bool = True
    is_recorded: bool = False

    def failure(self, reason: str) -> Row:
        """The row of a recording that gave nothing."""
        return Row(np.full(len(self.paths), np.nan), error=reason)

    def __call__(self, audio: Audio) -> Row:
        """A path that fails is NaN, and audio that fails is the row's error."""
        try:
            outcomes = self.paths._run(audio)
        except MirpyError as error:
            return self.failure(str(error))
        except Exception as error:  # whatever it is, it must not cost the other files
            return self.failure(f"The analysis failed with {type(error).__name__}: {error}")
        failures = [str(outcome) for outcome in outcomes if isinstance(outcome, MirpyError)]
        if len(failures) == len(outcomes):
            return self.failure(failures[0])
        values, curves = np.full(len(outcomes), np.nan), {}
        vectors: dict[int, dict[str, tuple[Array | None, Array]]] = {}
        notes: dict[bool, dict[str, None]] = {False: {}, True: {}}  # by whether the value is NaN
        for position, outcome in enumerate(outcomes):
            if isinstance(outcome, Signal):
                times = None if outcome.clock is None else outcome.times
                if len(outcome.shape) > (times is not None):
                    if outcome.values.size > MOST_ELEMENTS * (1 if times is None else len(times)):
                        return self.failure(f"A column gave {outcome!r}, too much for a table.")
                    vectors[position] = {key: (times, row) for key, row in outcome.rows().items()}
                elif times is not None:
                    curves[position] = times, outcome.values
                else:
                    values[position] = outcome.data
                if outcome.notes:
                    notes[bool(np.isnan(outcome.data).all())].update(dict.fromkeys(outcome.notes))
        told = notes[False] | (notes[True] if self.explain_nan or np.isnan(values).all() else {})
        if failures:
            told[f"{len(failures)} of {len(outcomes)} values are NaN: {failures[0]}"] = None
        return Row(
            values, curves, " ".join(told), "", libraries() if self.is_recorded else "", vectors
        )


@cache
def libraries() -> str:
    """The versions in this process of the libraries that touch the numbers, as JSON."""
    from importlib.metadata import version

    return json.dumps({library: version(library) for library in LIBRARIES})


def anchored(audio: Audio) -> Audio:
    """With an absolute path, which means the same to a worker that starts in another folder."""
    is_file = isinstance(audio.source, str) and audio.source
    return audio.replace(source=Path(audio.source).absolute()) if is_file else audio
