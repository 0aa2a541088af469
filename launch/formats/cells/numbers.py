"""Numbers as people and spreadsheets write them: `1.5`, `1,5`, `1 234,5`, `1e3`, `90 min`."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from unicodedata import normalize

from swarmshop.formats.errors import bad_cell, check_calculated
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.ticks import Time, exact

# Where the cell with a given index is, such as "line 4".
Places = Callable[[int], str]

UNITS = {
    spelling: unit
    for unit, spellings in {
        "milliseconds": "ms",
        "seconds": "s sec secs second sek sekunden",
        "minutes": "m min mins minute minuten minutos",
        "hours": "h hr hrs hour std stunde stunden horas heures",
        "days": "d day tage",
        "weeks": "week wk wks",
    }.items()
    for spelling in [unit, *spellings.split()]
}
_FORMS = {  # by decimal mark
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?[0-9])([0-9]*|[1-9][0-9]{{0,2}}([{other} '\u2019][0-9]{{3}})+)"
        rf"([{mark}][0-9]*)?(e[+-]?[0-9]{{1,3}})?"
    )
    for mark, other in [(".", ","), (",", ".")]
}
_EACH = re.compile(r" ?(/ ?|per )(pc|pcs|piece|part|unit|ea|stk)\b| each\b")
_LONGEST = 100


class Stored(str):
    """A number that a workbook or JSON holds as a number, so that its point is a decimal point."""

    __slots__ = ()


class Labelled(str):
    """A stored number that its format shows with words. As a name, it is what is shown."""

    number: str
    unit: str | None  # of time
    has_other_unit: bool  # such as `pcs/h`, which rules it out as a time

    def __new__(cls, before: str, number: str, after: str, padding: int) -> "Labelled":
        cell = super().__new__(cls, f"{before}{number.zfill(padding)}{after}".strip())
        word = _EACH.sub("", _tidy(after)).strip(" .()[]")
        # In front of a number, a single letter is part of a name.
        leading = _tidy(before).strip(" .:") if len(before) > 1 else ""
        cell.number, cell.unit = number, UNITS.get(word or leading)
        cell.has_other_unit = cell.unit is None and any(map(str.isalpha, word))
        return cell


def is_number(cell: str) -> bool:
    return (cell.isascii() and cell.isdigit()) or bool(_marks(_tidy(cell)))


def unit_of(cell: str) -> str | None:
    """The unit behind a number, as in `90 min`."""
    return split_unit(cell)[1]


def read_numbers(
    cells: Sequence[str], places: Places, what: str, *, mark: str = ".", signed: bool = False
) -> list[Time]:
    """A column of numbers, in one notation and one unit.

    `1,250` may be 1250 or 1.25. The other cells settle it, or else `mark`, the decimal mark that
    goes with the file's separator. If neither does, it is refused.
    """
    check_calculated(cells, places, what)
    distinct = dict.fromkeys(cells)
    values: dict[str, Time] = {}
    written: dict[str, tuple[str, str | None]] = {}
    for cell in distinct:
        if cell.isascii() and cell.isdigit() and len(cell) < 18:
            values[cell] = int(cell)
        elif isinstance(cell, Labelled):
            written[cell] = (cell.number, cell.unit)
        else:
            written[cell] = split_unit(cell)
    stored = {cell for cell in written if isinstance(cell, Stored | Labelled)}
    readings = [_marks(text) for cell, (text, _) in written.items() if cell not in stored]
    proven = {marks for marks in readings if len(marks) == 1}
    first_unit = next((unit for _, unit in written.values() if unit), None)
    for cell, (text, unit) in written.items():
        try:
            if unit not in (None, first_unit):
                raise InputError(f"is in {unit}, but others are in {first_unit}. Use one unit.")
            values[cell] = _value(text, "." if cell in stored else _mark(text, proven, mark))
            if values[cell] < 0 and not signed:
                raise InputError("is negative.")
        except InputError as error:
            raise bad_cell(places(cells.index(cell)), what, cell, error) from None
    return [values[cell] for cell in cells]


def _tidy(cell: str) -> str:
    return normalize("NFKC", cell[: _LONGEST + 1]).replace("\u2212", "-").lower().strip()


def split_unit(cell: str) -> tuple[str, str | None]:
    text = _tidy(cell)
    match = re.fullmatch(r"(.*[0-9]) ?([a-z]+)\.?", text)
    return (match[1], UNITS[match[2]]) if match and match[2] in UNITS else (text, None)


def _marks(text: str) -> str:
    """The decimal marks under which the text is a number, leaving out those it does not need."""
    if len(text) > _LONGEST:
        return ""
    return "".join(mark for mark, form in _FORMS.items() if form.fullmatch(text))


def _mark(text: str, proven: set[str], usual: str) -> str:
    marks = _marks(text)
    if not marks:
        raise InputError("is not a number.")
    if len(marks) == 1 or not set(text) & set(".,"):
        return marks[0]
    if len(proven) == 1:
        return next(iter(proven))
    if usual in text:
        return usual
    whole = re.sub("[.,]", "", text)
    raise InputError(f"may have decimals or thousands. Write {text}0 or {whole}.")


def _value(text: str, mark: str) -> Time:
    if not _marks(text):
        raise InputError("is not a number.")
    return exact(Decimal(re.sub(rf"[^0-9e+\-{mark}]", "", text).replace(mark, ".")))
