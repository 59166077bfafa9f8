"""Dynamic programming for the path of the tempo, and for the beats (after Ellis 2007)."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import finite_kernel

SHORTEST, LONGEST = 0.6, 1.6  # of the period, which one interval may be; our choice


def best_beats(strength: Array, periods: Array, tightness: float) -> Array:
    """The columns of the beats that gather most `strength`, with a period for each column.

    An interval costs `tightness` times its squared logarithm over the period there.
    """
    count = len(strength)
    scores, logs = np.array(strength, float), np.log(np.arange(count, 0, -1))
    shortest, longest = ((share * periods).astype(np.int64) for share in (SHORTEST, LONGEST))
    _gather(scores, logs, np.log(periods), shortest, longest, 1.0 * periods, tightness)
    first = max(0, count - int(periods[-1]))
    beats = [first + int(scores[first:].argmax())]
    # Only the beats need to know their forerunners, so these are sought again.
    while len(before := np.arange(max(0, (n := beats[-1]) - longest[n]), n - shortest[n] + 1)):
        offers = scores[before] - tightness * np.log((n - before) / periods[n]) ** 2
        if n < periods[n] and offers.max() <= 0:
            break
        beats.append(int(before[offers.argmax()]))
    return np.array(beats[::-1])


@finite_kernel
def _gather(
    scores: Array,
    logs: Array,
    log_periods: Array,
    shortest: Array,
    longest: Array,
    periods: Array,
    tightness: float,
) -> None:
    """Add to each score that of its best forerunner. `logs` are of the intervals, backwards."""
    for n in range(len(scores)):
        reach = longest[n] if longest[n] < n else n
        before, intervals = scores[n - reach :], logs[len(logs) - reach :]
        best, period = 0.0 if n < periods[n] else -1e18, log_periods[n]
        for k in range(reach - shortest[n] + 1):
            stretch = intervals[k] - period
            best = max(best, before[k] - tightness * stretch * stretch)
        scores[n] += best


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
