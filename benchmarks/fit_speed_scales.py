"""The mean and the deviation of each speed feature over all the music clips. No label is used."""

import pandas as pd

import mirpy as mp
from benchmarks.common import all_clips, on_each, store


def main() -> None:
    features = pd.DataFrame(on_each(mp.speed_features, all_clips()))
    scales = {name: [round(x.mean(), 4), round(x.std(), 4)] for name, x in features.items()}
    store("speed_scales", "fit_speed_scales", {"clips": len(features), "scales": scales})


if __name__ == "__main__":
    main()
