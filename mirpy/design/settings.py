"""The settings of a table of regressors, checked before any audio is read."""

import math
from dataclasses import dataclass
from typing import Annotated, get_type_hints

from mirpy.design.filling import Fill
from mirpy.design.response import Response
from mirpy.design.sampling import TINY, Rows
from operators.audio.flaws import DEPTH
from operators.errors import MirpyError
from operators.graph import Count, Positive
from operators.graph.parameters import conform, within
from operators.limits import MAX_DURATION, MAX_GRID

LONGEST_INTERVAL = 100.0  # seconds; our choice: beyond it, milliseconds were meant


@dataclass
class Design:
    """The keywords of `regressors`."""

    interval: Positive | None
    rate: Positive | None
    volumes: Count | None
    onset: Annotated[float, within(-MAX_DURATION, MAX_DURATION)]
    slice_time_ref: Annotated[float, within(0, 1)]
    hrf: Response | None
    high_pass: Positive | None
    standardize: bool
    fill: Fill
    gate: Positive | bool

    def __post_init__(self) -> None:
        for name, annotation in get_type_hints(Design, include_extras=True).items():
            setattr(self, name, conform(name, getattr(self, name), annotation))
        if (self.interval is None) == (self.rate is None):
            raise MirpyError("Give either interval= in seconds, or rate= in Hz, and not both.")
        if self.step > LONGEST_INTERVAL:
            raise MirpyError(
                f"The rows would be {self.step:g} s apart. Give interval= in seconds, not in "
                "milliseconds, or rate= in Hz."
            )
        if self.high_pass and self.high_pass * self.step >= 0.5:
            raise MirpyError(
                f"A high-pass at {self.high_pass:g} Hz would leave nothing of rows that are "
                f"{self.step:g} s apart. Give it in Hz: a period of 128 s is 0.0078 Hz."
            )
        if self.fill == "nan" and (self.hrf or self.high_pass):
            raise MirpyError(
                "A response or a high-pass needs a value at every moment, so it cannot go with "
                "the fill 'nan'. Leave one of them out."
            )

    @property
    def step(self) -> float:
        """Seconds between rows."""
        return self.interval or 1 / (self.rate or 1)

    @property
    def start(self) -> float:
        """The time of the first row in the run."""
        return self.slice_time_ref * self.step

    @property
    def depth(self) -> float | None:
        """How many dB below the music a rest lies."""
        return DEPTH if self.gate is True else self.gate or None

    def rows(self, duration: float) -> Rows:
        """The rows for a stimulus of this length: every volume that starts before its end."""
        end = self.onset + duration
        count = self.volumes or math.ceil(min((end - TINY) / self.step, MAX_GRID + 1))
        if end <= TINY or self.onset >= count * self.step:
            run = f"lasts {count * self.step:g} s" if self.volumes else "starts at 0"
            raise MirpyError(
                f"The stimulus plays from {self.onset:g} to {end:g} s, outside the run, which "
                f"{run}. Give onset= in seconds from the first row."
            )
        if count > MAX_GRID or count * self.step > 2 * MAX_DURATION:
            raise MirpyError(
                f"A run may have {MAX_GRID:,} rows and last {2 * MAX_DURATION // 3600} hours. "
                "Ask for fewer rows."
            )
        return Rows(self.start - self.onset, self.step, count, duration, self.hrf)
