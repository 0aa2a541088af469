"""How large a shop may be."""

from swarmshop.solver.errors import InputError

MAX_OPERATIONS = 2_000_000
MAX_ALTERNATIVES = 5_000_000
MAX_ARCS = 5_000_000
MAX_MACHINES = 100_000
MAX_CHANGEOVER_CELLS = 50_000_000
# Sums of a few times still fit 64 bits.
MAX_HORIZON = 2**60
NEVER = 2**62  # later than any time in a schedule
UNSET = -1  # in place of a time or an index
# A float, as in JSON or a spreadsheet, holds this many decimal digits exactly.
MAX_DIGITS = 15


def check_size(
    *, jobs: int = 0, machines: int = 0, operations: int = 0, alternatives: int = 0, arcs: int = 0
) -> None:
    for count, limit, what in [
        (jobs, MAX_OPERATIONS, "jobs"),
        (machines, MAX_MACHINES, "machines"),
        (operations, MAX_OPERATIONS, "operations"),
        (alternatives, MAX_ALTERNATIVES, "pairs of an operation and a machine that can do it"),
        (arcs, MAX_ARCS, "precedences"),
    ]:
        if count > limit:
            raise InputError(f"{count:,} {what} are more than the limit of {limit:,}.")


def check_horizon(ticks: int, decimals: int) -> None:
    """No schedule needs to be longer than the horizon."""
    if decimals and (ticks >= 10**MAX_DIGITS or decimals > MAX_DIGITS):
        raise InputError(
            f"With {decimals} decimal places, the sum of the times needs more than {MAX_DIGITS} "
            "digits and would not stay exact. Round the times to fewer places."
        )
    if ticks > MAX_HORIZON:
        raise InputError("The times add up to more than the limit of 2^60. Use a larger unit.")
