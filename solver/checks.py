"""Range checks for the settings dataclasses."""

from collections.abc import Collection
from math import inf, isfinite

from swarmshop.solver.errors import InputError, unknown

AUTO = "auto"
Auto = int | str  # a whole number, or "auto" to have it chosen for the shop and the budget


def within(key: str, value: float | None, low: float, high: float = inf) -> None:
    if value is not None and not (low <= value <= high and isfinite(value)):
        allowed = f"at least {low}" if high == inf else f"from {low} to {high}"
        raise InputError(f"Setting '{key}' is {value}, but must be {allowed}.")


def within_or_auto(key: str, value: Auto, low: int, high: float = inf) -> None:
    if not isinstance(value, str):
        within(key, value, low, high)
    elif value != AUTO:
        raise InputError(f"Setting '{key}' is '{value}', but must be a whole number or 'auto'.")


def is_own(name: object) -> bool:
    """Does it name a plug-in? That is FILE.py:Class, or python:Class for a class given itself."""
    place = str(name).rpartition(":")[0]
    return isinstance(name, str) and (place.endswith(".py") or place == "python")


def one_of_or_own(key: str, value: str, choices: Collection[str]) -> None:
    if value not in choices and not is_own(value):
        raise InputError(f"{unknown(key, value, choices)} Name your own as FILE.py:Class.")


def one_of(key: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise unknown(key, value, choices)
