"""A shop's time axis: between numbers and dates, between units, and to finer ticks."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from math import gcd, lcm
from typing import Any

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.columns import COLUMNS, PARTS
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER, check_horizon
from swarmshop.solver.model.ticks import scaled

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


def due_date(shop: Instance, ticks: int) -> date | datetime:
    """What is due by a midnight is due on the day that ends then."""
    due = date_of(shop, ticks)
    is_midnight = due > datetime.min and due.time() == datetime.min.time()
    return due.date() - timedelta(days=1) if is_midnight else due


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
    divisor = needed // gcd(needed, 10 ** needed.bit_length())
    decimals = 0
    while 10**decimals * divisor % needed:
        decimals += 1
    factor = 10**decimals * divisor // shop.resolution
    time_columns = {name: column for name, column in COLUMNS.items() if column.time}
    longest = max(_longest(getattr(shop, name)) for name in time_columns)
    check_horizon(factor * max(shop.horizon, longest), decimals)
    fields: dict[str, Any] = {
        name: scaled(getattr(shop, name), factor, column.blank)
        for name, column in time_columns.items()
    }
    for name, part in PARTS.items():
        if part.scaled and name in shop.features:
            fields[name] = part.scaled(getattr(shop, name), factor)
    return replace(
        shop, **fields, known=shop.known.scaled(factor), decimals=decimals, divisor=divisor
    )


def _longest(times: Ints) -> int:
    """The greatest distance from time 0, and at least one tick."""
    return int(np.abs(times[times != NEVER]).max(initial=1))
