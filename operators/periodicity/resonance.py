"""Weighting an autocorrelation by the tempi that listeners prefer."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import numpy as np

from operators.curves.channels import Sum
from operators.errors import MirpyError
from operators.graph import Array, Kind, Local, Node, Signal
from operators.periodicity.autocor import KEPT_AXES

PREFERRED_PERIOD = 0.5  # seconds; the peak of the ToiviainenSnyder curve, as in the toolbox
RESONANT_FREQUENCY, DAMPING = 2.193, 0.5  # Hz and Hz², of the vanNoorden curve; the toolbox's


class Resonance(Local):
    """An autocorrelation weighted by how readily listeners feel each period as a pulse.

    The weights are scaled so that the largest on the lag axis is 1.

    Parameters
    ----------
    curve
        ``"ToiviainenSnyder"`` is a parabola in the logarithm of the lag, which peaks at 120 BPM and
        is 0 beyond 30 and 480. ``"vanNoorden"``, also spelt ``"vonNoorden"``, is the response of a
        damped oscillator, with a much sharper peak near 130 BPM.
    """

    source: Node
    curve: Literal["ToiviainenSnyder", "vanNoorden", "vonNoorden"] = "ToiviainenSnyder"

    accepts = (Kind.AUTOCORRELATION,)
    remedy = "Take the Autocor of an envelope or an onset curve first."

    def check(self) -> None:
        if self.curve == "vonNoorden":
            self.settle(curve="vanNoorden")

    def summed(self) -> Node | None:
        return Resonance(Sum(self.source), self.curve)

    def apply(self, block: Signal) -> Signal:
        lags = block.lags
        # Only an axis that cannot change may be recognised by its identity.
        weigh = _weights.__wrapped__ if lags.flags.writeable else _weights
        weights = weigh(self.curve, _Same(id(lags), lags))
        return block.replace(block.values * (weights if block.clock is None else weights[:, None]))


@dataclass(frozen=True)
class _Same:
    """An array as a cache key, equal only to itself. Holding it keeps its id its own."""

    identity: int
    array: Array = field(compare=False)


@lru_cache(KEPT_AXES)
def _weights(curve: str, axis: _Same) -> Array:
    lags = axis.array
    if curve == "ToiviainenSnyder":
        weights = np.maximum(1 - np.log2(lags / PREFERRED_PERIOD) ** 2 / 4, 0)
    else:
        own, driving = RESONANT_FREQUENCY**2, lags**-2.0
        weights = ((own - driving) ** 2 + DAMPING * driving) ** -0.5 - (own**2 + driving**2) ** -0.5
    if weights.max() <= 0:
        raise MirpyError(
            f"The {curve} resonance is 0 at every tempo from {60 / lags[-1]:.3g} to "
            f"{60 / lags[0]:.3g} BPM. Widen the tempo range, or leave the resonance out."
        )
    return weights / weights.max()
