"""A schedule as it was written down, before it is matched with a shop."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance, Time
from swarmshop.solver.model.timescale import SECONDS, between

_WEEK = 604_800  # seconds; every conversion of whole times gives a multiple of one in this many


class Times(NamedTuple):
    """A column of moments or of lengths. A Decimal may have been rounded."""

    values: Sequence[Time]
    unit: str | None = None  # the shop's, if the file names none
    origin: datetime | None = None  # the date from which they count, if they are dated moments
    needs_unit: bool = False  # they were written like `1h 30m`, which is no plain number
    is_clock: bool = False  # they are moments like `1:30`, which may be times of day

    def in_shop(self, shop: Instance) -> list[Fraction]:
        """In the shop's unit, and counted from the shop's time 0."""
        ratio, shift = Fraction(1), Fraction(0)
        if self.needs_unit and not shop.unit:
            raise InputError("its times are like 1:30, but the shop's have no unit. Add --unit.")
        if self.is_clock and shop.time_zero and self.origin is None:
            raise InputError("it has times of day. Add their dates: 2027-01-05 14:00.")
        if self.unit and shop.unit:
            ratio = SECONDS[self.unit] / SECONDS[shop.unit]
        if self.origin is not None:
            if shop.time_zero is None or shop.unit is None:
                raise InputError("it has dates, but the shop has none. Add --start and --unit.")
            shift = between(shop.time_zero, self.origin, shop.unit)
        exact = {time: _meant(time, ratio, shift, shop.resolution) for time in set(self.values)}
        return [exact[time] for time in self.values]

    def dates(self) -> list[datetime]:
        """To the nearest second, if they are dated."""
        assert self.origin is not None
        assert self.unit is not None
        seconds = (round(Fraction(time) * SECONDS[self.unit]) for time in self.values)
        try:
            return [self.origin + timedelta(seconds=count) for count in seconds]
        except OverflowError:
            raise InputError("one of its times lies outside the years 1 to 9999.") from None

    def cells(self) -> list[str]:
        """As a table of the shop would have these moments."""
        if self.origin and self.unit:
            return [date.isoformat(" ") for date in self.dates()]
        return [f"{Decimal(time):f} {self.unit or ''}".strip() for time in self.values]


class RunDescription(NamedTuple):
    """What a file says of the run that made it."""

    unit: str | None = None
    time_zero: datetime | None = None
    now: Times | None = None  # one moment, if it was after time 0
    replans: bool = False  # it had a previous plan
    objective: Any = None
    permutation: bool = False
    fingerprint: str | None = None
    edition: int | None = None  # of the rules by which its shop's tables were read
    reading: Mapping[str, Any] | None = None  # the other arguments of `read`, if the file has them
    freeze: str | None = None  # as --freeze takes it
    progress: Any = None  # a result's record of what had started, and of its previous plan


@dataclass(frozen=True)
class Timetable:
    """Columns, with a row for each operation."""

    places: list[str]  # of the rows, for messages
    times: dict[str, Times]  # start, and any of end, duration, changeover
    names: dict[str, list[str]]  # any of job, step, operation, machine; they may be numbers
    indices: dict[str, list[str]] = field(default_factory=dict)  # a result's own, from 0
    run: RunDescription = RunDescription()  # noqa: RUF009
    contradictions: dict[int, str] = field(default_factory=dict)  # by row
    zoned: str | None = None  # one of its dates, if they name a time zone
    waits: Times | None = None  # after each row, which only a result.json has


def _meant(time: Time, ratio: Fraction, shift: Fraction, resolution: int) -> Fraction:
    """0.333 hours is 20 minutes, if the shop can hold that, and 0.333333333 is so anyway."""
    value = Fraction(time) * ratio + shift
    places = -int(time.as_tuple().exponent) if isinstance(time, Decimal) else 0
    if places < 2 or (value * resolution).denominator == 1:
        return value
    for grid in (resolution, _WEEK)[: 1 + (places >= 8)]:
        near = Fraction(round(value * grid), grid)
        digits = (near - shift) / ratio * 10**places
        if digits.denominator > 1 and abs(digits - Fraction(time) * 10**places) <= Fraction(1, 2):
            return near
    return value
