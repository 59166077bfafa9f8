"""One small listening test, and the shapes in which programs save it."""

import numpy as np
import pandas as pd


def panel(clips=12, people=5, seed=0):
    """Ratings from 1 to 7, with a row a clip and a column a person, and the clips' true values."""
    rng = np.random.default_rng(seed)
    truth = rng.permutation(np.linspace(1, 7, clips))
    return (truth[:, None] + rng.normal(0, 0.6, (clips, people))).round().clip(1, 7).astype(
        int
    ), truth


VALUES, TRUTH = panel()
MEANS = VALUES.mean(axis=1)
CLIPS = [f"clip{n:02}" for n in range(1, 13)]
NUMBERS = list(range(1, 13))
PEOPLE = ["Ann", "Bo", "Cy", "Di", "Ed"]


def wide(clips=CLIPS, raters=("r1", "r2", "r3", "r4", "r5"), header="clip"):
    return pd.DataFrame({header: clips} | dict(zip(raters, VALUES.T, strict=True)))


def long(clips=CLIPS, people=PEOPLE, header=("clip", "participant", "rating")):
    rows = [
        (clip, who, VALUES[c, p]) for p, who in enumerate(people) for c, clip in enumerate(clips)
    ]
    return pd.DataFrame(rows, columns=list(header))


def across(titles=CLIPS, **about):
    return pd.DataFrame(about | dict(zip(titles, VALUES, strict=True)))


def predictors(clips=CLIPS):
    return pd.DataFrame({"file": [f"stim/{clip}.wav" for clip in clips], "x": TRUTH})
