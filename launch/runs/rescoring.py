"""Checkpoints of format 2 wrote the fitness of very large costs on another scale."""

from typing import Any

from swarmshop.distributed.placements.recovery import Standing
from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.scores import fitness_of, score
from swarmshop.solver.compiled.shop import NEVER, Shop


def rescore(standing: Standing, shop: Shop) -> None:
    """If the stored schedules are on another scale, score them again, in place."""
    if standing.best:
        _rescore_history(standing.best, shop)
    if standing.snapshot and _rescore_history(standing.snapshot["history"], shop):
        for island in standing.snapshot["islands"]:
            pbests, in_swarms = island["pbests"], island["swarms"]["pbest"]
            pbests["scores"] = _scores(shop, pbests["orders"], pbests["scores"])
            in_swarms["to_all"] = _scores(shop, pbests["orders"], in_swarms["to_all"])
            island["counters"]["best"] = int(fitness_of(pbests["scores"]).min())


def _rescore_history(history: dict[str, Any], shop: Shop) -> bool:
    """Say whether it was needed."""
    if history["best_order"] is None:
        return False
    best = int(fitness_of(score(shop, history["best_order"])))
    if best == history["best"]:
        return False
    history["best"] = best
    for counters in history["island_counters"]:
        counters["best"] = NEVER  # until the island reports
    for box in history["mail"]:
        for migrants in box:
            orders, scores = migrants[3:5]
            migrants[4] = _scores(shop, orders, scores)
    return True


def _scores(shop: Shop, orders: Indices, stored: Ints) -> Ints:
    """A row that was forgotten, or never scored, stays so."""
    scores = stored.copy()
    for row, order in enumerate(orders):
        if fitness_of(stored[row]) < NEVER:
            scores[row] = score(shop, order)
    return scores
