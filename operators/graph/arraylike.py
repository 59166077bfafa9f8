"""What lets a result stand in for its values. All that is computed from it is a plain array."""

import operator
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from operators.arrays import Array
from operators.errors import MirpyError

if TYPE_CHECKING:
    from operators.graph.clock import Clock

SAME_TIME = 1e-6  # seconds; under a sample at any rate


def _method(name: str) -> Callable[..., Any]:
    def method(self: "ArrayLike", *args: Any, **kwargs: Any) -> Any:
        return getattr(self.values, name)(*args, **kwargs)

    method.__name__, method.__doc__ = name, f"numpy's ``{name}`` of the values."
    return method


def _binary(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda self, other: function(self.values, self._aligned(other))


def _both(function: Callable[[Any, Any], Any]) -> tuple[Callable[[Any, Any], Any], ...]:
    return _binary(function), _binary(lambda own, other: function(other, own))


class ArrayLike:
    """Length, indexing, arithmetic and the usual methods of an array, for `Signal`.

    As in release 0.1.0, a result is always true, can be the key of a dict, and equals no other
    result than itself. numpy's functions reach the values through ``__array__``.
    """

    if TYPE_CHECKING:
        clock: Clock | None

        @property
        def values(self) -> Array: ...
        @property
        def times(self) -> Array: ...
        @property
        def shape(self) -> tuple[int, ...]: ...

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return self.values.size

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype

    @property
    def T(self) -> Array:
        """The values with time first, as most statistics want them."""
        return self.values.T

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("A single value has no length. Use float() to get its number.")
        return self.shape[0]

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> Any:
        return self.values == other if _is_numeric(other) else NotImplemented

    def __ne__(self, other: object) -> Any:
        return self.values != other if _is_numeric(other) else NotImplemented

    __hash__ = object.__hash__

    def __format__(self, spec: str) -> str:
        return format(self.values, spec) if spec else str(self)

    def _aligned(self, other: Any) -> Any:
        if not isinstance(other, ArrayLike):
            return other
        if self.clock is not None and other.clock is not None:
            own, theirs = self.times, other.times
            if own.shape != theirs.shape or (np.abs(own - theirs) > SAME_TIME).any():
                raise MirpyError(
                    f"{self!r} and {other!r} are not at the same times. Put them on one grid "
                    "first, with on_grid."
                )
        return other.values

    __add__, __radd__ = _both(operator.add)
    __sub__, __rsub__ = _both(operator.sub)
    __mul__, __rmul__ = _both(operator.mul)
    __truediv__, __rtruediv__ = _both(operator.truediv)
    __floordiv__, __rfloordiv__ = _both(operator.floordiv)
    __mod__, __rmod__ = _both(operator.mod)
    __pow__, __rpow__ = _both(operator.pow)
    __matmul__, __rmatmul__ = _both(operator.matmul)
    __lt__, __le__ = _binary(operator.lt), _binary(operator.le)
    __gt__, __ge__ = _binary(operator.gt), _binary(operator.ge)
    __neg__, __pos__, __abs__ = map(_method, ("__neg__", "__pos__", "__abs__"))

    mean, std, var, sum, cumsum = map(_method, ("mean", "std", "var", "sum", "cumsum"))
    min, max, argmin, argmax = map(_method, ("min", "max", "argmin", "argmax"))
    any, all, round, clip, copy = map(_method, ("any", "all", "round", "clip", "copy"))
    astype, tolist, item = map(_method, ("astype", "tolist", "item"))
    reshape, ravel, flatten, squeeze = map(_method, ("reshape", "ravel", "flatten", "squeeze"))


def _is_numeric(value: object) -> bool:
    return isinstance(value, int | float | complex | np.generic | np.ndarray | list)
