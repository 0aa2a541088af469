"""A shop's time axis: between numbers and dates, between units, and to finer ticks."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from math import gcd, lcm
from typing import Any

import numpy as np

from swarmshop.solver.errors import InputError
from swarmshop.solver.model.calendar import Calendar, Span
from swarmshop.solver.model.instance import Instance, KnownBounds
from swarmshop.solver.model.limits import NEVER, UNSET, check_horizon

SECONDS = {
    "milliseconds": Fraction(1, 1000),
    "seconds": Fraction(1),
    "minutes": Fraction(60),
    "hours": Fraction(3600),
    "days": Fraction(86_400),
    "weeks": Fraction(604_800),
}


def date_of(shop: Instance, ticks: int | np.integer[Any]) -> datetime:
    """To the nearest second, in a shop that has dates."""
    assert shop.time_zero is not None
    assert shop.unit is not None
    try:
        seconds = round(int(ticks) * SECONDS[shop.unit] / shop.resolution)
        return shop.time_zero + timedelta(seconds=seconds)
    except OverflowError:
        raise InputError(f"{shop.time(int(ticks))} {shop.unit} is past the year 9999.") from None


def between(zero: datetime, date: datetime, unit: str) -> Fraction:
    return Fraction((date - zero) // timedelta(microseconds=1), 10**6) / SECONDS[unit]


def moment(shop: Instance, ticks: int | np.integer[Any]) -> str:
    """A point in time for a message: a date, if the shop has them."""
    if shop.time_zero is None:
        return str(shop.time(int(ticks)))
    return date_of(shop, ticks).isoformat(" ").removesuffix(":00")


def refined(shop: Instance, times: Iterable[Fraction]) -> Instance:
    """The same shop, in ticks that are small enough to hold these times too."""
    needed = lcm(shop.resolution, *{time.denominator for time in times})
    if needed == shop.resolution:
        return shop
    divisor, decimals = needed // gcd(needed, 10 ** needed.bit_length()), 0
    while 10**decimals * divisor % needed:
        decimals += 1
    factor = 10**decimals * divisor // shop.resolution
    dues = np.abs(shop.due[shop.due != NEVER])
    check_horizon(factor * max(shop.horizon, int(dues.max(initial=1))), decimals)

    def scaled(ticks: Any, blank: int = 0) -> Any:
        return np.where(ticks == blank, blank, ticks * factor)

    def spans(old: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple((begin * factor, end * factor) for begin, end in old)

    table, progress = shop.changeovers, shop.progress
    facts = ("started", "finished", "previous_start")
    return replace(
        shop,
        **{n: scaled(getattr(shop, n)) for n in ("duration", "release", "wait", "earliest")},
        fixed_start=scaled(shop.fixed_start, UNSET),
        due=scaled(shop.due, NEVER),
        changeovers=table and table._replace(matrices=scaled(table.matrices)),
        calendars=tuple(
            Calendar(each.period * factor, spans(each.shifts), spans(each.downtime))
            for each in shop.calendars
        ),
        progress=progress
        and progress._replace(
            now=progress.now * factor, **{n: scaled(getattr(progress, n), UNSET) for n in facts}
        ),
        known=KnownBounds(*(bound and bound * factor for bound in shop.known)),
        decimals=decimals,
        divisor=divisor,
    )
