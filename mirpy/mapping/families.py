"""Which kinds of path carry a model's weight, where single weights are too many to read."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from mirpy.flowcharts import paths
from operators.graph import Array


def families(predictors: Sequence[str], weights: Array) -> dict[str, Any]:
    """Each family's share of the squared weights and of the predictors, heaviest first.

    A family is all paths with one setting, such as ``descriptor=MIN``. For any other column,
    each part of its name between slashes is a family.
    """
    known = paths("all") if any("/" in name for name in predictors) else None
    settings = {path.name: path.settings for path in known.values()} if known else {}
    members = defaultdict(list)
    for column, name in enumerate(predictors):
        labels = [f"{switch}={label}" for switch, label in settings.get(name, {}).items()]
        for family in dict.fromkeys(labels or name.split("/")):
            members[family].append(column)
    with np.errstate(invalid="ignore"):  # without any weight, the shares are undefined
        shares = weights**2 / np.sum(weights**2)
    names = sorted(members, key=lambda family: -shares[members[family]].sum())
    return {
        "family": names,
        "weight": np.array([shares[members[family]].sum() for family in names]),
        "predictors": np.array([len(members[family]) / len(predictors) for family in names]),
    }
