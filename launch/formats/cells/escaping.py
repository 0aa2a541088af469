"""Text that a spreadsheet will not run as a formula, and the way back."""

import re

# Apostrophes already in front count too. Otherwise "=a" and "'=a" would share one cell.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def to_cell(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    """The inverse of `to_cell`."""
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
