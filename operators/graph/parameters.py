"""Checking a value against its type annotation, and giving it one canonical form.

Identity is structural, so ``"klapuri"`` and ``"Klapuri"``, or ``1`` and ``1.0``, must become the
same parameter.
"""

import math
import pickle
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from types import FunctionType, NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import numpy as np
import xxhash

from operators.errors import MirpyError, unknown


@dataclass(frozen=True)
class Rule:
    """A condition on a number, for use in `typing.Annotated`."""

    wording: str
    holds: Callable[[float], bool]


def within(low: float, high: float) -> Rule:
    """From `low` to `high`, both included."""
    return Rule(f"from {low:g} to {high:g}", lambda x: low <= x <= high)


# Our choice: no real setting is near these ends, and beyond them float32 overflows.
Positive = Annotated[float, Rule("above 0", lambda x: x > 0), within(1e-12, 1e12)]
NonNegative = Annotated[float, Rule("0 or more", lambda x: x >= 0), within(0, 1e12)]
Exponent = Annotated[float, within(0.1, 8)]
Whole = Annotated[int, Rule("0 or more", lambda x: x >= 0)]
Fraction = Annotated[float, within(0, 1)]
Count = Annotated[int, Rule("1 or more", lambda x: x >= 1)]


def conform(name: str, value: Any, annotation: Any) -> Any:
    """`value` in the canonical form of `annotation`, or a `MirpyError` that speaks of `name`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if isinstance(value, np.ndarray) and not value.ndim and annotation not in (Any, np.ndarray):
        value = value.item()
    if origin is Annotated:
        return _ruled(name, conform(name, value, arguments[0]), arguments[1:])
    if origin is Literal:
        return _choice(name, value, arguments)
    if origin in (Union, UnionType):
        return _either(name, value, arguments)
    if origin is tuple and isinstance(value, tuple | list | np.ndarray):
        kinds = arguments[:1] * len(value) if arguments[-1] is ... else arguments
        if len(kinds) != len(value):
            raise MirpyError(f"{name} must have {len(kinds)} items, not {len(value)}.")
        return tuple(conform(name, item, kind) for item, kind in zip(value, kinds, strict=True))
    if annotation in (int, float):
        return _number(name, value, annotation)
    if annotation is bool and isinstance(value, np.bool_ | Integral) and value in (0, 1):
        return bool(value)
    if annotation is Any or isinstance(value, origin or annotation):
        return value
    wanted = "True or False" if annotation is bool else f"a {(origin or annotation).__name__}"
    raise MirpyError(f"{name} must be {wanted}, not {_shown(value)}.")


def fingerprint(value: Any) -> str:
    """Text that two parameters share only if they are the same. `repr` leaves too much out."""
    if type(value) in (str, int, float, bool, NoneType):
        return repr(value)
    if isinstance(value, dict | tuple | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return f"({', '.join(f'{key!r}: {fingerprint(item)}' for key, item in items)})"
    if not isinstance(value, FunctionType | type):  # these pickle by name, and can be redefined
        with suppress(pickle.PicklingError, TypeError, AttributeError):
            return xxhash.xxh3_128_hexdigest(pickle.dumps(value))
    _immortal[id(value)] = value  # so that no later object is given the same address
    return f"<{id(value)}>"


_immortal: dict[int, Any] = {}


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"a {type(value).__name__}"


def _ruled(name: str, value: Any, marks: tuple[Any, ...]) -> Any:
    for rule in marks:
        if isinstance(rule, Rule) and value is not None and not rule.holds(value):
            raise MirpyError(f"{name} must be {rule.wording}, not {value!r}.")
    return value


def _number(name: str, value: Any, kind: type) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and abs(value) > 2**63 else float(value)
        if math.isfinite(number) and (kind is float or number.is_integer()):
            return kind(number + 0.0)  # adding zero turns -0.0 into 0.0
    wanted = "a finite number" if kind is float else "a whole number"
    raise MirpyError(f"{name} must be {wanted}, not {_shown(value)}.")


def _choice(name: str, value: Any, choices: tuple[Any, ...]) -> Any:
    for choice in choices:
        if isinstance(choice, str):
            if isinstance(value, str) and value.lower() == choice.lower():
                return choice
        elif (
            isinstance(value, Real)
            and isinstance(value, bool) == isinstance(choice, bool)
            and value == choice
        ):
            return choice
    raise unknown(name, value, map(str, choices))


def _either(name: str, value: Any, members: tuple[Any, ...]) -> Any:
    if value is None and NoneType in members:
        return None
    errors = []
    for member in members:
        try:
            if member is not NoneType:
                return conform(name, value, member)
        except MirpyError as error:
            errors.append(error)
    raise errors[0]
