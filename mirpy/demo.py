"""A few synthesised clips with contrasting rhythm, to try mirpy without any audio at hand."""

import numpy as np

from mirpy.synthesis import loop, tune
from operators.audio.source import Audio

RATE = 22050  # Hz


def clips() -> dict[str, Audio]:
    """The clips by name, from the clearest pulse to none."""
    random = np.random.default_rng(2008)
    signals = {
        "fast drums": loop(150, rate=RATE),
        "slow drums": loop(72, "k . s .", rate=RATE),
        "sloppy drums": loop(110, jitter=0.04, rate=RATE),
        "free melody": tune(random.uniform(0.4, 1.6, 16), rate=RATE),
        "noise": 0.1 * random.standard_normal(10 * RATE),
    }
    return {name: Audio(samples, RATE) for name, samples in signals.items()}
