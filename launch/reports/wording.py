"""Times and names as a report writes them."""

from datetime import datetime
from fractions import Fraction

from swarmshop.formats.results.record import time_text
from swarmshop.solver.errors import counted
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.ticks import from_ticks
from swarmshop.solver.model.timescale import SECONDS, date_of, due_date


def moment_text(shop: Instance, ticks: int) -> str:
    if shop.time_zero is None:
        return time_text(shop.time(ticks), grouped=True)
    date = date_of(shop, ticks)
    return f"{date:%a} {date.isoformat(' ').removesuffix(':00')}"


def due_text(shop: Instance, ticks: int) -> str:
    if shop.time_zero is None or isinstance(day := due_date(shop, ticks), datetime):
        return moment_text(shop, ticks)
    return f"{day:%a} {day}"


def length_text(shop: Instance, ticks: int, *, in_days: bool = False) -> str:
    """With dates as `26 h 10 min`, or `1 d 2 h 10 min`; otherwise in the shop's own unit."""
    return span_text(shop, Fraction(int(ticks), shop.resolution), in_days=in_days)


def span_text(shop: Instance, length: Fraction, *, in_days: bool) -> str:
    """As `length_text`, of a length in the shop's unit."""
    if shop.time_zero is None or shop.unit is None:
        time = from_ticks(length.numerator, length.denominator)
        return f"{time_text(time, grouped=True)} {shop.unit or ''}".strip()
    rest, parts = round(length * SECONDS[shop.unit]), []
    for unit, seconds in [("d", 86_400), ("h", 3600), ("min", 60), ("s", 1)][not in_days :]:
        count, rest = divmod(rest, seconds)
        parts += [f"{count:,} {unit}"] * bool(count)
    return " ".join(parts) or ("under 1 s" if length else "0")


def freeze_text(shop: Instance) -> str:
    """How long --freeze is, and how much it holds. It is empty for a shop with no freeze."""
    if shop.freeze is None:
        return ""
    length = span_text(shop, shop.freeze.length, in_days=True)
    return f"A freeze of {length} holds {counted(int(shop.frozen.sum()), 'operation')}."


def job_name(shop: Instance, job: int) -> str:
    return shop.names.jobs[job] if shop.names.jobs else f"job {job}"


def machine_name(shop: Instance, machine: int) -> str:
    return shop.names.machines[machine] if shop.names.machines else f"machine {machine}"


def step_name(shop: Instance, step: int) -> str:
    names = shop.names.operations or shop.names.steps
    return names[step] if names else str(step - shop.job_start[shop.job[step]])
