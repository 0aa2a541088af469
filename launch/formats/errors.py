"""How readers word what is wrong: they give the place, and `naming` adds the file."""

import shlex
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

from swarmshop.solver.errors import InputError, InputWarning

CUT_SHORT = "The file seems cut short."
UNCALCULATED = "#FORMULA NEVER CALCULATED"  # stands in for the value of such a cell


class Uncalculated(str):
    """Equal to UNCALCULATED, and knows its cell, such as `C3`."""

    reference: str

    def __new__(cls, reference: str) -> "Uncalculated":
        cell = super().__new__(cls, UNCALCULATED)
        cell.reference = reference
        return cell


class PlacedError(InputError):
    """An error that starts with its place in the file, such as `line 4`."""


def at(place: str | int, message: str) -> PlacedError:
    """An error at a place. A number stands for that line."""
    return PlacedError(f"{f'line {place}' if isinstance(place, int) else place}: {message}")


def bad_cell(place: str, what: str, cell: str, problem: InputError | str) -> PlacedError:
    """The problem continues a sentence that begins with the cell."""
    return at(place, f"the {what} {quoted(cell)} {problem}" if cell else f"the {what} is missing.")


def rivals(headings: Iterable[str], role: str) -> str:
    return f"each of the columns {listed(headings)} could be the {role}. Rename all but one"


def check_calculated(cells: Sequence[str], places: Callable[[int], str], what: str) -> None:
    if UNCALCULATED in cells:
        cell = cells[index := cells.index(UNCALCULATED)]
        raise at(
            places(index) + (f", cell {cell.reference}" if isinstance(cell, Uncalculated) else ""),
            f"the {what} is a formula that was never calculated. "
            "Open the workbook in a spreadsheet program, recalculate it (Ctrl+Alt+F9 in Excel, "
            "Ctrl+Shift+F9 in LibreOffice) and save it.",
        )


@contextmanager
def naming(file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise named(file, error) from None


def named(file: str, error: InputError) -> InputError:
    joint = "," if isinstance(error, PlacedError) else ":"
    return InputError(f"{printable(file)}{joint} {error}")


def warn(message: str) -> None:
    """The warning points at the line of the user's program that called swarmshop."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "swarmshop":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def nearest(name: str, choices: Sequence[str]) -> str:
    """` Did you mean 'Lathe'?`, if any is near."""
    near = get_close_matches(name[:100], choices[:5000], n=1)
    return f" Did you mean {quoted(near[0])}?" if near else ""


def quoted(text: str) -> str:
    """The user's text, short and harmless to a terminal."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listed(texts: Iterable[str], most: int = 6) -> str:
    items = list(texts)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(quoted, items[:most])) + more


def listed_in_full(texts: Iterable[str]) -> str:
    return ", ".join(map(quoted, texts))


def flag(name: str, value: str) -> str:
    """A flag as it would be typed: `--ignore 'Due date'`."""
    return f"--{name} {printable(shlex.quote(value[:200]))}"


def printable(text: str) -> str:
    return text if text.isprintable() else repr(text)
