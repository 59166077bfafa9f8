"""The type of every array, for the kernels and the graph alike."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
