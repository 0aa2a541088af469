"""Dates on a Matplotlib axis whose coordinates stay the shop's own numbers."""

from datetime import UTC, datetime, timedelta

from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator

from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.timescale import SECONDS


class _RoundDates(Locator):
    """The wall clock is taken for UTC, so that the user's time zone setting moves nothing."""

    def __init__(self, zero: datetime, unit: timedelta) -> None:
        self.zero, self.unit = zero.replace(tzinfo=UTC), unit

    def __call__(self) -> list[float]:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        finder = dates.AutoDateLocator(UTC, minticks=3, maxticks=12)  # type: ignore[no-untyped-call]
        try:
            first, last = (self.zero + self.unit * time for time in (low, high))
            found = dates.num2date(finder.tick_values(first, last), UTC)  # type: ignore[no-untyped-call]
        except (OverflowError, ValueError):  # before the year 1 or past 9999
            return []
        return [(date - self.zero) / self.unit for date in found if first <= date <= last]

    def text(self, time: float, _position: int | None) -> str:
        date = self.zero + timedelta(seconds=round((self.unit * time).total_seconds()))
        clock = f"{date:%H:%M:%S}".removesuffix(":00")
        return f"{date:%a} {date.day} {date:%b}" + f"\n{clock}" * (clock != "00:00")


def show_dates(axis: Axis, shop: Instance) -> None:
    assert shop.time_zero is not None
    locator = _RoundDates(shop.time_zero, timedelta(seconds=float(SECONDS[str(shop.unit)])))
    axis.set_major_locator(locator)
    axis.set_major_formatter(FuncFormatter(locator.text))
