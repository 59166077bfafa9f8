"""The haemodynamic response: a gamma density for the peak, less another for the undershoot."""

from typing import Literal, NamedTuple

import numpy as np

from operators.graph import Array

Response = Literal["spm", "glover"]

LENGTH = 32.0  # seconds; SPM's


class Shape(NamedTuple):
    """The means of the two densities and their scale in seconds, and the undershoot's weight."""

    peak: float
    undershoot: float
    dispersion: float
    ratio: float


SHAPES = {
    "spm": Shape(6.0, 16.0, 1.0, 1 / 6),  # SPM's canonical response
    "glover": Shape(6.0, 12.0, 0.9, 0.48),  # nilearn's form of Glover's
}


def response(name: Response, step: float) -> Array:
    """Sampled every `step` seconds from 0. It sums to 1, so a steady feature keeps its value."""
    from scipy.stats import gamma

    shape, times = SHAPES[name], np.arange(0, LENGTH, step)
    peak, undershoot = (
        gamma.pdf(times, mean / shape.dispersion, scale=shape.dispersion)
        for mean in (shape.peak, shape.undershoot)
    )
    values = peak - shape.ratio * undershoot
    return values / values.sum()
