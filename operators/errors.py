"""The roots of every deliberate error and warning, and the wording they share."""

from collections.abc import Iterable

# What other libraries call our parameters.
ELSEWHERE = dict.fromkeys(("sr", "fs", "samplerate", "sample_rate", "sampling_rate"), "rate") | {
    "offset": "start",
    "y": "source",
    "stream": "track",
}


class MirpyError(Exception):
    """Input that mirpy cannot use. The message names the cause, and a remedy if there is one."""


class MirpyWarning(UserWarning):
    """Input that is legal but doubtful, such as silence. The result is still returned."""


def unknown(what: str, value: object, valid: Iterable[str], *, most: int = 60) -> MirpyError:
    """The error for a name that is not among `valid`: it suggests the nearest and lists them."""
    from difflib import get_close_matches

    names = {name.lower(): name for name in valid}
    word = str(value).lower()
    word = ELSEWHERE[word] if ELSEWHERE.get(word) in names else word
    nearest = get_close_matches(word, names, n=1, cutoff=0.5)
    hint = f" Did you mean {names[nearest[0]]!r}?" if nearest else ""
    listing = f" Valid: {', '.join(names.values())}." if 0 < len(names) <= most else ""
    return MirpyError(f"Unknown {what} {value!r}.{hint}{listing}")
