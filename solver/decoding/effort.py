"""How long decoding takes on an ordinary core, for the emulated clock."""

from swarmshop.solver.compiled.shop import Shop

_PLAIN_SECONDS = 3.3e-7  # for each alternative
_PLANT_SECONDS = 7e-7


def decoding_seconds(shop: Shop) -> float:
    """For one schedule, with its scoring and the swarms' work on it."""
    return len(shop.owner) * (_PLAIN_SECONDS if shop.plant is None else _PLANT_SECONDS)
