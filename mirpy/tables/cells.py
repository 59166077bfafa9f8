"""What one cell says: a number, a name, or nothing."""

import math
import re
import unicodedata
from decimal import Decimal
from numbers import Real
from typing import Any

from mirpy.tables.spreadsheets import unprotect

# In lower case. Our choice: what R, pandas, SPSS, databases, Excel and people write.
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "missing"}
    | {"#null!", "\\n", ".", "-", "--", "–", "—", "?"}
)
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_NUMBER = r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[G '’]\d{3})+)(?:D\d*)?|D\d+)(?:e[+-]?\d+)?"
NUMBER = {
    mark: re.compile(_NUMBER.replace("G", group).replace("D", re.escape(mark)), re.IGNORECASE)
    for mark, group in (".,", ",.")
}
INFINITE = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)
# A point of a scale with its anchor. Words that hold a digit, as in "3 or 4", are none.
_POINT, _WORDS = r"([+-]?[0-9]{1,3})", r"[^\W\d_]\D*"
ANCHORED = re.compile(
    rf"{_POINT}\s*[-–—=:.)(\[]\s*{_WORDS}|{_WORDS}(?:[(\[]|[=:]\s*|\s[-–—]\s){_POINT}[)\]]?"
)
LOOSELY_ANCHORED = re.compile(rf"{_POINT}\s+{_WORDS}")


def is_blank(cell: Any) -> bool:
    """Whether nothing at all stands in the cell."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def as_text(cell: Any) -> str:
    """The cell as a name: trimmed, and without the ``.0`` that a whole number may have gained."""
    if isinstance(cell, str):
        text = cell.strip() if cell.isascii() else cell.translate(INVISIBLE).strip()
        # ="001" is how some programs make Excel keep leading zeros.
        return text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def as_name(cell: Any) -> str:
    """The cell as text, without the apostrophe of `protect`."""
    return unprotect(as_text(cell))


def readings(cell: Any) -> dict[str, float]:
    """The cell's number under each decimal mark that gives it one. NaN if it is missing.

    >>> readings("3,5"), readings("1,250"), readings("fast")
    ({',': 3.5}, {'.': 1250.0, ',': 1.25}, {})
    """
    if isinstance(cell, float | Real | Decimal) and not isinstance(cell, bool | int):
        return dict.fromkeys(NUMBER, float(cell))
    text = as_text(cell)
    if not text.isascii():  # digits of full width, fixed spaces and the typographic minus
        wide = "".join(c if c in "²³¹" else unicodedata.normalize("NFKC", c) for c in text)
        text = wide.replace("−", "-")
    if text.lower() in MISSING:
        return dict.fromkeys(NUMBER, math.nan)
    text = text.removeprefix("'")
    if INFINITE.fullmatch(text):
        return dict.fromkeys(NUMBER, float(text))
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, pattern in NUMBER.items()
        if pattern.fullmatch(text)
    }


def scale_point(cell: Any) -> str | None:
    """The number of an answer that also has its anchor's words.

    >>> [scale_point(cell) for cell in ("7 - Very clear", "Not at all (1)", "3 or 4")]
    ['7', '1', None]
    """
    text = as_text(cell).replace("−", "-")
    found = ANCHORED.fullmatch(text) or LOOSELY_ANCHORED.fullmatch(text)
    return found[found.lastindex or 0] if found else None


def is_number(cell: Any) -> bool:
    """Whether the cell holds a number, with or without an anchor."""
    return as_text(cell).lower() not in MISSING and bool(readings(cell) or scale_point(cell))
