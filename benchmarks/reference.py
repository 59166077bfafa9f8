"""Every value that MIRtoolbox 1.8.1 gave on the reference recordings, against mirpy's."""

import csv
import json
import sys
import warnings

import numpy as np

import mirpy as mp
from benchmarks.common import shared

FRAMED = {"": ("Frame",), "_3s": ("Frame", 3, 0.1)}
FRAMED_TOLERANCE = 1e-4


def scalar_misses() -> int:
    with shared("mirtoolbox", "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    misses = 0
    for row in rows:
        path = shared("mirtoolbox", "audio", row["file"])
        value = getattr(mp, row["function"])(path, *json.loads(row["arguments"]))
        if not np.isclose(value, float(row["value"]), 0, float(row["tolerance"]), equal_nan=True):
            print("MISS {function} {file} {arguments}: {0}, not {value}".format(value, **row))
            misses += 1
    print(f"{len(rows) - misses} of {len(rows)} single values match")
    return misses


def framed_misses() -> int:
    reference = np.load(shared("mirtoolbox", "framed.npz"))
    errors = [
        np.abs(
            mp.pulseclarity(shared("mirtoolbox", "audio", f"{name}.wav"), *options).values
            - reference[name + suffix]
        ).max()
        for name in ("ragtime", "movie1")
        for suffix, options in FRAMED.items()
    ]
    print(f"{len(errors)} framed curves: largest error {max(errors):.1e}")
    return sum(not error <= FRAMED_TOLERANCE for error in errors)


def main() -> int:
    warnings.simplefilter("ignore", mp.MirpyWarning)
    return int(scalar_misses() + framed_misses() > 0)


if __name__ == "__main__":
    sys.exit(main())
