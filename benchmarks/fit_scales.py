"""The mean and the deviation of the papers' predictors over the music clips. No label is used."""

from pathlib import Path

import pandas as pd

import mirpy as mp
from benchmarks.common import all_clips, measure, on_each, store
from mirpy.clarity.models import paper_terms


def clarity_terms(path: Path) -> dict[str, float]:
    return measure(paper_terms(mp.Audio(path), mp.pulseclarity.node))


def main() -> None:
    for name, predictors in {
        "speed_scales": mp.speed_features,
        "clarity_scales": clarity_terms,
    }.items():
        values = pd.DataFrame(on_each(predictors, all_clips()))
        scales = {term: [round(x.mean(), 5), round(x.std(), 5)] for term, x in values.items()}
        store(name, "fit_scales", {"clips": len(values), "scales": scales})


if __name__ == "__main__":
    main()
