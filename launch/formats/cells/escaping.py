"""Text that a spreadsheet will keep, and not run as a formula, and the way back."""

import re

# Apostrophes already in front count too. Otherwise "=a" and "'=a" would share one cell.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")
# An .xlsx file spells a character that XML cannot hold like `_x000B_`.
_CODE = re.compile(r"_x([0-9A-Fa-f]{4})_")
NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def to_xlsx(text: str) -> str:
    """The text as an .xlsx file spells it."""
    plain = re.sub(r"_(?=x[0-9A-Fa-f]{4})", "_x005F_", text)
    return NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", plain)


def from_xlsx(cell: str) -> str:
    """The inverse of `to_xlsx`."""
    if "_x" not in cell:
        return cell
    text = _CODE.sub(lambda match: chr(int(match[1], 16)), cell)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def to_cell(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    """The inverse of `to_cell`."""
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
