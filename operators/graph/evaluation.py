"""Computing nodes for a user: through the cache, with errors raised and doubts told once."""

import math
import sys
import warnings
from collections.abc import Iterable

from operators.errors import MirpyError, MirpyWarning
from operators.graph.memory import cache
from operators.graph.node import Source, as_node
from operators.graph.parameters import Count, conform
from operators.graph.plan import BLOCK_SIZE, Outcome, Plan, Step, is_ours
from operators.graph.signal import FrameView, Kind, Signal

NARROW = 2**16  # values; our choice: a result on the way is cached only if it is this small


def compute(*nodes: Source, block_size: int = BLOCK_SIZE) -> tuple[Signal, ...]:
    """The results of several nodes in one pass, in which each shared node is computed once.

    Parameters
    ----------
    *nodes
        Nodes, or paths of audio files.
    block_size
        How many audio samples are read at a time. It trades memory for speed, and nothing else.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> audio = mp.Audio(np.sin(np.arange(8000.0)), rate=8000)
    >>> mp.compute(audio, mp.RMS(audio))
    (<waveform of shape (8000,) at 8000 Hz>, <envelope of shape (39,) at 40 Hz>)
    """
    results = evaluate(nodes, conform("block_size", block_size, Count))
    warn(note for result in results for note in result.notes)
    return results


def evaluate(nodes: Iterable[Source], block_size: int = BLOCK_SIZE) -> tuple[Signal, ...]:
    """`compute`, for a caller that tells the results' notes by itself."""
    results = []
    for outcome in attempt(nodes, block_size):
        if isinstance(outcome, MirpyError):
            raise outcome
        results.append(outcome)
    return tuple(results)


def attempt(nodes: Iterable[Source], block_size: int = BLOCK_SIZE) -> list[Outcome]:
    """The result of each node, or the error that stopped it."""
    asked = list(map(as_node, nodes))
    plan = Plan(asked, cache._get)
    targets = {plan.steps[index].key for index in plan.targets}

    def keep(step: Step, signal: Signal) -> None:
        is_narrow = math.prod(signal.shape) <= NARROW and signal.kind is not Kind.WAVEFORM
        if (is_narrow or step.key in targets) and not isinstance(signal.data, FrameView):
            cache._put(step.key, signal)

    outcomes = plan.run(block_size=block_size, keep=keep)
    for index, (node, outcome) in enumerate(zip(asked, outcomes, strict=True)):
        if isinstance(outcome, Signal):
            title, unit = node.caption
            outcomes[index] = outcome.replace(outcome.values, title=title, unit=unit).read_only()
    return outcomes


def warn(notes: str | Iterable[str]) -> None:
    """Tell all of a call's doubts in one warning, which points at the user's own line."""
    message = notes if isinstance(notes, str) else " ".join(dict.fromkeys(notes))
    if message:
        level, frame = 1, sys._getframe()
        while frame.f_back and is_ours(frame.f_globals.get("__name__", "")):
            level, frame = level + 1, frame.f_back
        warnings.warn(message, MirpyWarning, stacklevel=level)
