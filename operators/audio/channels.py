"""From the channels of a recording to one: their mean, or the one that is asked for."""

from collections.abc import Iterator

import numpy as np

from operators.arrays import Array
from operators.errors import MirpyError

# Our choices.
STRIDE = 29  # one sample in so many is enough to compare energies
CANCELLED = 0.03  # the energy of the sum, over that of the channels apart: -15 dB
NOTICEABLE = 0.1  # of the energy of the recording


class Downmix:
    """Takes consecutive chunks ``(channels, samples)``, and notes where the channels cancel."""

    def __init__(self, name: str, rate: float, channels: int, channel: int | None) -> None:
        if channel is not None and channel >= channels:
            raise MirpyError(f"{name} has no channel {channel}. It has {channels}, counted from 0.")
        self.name, self.rate, self.channel = name, rate, channel
        self.seconds: dict[int, list[float]] = {}  # the energy of the channels, and of their sum

    def __call__(self, chunk: Array, position: int) -> Array:
        """One channel in float64, summed in one order whatever the layout or the length."""
        if len(chunk) == 1 or self.channel is not None:
            return chunk[min(self.channel or 0, len(chunk) - 1)].astype(float)
        with np.errstate(invalid="ignore", over="ignore"):  # such samples are refused by name later
            total = np.add(chunk[0], chunk[1], dtype=float)
            for channel in chunk[2:]:
                total += channel
            step = int(self.rate)
            for first in range(0, len(total), step):
                part = slice(first, first + step, STRIDE)
                energies = self.seconds.setdefault(round((position + first) / self.rate), [0, 0])
                energies[0] += float(np.vdot(chunk[:, part], chunk[:, part]))
                energies[1] += float(total[part] @ total[part])
            total /= len(chunk)
        return total

    def doubts(self) -> Iterator[str]:
        """A sentence for the user, once all has been read."""
        lost = {s: own for s, (own, summed) in self.seconds.items() if summed < CANCELLED * own}
        if sum(lost.values()) > NOTICEABLE * sum(own for own, _ in self.seconds.values()):
            yield (
                f"{self.name} has channels that cancel one another between {min(lost)} and "
                f"{max(lost) + 1} s, so their mean has lost most of the sound. "
                "channel=0 takes one alone."
            )
