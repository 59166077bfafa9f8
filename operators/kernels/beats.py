"""Dynamic programming for the path of the tempo, and for the beats (after Ellis 2007)."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel

SHORTEST, LONGEST = 0.6, 1.6  # of the period, which one interval may be; our choice


@finite_kernel
def best_beats(strength: Array, periods: Array, tightness: float, links: Array) -> int:
    """The last of the beats that gather most `strength`. `links` gets each one's forerunner or -1.

    An interval costs `tightness` times its squared logarithm over the period there, in columns.
    """
    scores, logs, longest = strength.copy(), strength.copy(), 0
    for n in range(len(logs)):
        longest = max(longest, int(LONGEST * periods[n]))
    for n in range(min(longest + 1, len(logs))):
        logs[n] = np.log(max(n, 1))
    for n in range(len(scores)):
        period = np.log(periods[n])
        best, links[n] = 0.0 if n < periods[n] else -1e18, -1
        for interval in range(int(SHORTEST * periods[n]), min(int(LONGEST * periods[n]), n) + 1):
            stretch = logs[interval] - period
            score = scores[n - interval] - tightness * stretch * stretch
            if score > best:
                best, links[n] = score, n - interval
        scores[n] += best
    last = len(scores) - 1
    for n in range(max(0, len(scores) - int(periods[-1])), len(scores)):
        if scores[n] > scores[last]:
            last = n
    return last


@finite_kernel
def best_path(scores: Array, step: float, jumps: Array, links: Array) -> None:
    """Add up ``(times, states)`` in place along the best path to each, and link it backwards.

    A move costs `step` for each state that it passes, and at most the `jumps` at its time.
    """
    for time in range(1, len(scores)):
        for state in range(scores.shape[1]):
            best = -1e18
            for before in range(scores.shape[1]):
                score = scores[time - 1, before] - min(step * abs(state - before), jumps[time])
                if score > best:
                    best, links[time, state] = score, before
            scores[time, state] += best
