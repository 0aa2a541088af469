"""How fast work goes: the `rate` of an operation, and the `efficiency` of a machine."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, lcm

from swarmshop.formats.cells.amounts import Number, simplest
from swarmshop.formats.errors import flag, quoted
from swarmshop.formats.shops.machines import Machines
from swarmshop.formats.shops.operations import Operation
from swarmshop.formats.shops.timeline import Ticks
from swarmshop.formats.tables.meanings import names_pieces
from swarmshop.formats.tables.unread import places_of
from swarmshop.formats.tables.values import Values
from swarmshop.solver.model.timescale import SECONDS

_FINEST = 10**5  # the most parts of a unit that lengths from rates may need and stay exact


def merge_rates(values: Values) -> None:
    """Each rate, which is held as the time for one piece, stands in for an empty `per_piece`."""
    if "rate" not in values:
        return
    heading, unlike = values.table.heading("rate"), []
    times = values.columns["per_piece"] = list(values["per_piece"])
    for row, time in enumerate(values["rate"]):
        if time == 0 and not any(values.get(r, row) for r in ("per_piece", "duration", "total")):
            raise values.unclear(row, "rate", "at a rate of 0 the work never ends. Correct it.")
        if time and times[row] and abs(time - times[row]) * 50 > time:
            unlike.append(values.table.rows[row])
        times[row] = times[row] or time or times[row]
    if unlike:
        places = places_of(values.table.sheet, unlike)
        values.notes.append(f"{places}: the rate and the time per piece differ. The time counts.")
    if any(map(all, zip(values["rate"], values["duration"], strict=True))):
        cure = "repeats the duration" if names_pieces(heading) else "is a price"
        values.notes.append(
            f"the time for the pieces at the rate {quoted(heading)} is added to the duration. "
            f"If that column {cure}, pass {flag('ignore', heading)}."
        )


def round_rated(values: Values, operations: Sequence[Operation], unit: str | None) -> None:
    """Rates of 7, 11 and 13 need ticks of 1/1001, so lengths from many are whole seconds."""
    if "rate" in values:
        parts = {each.length.denominator for o in operations for each in o.alternatives}
        if lcm(*parts) > _FINEST:
            scale = ceil(SECONDS[unit]) if unit else 1000
            rates = values["rate"]
            _round_up(operations, scale, lambda machine, row: 1 if rates[row] else None)
            grain = "the second" if unit else "three decimals"
            values.notes.append(f"lengths that come from rates are rounded up to {grain}.")


def apply_efficiencies(
    values: Values, operations: Sequence[Operation], machines: Machines, ticks: Ticks
) -> None:
    """The lengths are rounded up to these ticks."""
    shares = machines.efficiencies()
    if _round_up(operations, ticks(1), lambda machine, row: shares.get(machine)) > Fraction(11, 10):
        values.notes.append(
            "lengths that are divided by an efficiency are rounded up to the shop's finest time, "
            "which adds over a tenth to some. A smaller --unit rounds less."
        )


def _round_up(
    operations: Sequence[Operation], scale: int, share: Callable[[int, int], Number | None]
) -> Fraction:
    """Divide the lengths that have a share, by machine and row. Returns the worst rounding."""
    worst = Fraction(1)
    for operation in operations:
        operation.alternatives = alternatives = list(operation.alternatives)  # jobs share them
        for index, each in enumerate(alternatives):
            if each.length and (divisor := share(each.machine, each.row)):
                exact = Fraction(each.length, divisor)
                length = Fraction(ceil(exact * scale), scale)
                alternatives[index] = each._replace(length=simplest(length))
                worst = max(worst, length / exact)
    return worst
