"""The errors that users see, each a message that names the place, the cause and the cure."""

from collections.abc import Iterable
from difflib import get_close_matches


class SwarmshopError(Exception):
    """Base of every error that swarmshop raises on purpose."""


class InputError(SwarmshopError, ValueError):
    """A bad file, setting or argument. The command line exits with status 2."""


class RunError(SwarmshopError, RuntimeError):
    """A run that could not go on. The command line exits with status 1."""


class InputWarning(UserWarning):
    """Part of the input is not modelled, and the run goes on without it."""


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices, with the nearest one if any is near."""
    known = list(choices)
    near = get_close_matches(str(name), known, n=1)
    cure = f"Did you mean '{near[0]}'?" if near else f"Choose from: {', '.join(known)}."
    return InputError(f"Unknown {what} '{name}'. {cure}")
