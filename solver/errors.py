"""The errors that users see, each a message that names the place, the cause and the cure."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from traceback import extract_tb
from typing import Any


class SwarmshopError(Exception):
    """Base of every error that swarmshop raises on purpose."""


class InputError(SwarmshopError, ValueError):
    """A bad file, setting or argument. The command line exits with status 2."""


class ShopError(InputError):
    """A shop that contradicts itself. A reader turns `operations` into the rows that made them."""

    def __init__(self, message: str, operations: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.operations = [int(operation) for operation in operations]


class RunError(SwarmshopError, RuntimeError):
    """A run that could not go on. The command line exits with status 1."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result  # the best so far, if a solve got that far


class NoScheduleError(RunError):
    """The time ran out before there was a schedule. That is the run's outcome, not a mishap."""


class InfeasibleError(NoScheduleError):
    """It is proved that the shop has no schedule."""


class InputWarning(UserWarning):
    """Part of the input is not modelled, and the run goes on without it."""


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices, with the nearest one if any is near."""
    known = list(choices)
    near = get_close_matches(str(name), known, n=1)
    cure = f"Did you mean '{near[0]}'?" if near else f"Choose from: {', '.join(known)}."
    return InputError(f"Unknown {what} '{name}'. {cure}")


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


@contextmanager
def blamed_on(culprit: str, files: Sequence[str]) -> Iterator[None]:
    """Turn an error in a user's own code into one that says where it happened.

    Of its `files`, the first needs no mention.
    """
    try:
        yield
    except (Exception, SystemExit) as error:
        own = [frame for frame in extract_tb(error.__traceback__) if frame.filename in files]
        line = f", line {own[-1].lineno}" if own else ""
        file = f" of {own[-1].filename}" if own and own[-1].filename != files[0] else ""
        raise RunError(f"{culprit}{line}{file}: {type(error).__name__}: {error}") from error
