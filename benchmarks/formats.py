"""Open every file of the format collection, and check its rate, channels and length.

Run as ``python -m benchmarks.formats``. Exits with 1 if any file fails.
"""

import csv
import sys

import numpy as np

from benchmarks.common import shared
from operators.audio.decoding import open_recording
from operators.errors import MirpyError

# Decoders differ in how much of a lossy codec's padding they keep. Other files must be exact.
LOSSY = (".mp3", ".aac", ".m4a", ".mp4", ".ac3", ".ogg", ".opus", "mpeglayer3.wav")
PADDING = 2 * 1152  # samples: two MP3 frames


def check(row: dict[str, str]) -> tuple[bool, int | None, str]:
    """Whether a file passes, the samples it has beyond the table's, and any remarks."""
    try:
        with open_recording(shared("data", row["file"])) as recording:
            whole = np.concatenate(list(recording.blocks(2**16)))
            third = len(whole) // 3
            excerpt = np.concatenate(list(recording.blocks(1000, third, third)))
    except MirpyError as error:
        return False, None, str(error)
    surplus = len(whole) - int(row["samples"])
    padded = row["file"].endswith(LOSSY) and "alac" not in row["file"]
    checks = {
        "rate": recording.rate == int(row["rate"]),
        "channels": recording.channels == int(row["channels"]),
        "length": abs(surplus) <= PADDING * padded,
        "excerpt": np.array_equal(excerpt, whole[third : 2 * third]),
    }
    faults = [f"Wrong {name}." for name, passed in checks.items() if not passed]
    return not faults, surplus, " ".join(faults + recording.notes)


def main() -> int:
    with shared("data", "formats.csv").open() as table:
        results = {row["file"]: check(row) for row in csv.DictReader(table)}
    for file, (passed, surplus, remarks) in results.items():
        length = f"{surplus:+d} samples" if surplus else ""
        print(f"{'ok' if passed else 'FAIL':4} {file:58} {length} {remarks}".rstrip())
    good = sum(passed for passed, _, _ in results.values())
    exact = sum(surplus == 0 for _, surplus, _ in results.values())
    print(f"{good} of {len(results)} files pass; {exact} have exactly the listed length.")
    return int(good < len(results))


if __name__ == "__main__":
    sys.exit(main())
