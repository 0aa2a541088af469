"""A shop's times on its wall clock."""

from datetime import datetime, timedelta

from swarmshop.solver.errors import InputError
from swarmshop.solver.model.instance import Instance

UNITS = ("milliseconds", "seconds", "minutes", "hours", "days", "weeks")


def is_dated(shop: Instance) -> bool:
    return shop.time_zero is not None and shop.unit in UNITS


def unit_length(shop: Instance) -> timedelta:
    """Of a dated shop."""
    return timedelta(**{str(shop.unit): 1})


def date_of(shop: Instance, ticks: int) -> datetime:
    """Of a dated shop."""
    assert shop.time_zero is not None
    try:
        return shop.time_zero + unit_length(shop) * int(ticks) / shop.resolution
    except OverflowError:
        raise InputError(
            f"{shop.time(ticks)} {shop.unit} from {shop.time_zero} is past every calendar. "
            "Check the unit of the times."
        ) from None
