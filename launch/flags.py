"""The flags and arguments that are shorthand for a setting."""

from collections.abc import Mapping
from typing import Any

KEYS = {
    "preset": "preset",
    "objective": "objective",
    "permutation": "permutation",
    "prove": "prove",
    "placement": "placement",
    "time_limit": "stop.time_limit",
    "iterations": "stop.iterations",
    "target": "stop.target",
    "seed": "seed",
    "workers": "workers",
    "address": "cluster.address",
}


def keys_of(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {key: arguments[flag] for flag, key in KEYS.items() if arguments.get(flag) is not None}
