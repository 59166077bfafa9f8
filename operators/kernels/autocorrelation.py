"""The loops of an autocorrelation. Every array is in C order, with one curve a row."""

import numpy as np

from operators.arrays import Array
from operators.kernels.jit import summing_kernel


@summing_kernel
def scale_rows(rows: Array, width: int, gains: Array, centre: bool, floor: float) -> Array:
    """Centre, if asked, and scale the first `width` columns in place; return each row's energy.

    A row whose root-mean-square is then no more than `floor` becomes zeros.
    """
    energies = np.empty(len(rows))
    for index in range(len(rows)):
        row, gain = rows[index], gains[index]
        total, energy = 0.0, 0.0
        if centre:
            for n in range(width):
                total += row[n]
        mean = total / width
        for n in range(width):
            value = (row[n] - mean) * gain
            row[n] = value
            energy += value * value
        energies[index] = energy
        if not energy > floor * floor * width:
            energies[index] = 0
            for n in range(width):
                row[n] = 0
    return energies


@summing_kernel
def direct_products(rows: Array, first: int, stop: int) -> Array:
    """The sum of ``x[n] x[n + lag]`` over each row x, for the lags from `first` up to `stop`."""
    products = np.empty((len(rows), stop - first))
    for index in range(len(rows)):
        row = rows[index]
        for lag in range(first, stop):
            later, total = row[lag:], 0.0
            for n in range(len(later)):
                total += row[n] * later[n]
            products[index, lag - first] = total
    return products


@summing_kernel
def add_squares(rows: Array, totals: Array) -> None:
    """Add the square of every row to `totals`."""
    for index in range(len(rows)):
        row = rows[index]
        for n in range(len(row)):
            totals[n] += row[n] * row[n]
