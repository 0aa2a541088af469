"""Exact times: from the user's numbers to whole ticks of 10^-decimals."""

from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from swarmshop.solver.arrays import Ints
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import MAX_DIGITS, MAX_HORIZON

# A time in the user's units: an int, or an exact Decimal if the input had decimal places.
Time = int | Decimal

_FLOAT_DIGITS = 17
_LONGEST = 60


def exact(value: object) -> Time:
    """A number as it was meant: 0.1 is a tenth, and 0.30000000000000004 is 0.3."""
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return _in_range(int(value))
    if isinstance(value, Fraction):
        value = Context(prec=_FLOAT_DIGITS).divide(value.numerator, value.denominator)
    if not isinstance(value, float | np.floating | Decimal):
        raise InputError(f"is a {type(value).__name__}, not a number.")
    number = Decimal(str(value))
    if not number.is_finite():
        raise InputError("is not a finite number.")
    if not number:
        return 0
    digits = len(number.as_tuple().digits)
    if digits > _LONGEST or abs(number.adjusted()) > _LONGEST:
        raise InputError("has too many digits. Round it, or use another unit.")
    if number == number.to_integral_value():
        return _in_range(int(number))
    if digits <= _FLOAT_DIGITS and number.adjusted() < MAX_DIGITS - 3:
        number = Context(prec=MAX_DIGITS).plus(number)
    return _in_range(number)


def decimals_of(times: Iterable[Time]) -> int:
    """The fewest decimal places that hold all the times."""
    denominators = {time.as_integer_ratio()[1] for time in set(times)}
    decimals = 0
    while any(10**decimals % denominator for denominator in denominators):
        decimals += 1
    return decimals


def to_ticks(times: Sequence[Time], decimals: int) -> list[int]:
    ratios = {time: time.as_integer_ratio() for time in set(times)}
    ticks = {time: top * 10**decimals // bottom for time, (top, bottom) in ratios.items()}
    return [ticks[time] for time in times]


def from_ticks(ticks: int, resolution: int) -> Time:
    """Exact, unless the fraction never ends, as with 20 minutes in hours."""
    whole, rest = divmod(int(ticks), resolution)
    return Context(prec=MAX_DIGITS).divide(int(ticks), resolution).normalize() if rest else whole


def scaled(ticks: Ints, factor: int, blank: int | None) -> Ints:
    """In ticks that are `factor` times finer. A blank entry is no time, and stays as it is."""
    return ticks * factor if blank is None else np.where(ticks == blank, blank, ticks * factor)


def _in_range(time: Time) -> Time:
    if not -MAX_HORIZON <= time <= MAX_HORIZON:
        raise InputError("is past the limit of 2^60. Use a larger unit.")
    return time
