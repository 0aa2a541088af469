"""Dates and clock times as people type them. They are the shop's wall clock, with no time zone."""

import re
import warnings
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from functools import partial
from typing import NamedTuple
from unicodedata import normalize

from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.cells.numbers import Stored, is_number
from swarmshop.formats.errors import quoted
from swarmshop.solver.errors import InputError

EPOCH = datetime(1899, 12, 30)  # day 0 of a spreadsheet's serial dates
SERIAL_DAYS = range(36_526, 62_000)  # its numbers for the years 2000 to 2069
DAY = 86_400  # seconds

_NUMERIC = re.compile(r"(?<![\d:./-])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
_SPACED = re.compile(r"^([^\W\d]{2,9}\W+)?(\d\d?)[ ,./-]+(\d\d?)[ ,./-]+(\d{4}|\d\d)(?![\d:])")
_YEAR_FIRST = re.compile(r"(\d{4})[./年-] ?(\d\d?)[./月-] ?(\d\d?)(?!\d)日?")
_SPACED_YEAR_FIRST = re.compile(r"^(\d{4})[ .년]+(\d\d?)[ .월]+(\d\d?)(?![\d:])[.일]?")
_DOTTED_TIME = re.compile(r"(?<=[ T])(\d\d?)\.(\d\d)(?:\.(\d\d))?(?= ?([ap]m|h|uhr)?$)", re.I)
# What databases and spreadsheets write for a date that is not set.
_UNSET = re.compile(
    r"(0{8}|0000-00-00|00[./]00[./]0000|(0001|1753|1900)-01-01|1899-12-3[01]"
    r"|0?1[./]0?1[./](0001|1753|1900))([ T][0:.]+)?"
)
_SURE_DATE = re.compile(r"\d[./-](\d\d?|[^\W\d]{3})[./-]\d|^20\d{6}$")
_NEVER = re.compile(
    r"(?i)\b9999\D+12\D+31|\b(31\W+(12|de[cz]\w*)|(12|dec\w*)\W+31)\W+9999"
    r"|^(99991231|2958465([.,]\d+)?)$"  # The last is its serial day.
)
_ISO = re.compile(r"2\d{3}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_CLOCK = re.compile(r"(\d\d?)(?:[:.h]?(\d\d)(?::(\d\d))?)? ?(?:([ap])\.? ?m\.?|h|uhr)?")
_ZONE = re.compile(
    r"(\d:\d\d(:[\d.,]+)?|T\d{4,6}|\d ?(?i:[ap]m|h)) ?\(?"
    r"([+-] ?\d|(?![AP]M\b|H\b)[A-Z]{1,5}\b|(?i:z|utc|gmt)\b)"
)
_RECENT = 2025  # A plan has few dates before this year.
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EITHER_FIRST = "may have the day or the month first. Pass --day-first or --month-first."
# Parsed over both, a text shows which parts it leaves open.
_DEFAULTS = (datetime(2000, 1, 1, 0), datetime(2004, 3, 3, 1))


class Date(NamedTuple):
    start: datetime
    whole_day: bool = False  # it was written without a time

    @property
    def end(self) -> datetime:
        return self.start + timedelta(days=self.whole_day)


def read_date(cell: str, day_first: bool | None = None) -> Date:
    """An error's text continues a sentence that begins with the cell."""
    if _ISO.fullmatch(cell):  # as programs write it, by the thousand
        with suppress(ValueError):
            return Date(datetime.fromisoformat(cell))
    from dateutil import parser

    text = _NUMERIC.sub(lambda match: _year_first(match, day_first), _in_one_form(cell), count=1)
    text = _YEAR_FIRST.sub(lambda match: "{}-{:0>2}-{:0>2}".format(*match.groups()), text, count=1)
    text, midnights = re.subn(r"(?<=[ T])24:00(:00)?$", "00:00", text)
    try:
        if re.search(r"\d{4}-(1[3-9]|[2-9]\d)-", text) or is_number(text):
            raise ValueError(text)  # dateutil would make something of it
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parse = partial(parser.parse, text, ignoretz=True)
            one, other = (parse(default=day) for day in _DEFAULTS)
            # Whatever the notation, dateutil must not be left to choose the order.
            is_open = not is_earlier() and not re.match(r"\D*(\d{4}(?!\d)|\d{8})", text)
            swapped = parse(default=_DEFAULTS[0], dayfirst=True) if is_open else one
    except (ValueError, ArithmeticError):
        raise InputError("is not a date. Write it like 2027-01-05 or 2027-01-05 14:00.") from None
    if one.date() != other.date() or not 1900 < one.year < 9000:
        raise InputError("is not a whole date. Write it like 2027-01-05 or 2027-01-05 14:00.")
    if swapped != one and day_first is None:
        raise InputError(_EITHER_FIRST)
    moment = _to_the_second(swapped if day_first else one)
    return Date(moment + timedelta(days=midnights), one.hour != other.hour)


def day_order(cells: Iterable[str], stated: bool | None = None) -> bool | None:
    """Whether days come first: as the cells prove, or else as stated."""
    proofs: dict[bool, str] = {}
    found = {cell: match for cell in cells if (match := _NUMERIC.search(_in_one_form(cell)))}
    for cell, match in found.items():
        first, second = int(match[1]), int(match[3])
        if min(first, second) <= 12 < max(first, second) <= 31:
            proofs.setdefault(first > 12, cell)
    if not stated and not is_earlier() and _may_begin_with_years(found.values()):
        raise InputError(
            f"{quoted(next(iter(found)))} may have the year first. Write all dates like "
            "2027-01-05, or pass --day-first if the day comes first."
        )
    if len(proofs) > 1:
        raise InputError(
            f"{quoted(proofs[True])} has the day first, but {quoted(proofs[False])} the month. "
            "Write all dates in one way, best like 2027-01-05."
        )
    return next(iter(proofs), stated)


def is_never(cell: str) -> bool:
    """Whether it is 9999-12-31, with which programs fill a date that has no value."""
    return bool(_NEVER.search(cell)) and not (is_earlier() and is_number(cell))


def is_unset(cell: str, column: Iterable[str]) -> bool:
    """Whether it stands for no date, as `00000000` does. So does a 0 among dates."""
    if cell == "0":
        return any(map(_SURE_DATE.search, column))
    return bool(_UNSET.fullmatch(cell))


def has_zone(cell: str) -> bool:
    return bool(_ZONE.search(_tidy(cell)))


def zones_left_out(example: str) -> str:
    return f"time zones, as in {quoted(example)}, are left out: it is the wall clock."


def serial_date(days: Fraction | int, epoch: datetime = EPOCH) -> Date:
    return Date(epoch + timedelta(seconds=round(days * DAY)), days.denominator == 1)


def read_clock(cell: str) -> int:
    """The seconds since midnight of `06:00`, `6`, `2:30 pm`, `0600` or a fraction of a day."""
    text = {"noon": "12", "midnight": "0"}.get(text := _tidy(cell).lower(), text)
    if re.fullmatch(r"0[.,]\d+", text) and (
        type(cell) is Stored or len(text) != 4 or text[2] > "5" or text[3] == "5"
    ):
        return round(Fraction(text.replace(",", ".")) * DAY)
    if match := _CLOCK.fullmatch(re.sub(r"^(\d\d?)[.,]([05])$", _half_hours, text)):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        if match[4] and hour <= 12:
            hour = hour % 12 + 12 * (match[4] == "p")
        if max(minute, second) < 60 and (time := 3600 * hour + 60 * minute + second) <= DAY:
            return time
    raise InputError("is not a time of day. Write it like 06:00 or 14:30.")


def read_spans(cell: str) -> tuple[tuple[int, int], ...]:
    """The starts and ends of `06:00-14:00` or `8-12, 13-16`, in seconds since midnight."""
    parts = re.split(r"[|;&\n]|,(?![05]\b)| and ", _tidy(cell).lower())
    pairs = [re.split(r"[-\u2013\u2014]| to | bis ", part) for part in parts]
    # In `1-5 pm`, the start may be in either half of the day.
    if all(len(pair) == 2 and ("m" in pair[0] or "p" not in pair[1]) for pair in pairs):
        with suppress(InputError):
            return tuple((read_clock(start), read_clock(end)) for start, end in pairs)
    raise InputError("is not a span of the day. Write it like 06:00-14:00.")


def date_text(moment: datetime, *, whole_day: bool = False) -> str:
    """The cell for a date that a workbook or a caller holds as one."""
    return moment.date().isoformat() if whole_day else _to_the_second(moment).isoformat(" ")


def span_text(span: timedelta) -> str:
    """The cell for a length of time, or for a time of day: `26:30:00`."""
    span = timedelta(seconds=round(span.total_seconds(), 2)) if is_earlier() else span
    seconds, millionths = divmod(round(abs(span) / timedelta(microseconds=1)), 10**6)
    minutes, seconds = divmod(seconds, 60)
    text = f"{'-' * (span < timedelta())}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return f"{text}.{millionths:06}".rstrip("0") if millionths else text


def _tidy(cell: str) -> str:
    return normalize("NFKC", cell[:100]).strip().removeprefix("'")


def _in_one_form(cell: str) -> str:
    """`01 03 2027 9.00` as `01/03/2027 9:00`. A weekday may come first, but not a month."""
    text = _tidy(cell)
    if is_earlier():
        return text
    match = _SPACED.match(text)
    if match and not (match[1] or "").lower().startswith(_MONTHS):
        text = "{}{}/{}/{}".format(*match.groups("")) + text[match.end() :]
    text = _SPACED_YEAR_FIRST.sub(r"\1-\2-\3", text)
    return _DOTTED_TIME.sub(lambda time: ":".join(filter(None, time.groups()[:3])), text)


def _may_begin_with_years(dates: Collection[re.Match[str]]) -> bool:
    """Whether dates like `27/03/01` make more sense with the year first than with the day."""
    parts = [(int(match[1]), int(match[3]), int(match[4])) for match in dates]
    try:
        by_year = [datetime(2000 + first, month, last) for first, month, last in parts]
        by_day = [datetime(2000 + last, month, first) for first, month, last in parts]
    except ValueError:
        return False
    if not parts or min(by_year).year < _RECENT:
        return False
    return max(by_day).year < _RECENT or max(by_year) - min(by_year) < max(by_day) - min(by_day)


def _half_hours(match: re.Match[str]) -> str:
    return f"{match[1]}:{6 * int(match[2]):02}"


def _to_the_second(moment: datetime) -> datetime:
    half = min(timedelta(microseconds=500_000), datetime.max - moment)
    return (moment + half).replace(microsecond=0)


def _year_first(match: re.Match[str], day_first: bool | None) -> str:
    first, second, year = int(match[1]), int(match[3]), match[4]
    if day_first is None and first != second and max(first, second) <= 12:
        raise InputError(_EITHER_FIRST)
    day, month = (first, second) if first > 12 or (day_first and second <= 12) else (second, first)
    return f"{year if len(year) == 4 else f'20{year}'}-{month:02}-{day:02}"
