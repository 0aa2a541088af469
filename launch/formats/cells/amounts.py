"""Lengths of time: `90`, `1,5 h`, `1h 30m`, `1:30`, `PT90M`."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from swarmshop.formats.cells.numbers import (
    UNITS,
    Labelled,
    Places,
    Stored,
    read_numbers,
    split_unit,
)
from swarmshop.solver.model.timescale import SECONDS

Number = int | Fraction

_CLOCK = re.compile(
    r"(?:(\d{1,9}) ?(?:days?|d),? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?h)?"
)
_PART = re.compile(r"(\d{1,9}(?:[.,]\d{1,2})?) ?([a-z]+)\.?(?:,? and |, | )?")
_ISO = re.compile(r"p(?:(\d+d)?t([\dhms.]+)|(\d+[dw]))")
_ROUNDED = 12  # so many decimal places are a spreadsheet's way to write a third


class Amount(NamedTuple):
    value: Number
    unit: str | None = None
    is_clock: bool = False  # written like 1:30

    def inside(self, unit: str) -> Number:
        assert self.unit is not None
        if unit == self.unit:
            return self.value
        return simplest(self.value * SECONDS[self.unit] / SECONDS[unit])


def read_amounts(
    cells: Sequence[str], places: Places, what: str, *, mark: str = ".", signed: bool = False
) -> list[Amount]:
    """A column in one notation, in which each cell may have a unit of its own."""
    found: dict[str, Amount] = {}
    plain: dict[str, tuple[str, str | None]] = {}
    for cell in dict.fromkeys(cells):
        if type(cell) is Stored or cell.isdecimal():
            plain[cell] = (cell, None)
        elif type(cell) is Labelled:
            plain[cell] = (str(cell), None) if cell.has_other_unit else (cell.number, cell.unit)
        elif amount := _in_parts(cell):
            found[cell] = amount
        else:
            number, unit = split_unit(cell)
            plain[cell] = (number, unit) if unit else (cell, None)
    texts, written = [text for text, _ in plain.values()], list(plain)
    numbers = read_numbers(
        texts, lambda index: places(cells.index(written[index])), what, mark=mark, signed=signed
    )
    for (cell, (_, unit)), value in zip(plain.items(), numbers, strict=True):
        found[cell] = Amount(fraction_of(value), unit)
    return [found[cell] for cell in cells]


def is_amount(cell: str) -> bool:
    return bool(_in_parts(cell) or split_unit(cell)[1] or (type(cell) is Labelled and cell.unit))


def fraction_of(number: int | Decimal) -> Number:
    """Exact, except that 0.333333333333333 is a third."""
    if isinstance(number, int):
        return number
    value = Fraction(number)
    if -int(number.as_tuple().exponent) >= _ROUNDED:
        near = value.limit_denominator(86_400)
        if abs(near - value) * 10**_ROUNDED < min(abs(value) * 100, 1):
            return simplest(near)
    return value


def simplest(number: Number) -> Number:
    """Whole numbers are far quicker as ints."""
    return number.numerator if number.denominator == 1 else number


def _in_parts(cell: str) -> Amount | None:
    text = " ".join(cell[:100].lower().split())
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (_number(part or "0") for part in clock.groups())
        minutes += 60 * (hours + 24 * days)
        if seconds:
            return Amount(simplest(60 * minutes + seconds), "seconds", is_clock=True)
        return Amount(minutes, "minutes", is_clock=True)
    if iso := _ISO.fullmatch(text):
        text = "".join(filter(None, iso.groups())).replace("w", "weeks")
    text = re.sub(r"^(\d+ ?h ?[0-5]\d)$", r"\1m", text)
    parts = _PART.findall(text)
    if len(parts) < (1 if iso else 2) or _PART.sub("", text):
        return None
    if not all(unit in UNITS for _, unit in parts):
        return None
    amounts = [Amount(_number(value), UNITS[unit]) for value, unit in parts]
    used = [UNITS[unit] for value, unit in parts if _number(value)] or [UNITS[parts[0][1]]]
    smallest = min(used, key=SECONDS.__getitem__)
    return Amount(simplest(sum(amount.inside(smallest) for amount in amounts)), smallest)


def _number(text: str) -> Number:
    return simplest(Fraction(text.replace(",", ".")))
