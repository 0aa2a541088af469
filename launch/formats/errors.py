"""How readers word what is wrong: they give the place, and `naming` adds the file."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from swarmshop.solver.errors import InputError, InputWarning

CUT_SHORT = "The file seems cut short."
UNCALCULATED = "#FORMULA NEVER CALCULATED"  # stands in for the value of such a cell
FLEXIBLE = (
    "A choice of machines (a flexible job shop) is not modelled. Keep one for each operation."
)


class PlacedError(InputError):
    """An error that starts with its place in the file, such as `line 4`."""


def at(place: str | int, message: str) -> PlacedError:
    """An error at a place. A number stands for that line."""
    return PlacedError(f"{f'line {place}' if isinstance(place, int) else place}: {message}")


def check_calculated(cells: Sequence[str], places: Callable[[int], str], what: str) -> None:
    if UNCALCULATED in cells:
        raise at(
            places(cells.index(UNCALCULATED)),
            f"the {what} is a formula that was never calculated. "
            "Open the workbook in a spreadsheet program and save it.",
        )


@contextmanager
def naming(file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        joint = "," if isinstance(error, PlacedError) else ":"
        raise InputError(f"{printable(file)}{joint} {error}") from None


def warn(file: str, notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(f"{printable(file)}: {note}", InputWarning, stacklevel=3)


def quoted(text: str) -> str:
    """The user's text, short and harmless to a terminal."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listed(texts: Iterable[str]) -> str:
    items = list(texts)
    more = f" and {len(items) - 6} more" if len(items) > 6 else ""
    return ", ".join(map(quoted, items[:6])) + more


def printable(text: str) -> str:
    return text if text.isprintable() else repr(text)
