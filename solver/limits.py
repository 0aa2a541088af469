"""How large a shop may be."""

from swarmshop.solver.errors import InputError

MAX_OPERATIONS = 2_000_000
MAX_MACHINES = 100_000
# Sums of a few times still fit 64 bits.
MAX_HORIZON = 2**60
# A float, as in JSON or a spreadsheet, holds this many decimal digits exactly.
MAX_DIGITS = 15


def check_size(*, jobs: int = 0, machines: int = 0, operations: int = 0) -> None:
    for count, limit, what in [
        (jobs, MAX_OPERATIONS, "jobs"),
        (machines, MAX_MACHINES, "machines"),
        (operations, MAX_OPERATIONS, "operations"),
    ]:
        if count > limit:
            raise InputError(f"{count:,} {what} are more than the limit of {limit:,}.")


def check_horizon(ticks: int, decimals: int) -> None:
    """The horizon is the latest release plus all durations: no schedule needs to be longer."""
    if decimals and (ticks >= 10**MAX_DIGITS or decimals > MAX_DIGITS):
        raise InputError(
            f"With {decimals} decimal places, the sum of the times needs more than {MAX_DIGITS} "
            "digits and would not stay exact. Round the times to fewer places."
        )
    if ticks > MAX_HORIZON:
        raise InputError("The times add up to more than the limit of 2^60. Use a larger unit.")
