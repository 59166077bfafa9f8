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
    | {"\\n", ".", "-", "--", "–", "—", "?"}
)
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_NUMBER = r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[G '’]\d{3})+)(?:D\d*)?|D\d+)(?:e[+-]?\d+)?"
NUMBER = {
    mark: re.compile(_NUMBER.replace("G", group).replace("D", re.escape(mark)), re.IGNORECASE)
    for mark, group in (".,", ",.")
}
INFINITE = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)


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
