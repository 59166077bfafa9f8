"""Places for the boxes of a directed graph: in layers, with few crossings and straight edges."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

SWEEPS = 24  # of ordering and of straightening; our choice
GAP, LANE = 12.0, 5.0  # points beside a box, and beside an edge that passes a layer; our choices


class Layout(NamedTuple):
    """The x and the layer of each box, then of each bend; and the points that each edge visits."""

    x: list[float]
    layers: list[int]
    routes: list[list[int]]


def layered(sources: Sequence[Sequence[int]], widths: Sequence[float]) -> Layout:
    """Lay out boxes that are numbered so that each comes after its `sources`."""
    layers, room = _layers(sources), [width + GAP for width in widths]
    routes: list[list[int]] = []
    bends: dict[tuple[int, int], int] = {}  # the edges out of one box run together while they can
    for reader, inputs in enumerate(sources):
        for source in inputs:
            passed = range(layers[source] + 1, layers[reader])
            for layer in passed:
                if bends.setdefault((source, layer), len(layers)) == len(layers):
                    layers.append(layer)
                    room.append(LANE * 2)
            routes.append([source, *(bends[source, layer] for layer in passed), reader])
    above: list[list[int]] = [[] for _ in layers]
    below: list[list[int]] = [[] for _ in layers]
    for upper, lower in dict.fromkeys(link for route in routes for link in pairwise(route)):
        above[lower].append(upper)
        below[upper].append(lower)
    rows = [[n for n, own in enumerate(layers) if own == layer] for layer in range(max(layers) + 1)]
    return Layout(_placed(_ordered(rows, above, below), above, below, room), layers, routes)


def _layers(sources: Sequence[Sequence[int]]) -> list[int]:
    """As early as its inputs allow. A box without inputs lies just above its first reader."""
    layers: list[int] = []
    for inputs in sources:
        layers.append(1 + max((layers[n] for n in inputs), default=-1))
    for box, inputs in enumerate(sources):
        if not inputs:
            readers = (layers[n] for n, read in enumerate(sources) if box in read)
            layers[box] = min(readers, default=1) - 1
    return layers


def _ordered(
    rows: list[list[int]], above: list[list[int]], below: list[list[int]]
) -> list[list[int]]:
    """The order with the fewest crossings that sorting by the neighbours' mean place finds."""
    place = {box: n / len(row) for row in rows for n, box in enumerate(row)}
    attempts = []
    for sweep in range(SWEEPS):
        near = below if sweep % 2 else above
        for row in rows[::-1] if sweep % 2 else rows:
            means = {b: np.mean([place[n] for n in near[b]] or [place[b]]) for b in row}
            row.sort(key=means.__getitem__)
            place |= {box: n / len(row) for n, box in enumerate(row)}
        links = ([(place[b], place[n]) for b in row for n in below[b]] for row in rows)
        count = sum(
            (a - c) * (b - d) < 0 for own in links for (a, b), (c, d) in combinations(own, 2)
        )
        attempts.append((count, [list(row) for row in rows]))
    return min(attempts)[1]


def _placed(
    rows: list[list[int]], above: list[list[int]], below: list[list[int]], room: list[float]
) -> list[float]:
    """Each box as near to the mean of its neighbours as its order and its room allow."""
    from scipy.optimize import isotonic_regression

    x = np.zeros(len(room))
    for sweep in range(SWEEPS):
        for row in rows[::-1] if sweep % 2 else rows:
            sizes = np.take(room, row)
            packed = sizes.cumsum() - sizes / 2
            wanted = np.array([x[above[box] + below[box] or [box]].mean() for box in row])
            x[row] = isotonic_regression(wanted - packed).x + packed
    return [float(each) for each in x]
