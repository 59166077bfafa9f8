"""A waveform without the flaws that a listener hears past: a constant offset, and stray clicks."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from operators.audio import flaws
from operators.graph import Array, Kind, Node, Process, Signal, Streaming

# All our choices.
MOMENT = 20  # segments, of which one mean is taken
OFFSET_REACH = 20  # such moments on either side, whose median is the offset
LEAST_OFFSET = 0.05  # of the RMS; a smaller one changes nothing, and the samples stay as they are
EXCESS = 5.0  # of a click's power, or that of its differences, over the peaks of the music's
BESIDE, MARGIN = 0.02, 0.0005  # seconds that a click is compared with, and that are added to it
FLOOR = 1e-3  # of the RMS: noise that is added where a prediction is fitted
OUTDO = 1.5  # times the largest sample beside a click
CUT_FALL, FADE = 10 ** (-35 / 10), 0.04  # the fall in power that is a cut; seconds to die away
ORDER, MEMORY = 0.008, 0.06  # seconds that predict a sample, and that the prediction is fitted to
REACH = (flaws.REACH + 2) * flaws.CELL  # segments that decide about a sample, on either side
PIECE = 4 * REACH  # segments that are mended at a time; a multiple of MOMENT and of CELL


class Mend(Streaming):
    """A waveform less any constant offset, with each stray click replaced by the music around it.

    Music that is cut off before a rest dies away instead. Sound without such flaws
    passes unchanged, and so do clicks that recur, as a metronome's do.
    """

    source: Node

    accepts = (Kind.WAVEFORM,)

    def start(self, head: Signal) -> Process:
        if len(head.shape) > 1:
            return lambda block: (block,)  # bands are not a recording
        length = flaws.segment_length(head.rate)
        reach, piece = REACH * length, PIECE * length
        held: list[Array] = []
        before = 0  # how many of the held samples have been given out already

        # Pieces lie at fixed places, so that the size of the blocks has no say in the result.
        def process(block: Signal) -> Iterator[Signal]:
            nonlocal held, before
            held.append(block.values)
            while (count := sum(map(len, held))) >= before + piece + reach or block.last:
                samples = np.concatenate(held) if len(held) > 1 else held[0]
                is_end = block.last and count <= before + piece + reach
                mended = _mended(samples[: before + piece + reach], length, head.rate)
                for first in range(before, count if is_end else before + piece, len(head.values)):
                    stop = min(first + len(head.values), count if is_end else before + piece)
                    yield block.replace(mended[first:stop])
                if is_end:
                    return
                held, before = [samples[before + piece - reach :]], reach

        return process


def _mended(samples: Array, length: int, rate: float) -> Array:
    from operators.kernels.energy import segment_changes, segment_moments

    means, powers = segment_moments(samples, length)
    offsets = _offsets(means, powers)
    if offsets.any():
        samples = samples - _under(samples, offsets, MOMENT * length)
        powers = segment_moments(samples, length)[1]
    if len(cuts := _cuts(powers)):
        samples = samples.astype(float)
        for segment in cuts:
            _fade_out(samples, segment * length, length, rate)
    changes = segment_changes(samples, length)
    found = {*flaws.clicks(powers, EXCESS), *flaws.clicks(changes, EXCESS)}
    if not found:
        return samples
    is_click, samples = np.zeros(len(powers) + 1, bool), samples.astype(float)
    for start, stop in found:
        is_click[max(start - 1, 0) : stop + 1] = True
    for first, end in flaws.runs(is_click) * length:
        start, stop = _extent(samples, first, end, rate)
        samples[start:stop] = _bridge(samples, start, stop, rate)
    return samples


def _extent(samples: Array, start: int, stop: int, rate: float) -> tuple[int, int]:
    """The part of a span in which samples, or their differences, outdo all those beside it."""
    first, margin = max(start - round(BESIDE * rate), 0), math.ceil(MARGIN * rate)
    near = samples[first : stop + round(BESIDE * rate)]
    is_beside = np.ones(len(near), bool)
    is_beside[start - first : stop - first] = False
    sizes = np.abs([near, np.diff(near, prepend=near[0])])
    found = first + np.flatnonzero((OUTDO * sizes[:, is_beside].max(axis=1) < sizes.T).any(axis=1))
    if len(found):
        start, stop = max(found[0] - margin, 0), found[-1] + margin
    return start, min(stop, len(samples))


def _cuts(powers: Array) -> Array:
    """The segments after which sound is cut off for a whole rest. A cut is a click too."""
    from scipy.ndimage import maximum_filter1d

    size = round(flaws.SHORTEST_REST / flaws.SEGMENT)
    if len(powers) <= size or powers.min() >= CUT_FALL * powers.max():
        return np.empty(0, int)
    ahead = maximum_filter1d(powers, size, origin=-(size // 2))
    ends = flaws.runs(ahead[2 : 1 - size] < CUT_FALL * powers[: -1 - size])[:, 1] - 1
    ends = ends[ends > flaws.LONGEST_CLICK]
    return ends[powers[ends - flaws.LONGEST_CLICK - 1] > flaws.SUSTAINED * powers[ends]]


def _fade_out(samples: Array, start: int, length: int, rate: float) -> None:
    """Let the sound that stops within two segments of `start` die away."""
    last = np.abs(samples[start : start + 2 * length])
    end = start + np.flatnonzero(last > math.sqrt(CUT_FALL) * last.max())[-1] + 1
    count = round(FADE * rate)
    carried = _carried_on(samples[:end], count, rate)
    samples[end : end + count] += carried * np.cos(np.linspace(0, np.pi / 2, count)) ** 2


def _offsets(means: Array, powers: Array) -> Array:
    """The offset in each moment, or 0 where it is too small to matter."""
    from scipy.ndimage import median_filter

    sounding = np.flatnonzero(flaws.moments(powers > 0, MOMENT) == 1)
    means, powers = flaws.moments(means, MOMENT), flaws.moments(powers, MOMENT)
    offsets = np.zeros(len(means))
    if len(sounding) > OFFSET_REACH // 4 and (means**2 > LEAST_OFFSET**2 * powers).any():
        size = min(2 * OFFSET_REACH + 1, len(sounding))
        steady = median_filter(means[sounding], size, mode="mirror")
        scatter = median_filter(np.abs(means[sounding] - steady), size, mode="mirror")
        # Rumble has a mean too, but one that keeps changing.
        if np.median(np.abs(steady) - scatter) > LEAST_OFFSET * math.sqrt(
            np.median(powers[sounding])
        ):
            offsets = np.interp(np.arange(len(means)), sounding, steady)
    return offsets


def _under(samples: Array, offsets: Array, step: int) -> Array:
    """The offset at each sample. Digital silence has none."""
    curve = np.interp(np.arange(len(samples)), step * (np.arange(len(offsets)) + 0.5), offsets)
    is_zero = np.pad(samples == 0, 1)
    return curve * ~(is_zero[1:-1] & (is_zero[:-2] | is_zero[2:]))


def _bridge(samples: Array, start: int, stop: int, rate: float) -> Array:
    """The samples for a gap that a linear prediction from both sides finds least surprising."""
    from scipy.linalg import solve_toeplitz

    memory = round(MEMORY * rate)
    sides = samples[max(start - memory, 0) : start], samples[stop : stop + memory]
    weights = _predictor(sides, rate)
    order, count = len(weights) - 1, stop - start
    before, after = np.pad(sides[0], (order, 0)), np.pad(sides[1], (0, order))
    known = np.concatenate([before[len(before) - order :], np.zeros(count), after[:order]])
    pull = np.correlate(weights, weights, "full")
    return solve_toeplitz(
        np.pad(pull[order:], (0, count))[:count], -np.convolve(known, pull, "valid")
    )


def _carried_on(past: Array, count: int, rate: float) -> Array:
    """The next samples, by linear prediction."""
    weights = _predictor([past[-round(MEMORY * rate) :]], rate)
    order = len(weights) - 1
    result = np.concatenate([past[len(past) - order :], np.zeros(count)])
    for n in range(count):
        result[order + n] = -result[n : order + n] @ weights[:0:-1]
    return result[order:]


def _predictor(pieces: Sequence[Array], rate: float) -> Array:
    """A filter that whitens these pieces, by Burg's method, so that its prediction is stable."""
    random = np.random.default_rng(0)  # a pure tone would leave the equations all but singular
    floor = FLOOR * np.concatenate(pieces).std()
    pieces = [piece + random.normal(0, floor, len(piece)) for piece in pieces]
    weights, errors = np.ones(1), [(piece, piece) for piece in pieces]
    for _ in range(min(math.ceil(ORDER * rate), max(map(len, pieces)) // 2)):
        errors = [(ahead[1:], behind[:-1]) for ahead, behind in errors]
        share = -2 * sum(a @ b for a, b in errors) / (sum(a @ a + b @ b for a, b in errors) or 1)
        errors = [(ahead + share * behind, behind + share * ahead) for ahead, behind in errors]
        weights = np.append(weights, 0) + share * np.append(0, weights[::-1])
    return weights
