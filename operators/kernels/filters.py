"""A bank of recursive filters on one signal, several bands to an instruction."""

import numpy as np
from numpy.typing import NDArray

from operators.kernels.jit import summing_kernel

LANES = 8  # bands filtered side by side; our choice: one or two vector registers
SECTIONS = 4
# A state this small becomes 0 (our choice: 600 dB down). Left to decay in digital silence, it would
# end among the denormal numbers, on which arithmetic is many times slower.
TINY = 1e-30
RUN = 128  # samples between looks for such states; our choice

# Where a lane finds its numbers within a section. Coefficients, state and result share one array,
# at fixed distances: the compiler vectorises only if it can tell that they do not overlap.
B0, B1, B2, A1, A2, Z1, Z2, RESULT, SECTION = range(0, 9 * LANES, LANES)
GROUP = SECTIONS * SECTION


def at_rest(sections: NDArray[np.float64]) -> NDArray[np.float64]:
    """The working array of `filter_bands`, for ``(bands, SECTIONS, 6)`` in scipy's form."""
    groups = -(-len(sections) // LANES)
    work = np.zeros((groups * LANES, SECTIONS, SECTION // LANES))
    work[: len(sections), :, :5] = sections[..., [0, 1, 2, 4, 5]]
    return work.reshape(groups, LANES, -1).swapaxes(1, 2).reshape(groups, GROUP).copy()


@summing_kernel
def filter_bands(
    samples: NDArray[np.float64], work: NDArray[np.float64], out: NDArray[np.floating]
) -> None:
    """Filter `samples` into `out` ``(time, len(work) * LANES)``, and update the state in `work`."""
    for first in range(0, len(samples), RUN):
        for time in range(first, min(first + RUN, len(samples))):
            sample = samples[time]
            for group in range(len(work)):
                for lane in range(LANES):
                    x = sample
                    for section in range(SECTIONS):
                        at = section * SECTION + lane
                        y = work[group, at + B0] * x + work[group, at + Z1]
                        z1 = work[group, at + B1] * x + work[group, at + Z2]
                        work[group, at + Z1] = z1 - work[group, at + A1] * y
                        work[group, at + Z2] = work[group, at + B2] * x - work[group, at + A2] * y
                        x = y
                    work[group, RESULT + lane] = x
                for lane in range(LANES):
                    out[time, np.uint64(group * LANES + lane)] = work[group, RESULT + lane]
        for group in range(len(work)):
            for section in range(SECTIONS):
                for at in range(section * SECTION, section * SECTION + LANES):
                    # Both at once: clearing one alone could keep a sharp filter ringing for ever.
                    if abs(work[group, at + Z1]) + abs(work[group, at + Z2]) < TINY:
                        work[group, at + Z1] = work[group, at + Z2] = 0.0
