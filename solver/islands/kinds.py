"""The kinds of shop that call different kernels, and a tiny shop of each kind."""

from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from swarmshop.solver.compiled.shop import Shop, compile_shop, is_flexible
from swarmshop.solver.decoding.small_shops import is_small
from swarmshop.solver.local_search.stages.line import has_stages
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.progress import Progress


class Kind(NamedTuple):
    """All that decides which kernels a search calls on a shop, and with which types."""

    is_textbook: bool
    is_small: bool
    has_junctions: bool
    has_choices: bool
    has_stages: bool
    has_plant: bool
    replans: bool
    prices_moves: bool

    @classmethod
    def of(cls, shop: Shop) -> "Kind":
        plant = shop.plant
        return cls(
            is_textbook=shop.is_textbook,
            is_small=is_small(shop),
            has_junctions=len(shop.nodes) > len(shop.job),
            has_choices=is_flexible(shop),
            has_stages=has_stages(shop),
            has_plant=plant is not None,
            replans=plant is not None and plant.costs.moved_base > 1,
            prices_moves=plant is not None and plant.costs.rates.moved > 0,
        )


def every_kind() -> list[Kind]:
    """Many combinations cannot occur, so each is taken for what its shop turns out to be."""
    combinations = product((False, True), repeat=len(Kind._fields))
    return sorted({Kind.of(tiny_shop(Kind(*each))) for each in combinations})


@cache
def tiny_shop(kind: Kind) -> Shop:
    """Two jobs of two operations on two or three machines."""
    machine = np.array([0, 1, 1, 0, 1] if kind.has_choices else [0, 1, 0, 1])
    if kind.has_stages:
        machine = np.array([0, 1, 0, 1, 2])
    # Times too long for the decoder of small shops have the same effect as many jobs.
    unit = 2**36 if kind.is_textbook and not kind.is_small else 1
    instance = Instance(
        job_start=np.array([0, 2, 4]),
        machine=machine,
        duration=np.arange(1, len(machine) + 1) * unit,
        release=np.zeros(2, int),
        machines=int(machine.max()) + 1,
        alternative_start=np.array([0, 1, 2, 3, len(machine)]),
        wait=np.full(len(machine), int(kind.has_junctions)),
    )
    if kind.has_plant:
        instance = replace(instance, progress=Progress.blank(4)._replace(replans=kind.replans))
    objective = Objective.of({"makespan": 1, "moved": int(kind.replans and kind.prices_moves)})
    shop = compile_shop(instance, objective)
    return shop._replace(is_textbook=shop.is_textbook and kind.is_textbook)
