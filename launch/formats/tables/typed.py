"""The cells of one column, of a shop or of a schedule, read as numbers, dates and the like."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from typing import Any, TypeVar

from swarmshop.formats.cells import dates, words
from swarmshop.formats.cells.amounts import (
    Amount,
    Number,
    fraction_of,
    is_amount,
    read_amounts,
    simplest,
)
from swarmshop.formats.cells.dates import SERIAL_DAYS, Date
from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.numbers import Places, is_number, read_numbers
from swarmshop.formats.cells.sheets import Sheet
from swarmshop.formats.errors import bad_cell, listed_in_full, quoted
from swarmshop.formats.tables.measures import measure_of
from swarmshop.formats.tables.vocabulary import Column, Type
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.ticks import Time

_Value = TypeVar("_Value")
_OFF = ("closed", "off", "free")
_ACTUAL = ("started", "finished")
_MAY_BE_UNSET = ("release", "due", "fixed_start", *_ACTUAL)
_UNLIMITED = ("unlimited", "infinite", "infinity", "inf", "∞", "unbegrenzt")


@dataclass(frozen=True)
class Cells:
    column: Column
    heading: str
    texts: list[str]
    places: Places
    sheet: Sheet
    day_first: bool | None = None
    notes: list[str] = field(default_factory=list)

    def only(self, texts: list[str]) -> "Cells":
        """Some of the texts, each with the place where it first stands."""
        return replace(self, texts=texts, places=lambda i: self.places(self.texts.index(texts[i])))

    def note(self, text: str) -> None:
        self.notes.append(f"in the column {quoted(self.heading)}, {text}")

    def each(self, read: Callable[[str], _Value]) -> list[_Value]:
        """Each distinct text is read once."""
        found = {}
        for text in dict.fromkeys(self.texts):
            try:
                found[text] = read(text)
            except InputError as error:
                raise self._bad(self.texts.index(text), error) from None
        return [found[text] for text in self.texts]

    def numbers(self, *, signed: bool = False) -> list[Time]:
        what = self.column.called
        return read_numbers(self.texts, self.places, what, mark=self.sheet.mark, signed=signed)

    def amounts(self, *, signed: bool = False) -> list[Amount]:
        what = self.column.called
        return read_amounts(self.texts, self.places, what, mark=self.sheet.mark, signed=signed)

    def by_type(self) -> Sequence[Any]:
        match self.column.type:
            case Type.NAME:
                return self.texts
            case Type.LENGTH:
                return self._lengths()
            case Type.START | Type.END:
                return self._moments()
            case Type.DAY:
                return self.each(self._day)
            case Type.CLOCK | Type.HOURS:
                read = dates.read_clock if self.column.type is Type.CLOCK else dates.read_spans
                return self.each(lambda text: None if text.lower() in _OFF else read(text))
            case Type.WEEKDAYS:
                return self.each(self._days)
            case Type.FLAG:
                return self.each(words.read_flag)
            case Type.UP:
                return self.each(words.read_up)
            case Type.SHARE:
                return self._shares()
            case Type.STATUS:
                if odd := [text for text in self.texts if words.read_status(text) is None]:
                    self.note(f"{listed_in_full(odd)} taken as work that is still to do.")
                return self.each(lambda text: words.read_status(text) or words.Status.OPEN)
            case Type.NUMBER:
                return self._quantities()
            case Type.COUNT:
                return self._counts()

    def _bad(self, index: int, problem: InputError | str) -> InputError:
        return bad_cell(self.places(index), self.column.called, self.texts[index], problem)

    def _lengths(self) -> list[Amount]:
        """`1:30` is hours and minutes, unless the heading speaks of seconds."""
        heading = self.heading.lower()
        has_seconds = bool(re.search(r"(?<!:)\bmm?:ss", heading))
        if not is_earlier():
            has_seconds |= "(min:s" in heading or measure_of(self.heading).unit == "seconds"
            if re.search(r"\b(hh?[.,](mm|min)|hhmm)\b", heading) and self.texts:
                raise self._bad(0, "is no decimal number. Write it, and its heading, like h:mm.")
        texts = [f"0:{t:0>5}" if has_seconds and t.count(":") == 1 else t for t in self.texts]
        return replace(self, texts=texts).amounts()

    def _quantities(self) -> list[Number]:
        bare = replace(self, texts=list(map(_without_pieces, self.texts)))
        return list(map(fraction_of, bare.numbers()))

    def _counts(self) -> list[Number]:
        for index, text in enumerate(self.texts):
            if text.lower() in _UNLIMITED:
                cure = "Give as many as there can be operations there at once."
                raise self._bad(index, f"is not modelled. {cure}")
        numbers = self._quantities()
        for index, number in enumerate(numbers):
            if not isinstance(number, int):
                raise self._bad(index, "is not whole.")
        return numbers

    def _shares(self) -> list[Number]:
        """No machine works at 80 times its pace, so a bare 80 is 80%."""
        bare = [text.rstrip("% ") if text.endswith("%") else text for text in self.texts]
        shares = []
        for index, number in enumerate(map(fraction_of, replace(self, texts=bare).numbers())):
            text = self.texts[index]
            is_percent = text.endswith("%") or number >= 10
            if not number or not (is_percent or number <= 3):
                raise self._bad(index, "is no share of the usual pace. Write it like 0.8 or 80%.")
            shares.append(simplest(Fraction(number, 100)) if is_percent else number)
        return shares

    def _moments(self) -> list[Amount | Date | None]:
        numeric = self.only([text for text in self.texts if is_number(text) or is_amount(text)])
        amounts = numeric.amounts(signed=self.column.role in ("due", "started", "finished"))
        known: dict[str, Amount | Date | None] = dict(zip(numeric.texts, amounts, strict=True))
        if self.column.role in _MAY_BE_UNSET and not is_earlier():
            # As a release or a due date, a plain 0 may well mean time 0.
            texts = [t for t in self.texts if t != "0" or self.column.role in _ACTUAL]
            if unset := [text for text in texts if dates.is_unset(text, texts)]:
                self.note(f"{listed_in_full(unset)} taken as an empty cell.")
                known |= dict.fromkeys(unset)
        if self.column.role == "due" and (never := list(filter(dates.is_never, self.texts))):
            self.note(f"{listed_in_full(never)} taken as no due date.")
            known |= dict.fromkeys(never)
        elif self.column.role == "to" and not is_earlier():
            known |= dict.fromkeys(filter(dates.is_never, self.texts), Date(datetime(9999, 1, 1)))
        if zoned := [text for text in self.texts if text not in known and dates.has_zone(text)]:
            self.note(dates.zones_left_out(zoned[0]))
        return self.each(lambda t: known[t] if t in known else dates.read_date(t, self.day_first))

    def _day(self, text: str) -> Date:
        if text.isdecimal() and len(text) == 5 and int(text) in SERIAL_DAYS:
            return dates.serial_date(int(text), self.sheet.epoch)
        date = dates.read_date(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text), self.day_first)
        return Date(date.start.replace(hour=0, minute=0, second=0), whole_day=True)

    def _days(self, text: str) -> tuple[int, ...] | Date:
        with suppress(InputError):
            return self._day(text)
        return words.read_days(text)


def _without_pieces(text: str) -> str:
    """`20 pcs` as `20`. Any other text comes back as the same object, so `Stored` stays so."""
    bare = re.sub(r"(?i)(?<=\d) ?(pcs|pc|pieces|ea|stk)\.?$", "", text)
    return text if bare == text else bare
