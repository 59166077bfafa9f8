"""Keeping text from being run as a formula when a table is opened in a spreadsheet."""

import re

FORMULA = re.compile(r"'*[=+\-@\t\r]")


def protect(text: str) -> str:
    """Text as it must stand in a CSV file, so that a spreadsheet does not run it as a formula.

    >>> protect("=cmd.wav"), protect("waltz.wav")
    ("'=cmd.wav", 'waltz.wav')
    """
    return f"'{text}" if FORMULA.match(text) else text


def unprotect(text: str) -> str:
    """The inverse of `protect`."""
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
