"""A bound is only claimed for a shop that it knows enough of."""

from collections.abc import Set

from swarmshop.solver.model.columns import FEATURES
from swarmshop.solver.model.instance import Instance


def bound_holds(shop: Instance, known: Set[str]) -> bool:
    """Is a lower bound that was written for the `known` features true of this shop?

    It may overlook a feature that only restricts the shop, and is then merely weaker.
    """
    return not any(FEATURES[name].can_relax for name in shop.features - known)
