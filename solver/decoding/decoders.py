"""From priority lists to schedules."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.checks import one_of_or_own, within
from swarmshop.solver.compiled.orders import relaxed
from swarmshop.solver.compiled.scores import fitness_of, score
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.decoding.backlogs import backlogs_for
from swarmshop.solver.decoding.giffler_thompson import giffler_thompson
from swarmshop.solver.decoding.job_orders import permitted
from swarmshop.solver.decoding.mirror import mirrored
from swarmshop.solver.decoding.queues import UNCLAIMED
from swarmshop.solver.decoding.rule import Rule
from swarmshop.solver.decoding.sequences import direct, semi_active
from swarmshop.solver.decoding.small_shops import is_small, non_delay

KINDS = ("non_delay", "active", "parameterized", "semi_active", "direct")


@dataclass
class Decoder:
    kind: str = "non_delay"
    delay: float = 0.5  # for `parameterized`: 0 is non-delay and 1 is active
    reverse_every: int = 0  # rounds between changes of direction in time; 0 is always forward

    def __post_init__(self) -> None:
        one_of_or_own("decoder.kind", self.kind, KINDS)
        within("decoder.delay", self.delay, 0, 1)
        within("decoder.reverse_every", self.reverse_every, 0)

    def decode(
        self, shop: Shop, edges: Indices, lists: Indices, iteration: int = 1
    ) -> tuple[Indices, Ints]:
        """An order and its scores for each row of lists. `edges` says where each list begins."""
        backward = self.reverse_every and (iteration - 1) // self.reverse_every % 2
        orders, makespans = (self._backward if backward else self._forward)(shop, edges, lists)
        if shop.is_permutation:
            return self._without_overtaking(shop, edges, lists, orders)
        # The mirror drops releases and only estimates waits, so its makespans may be wrong.
        is_estimate = backward and (shop.release.any() or shop.wait.any())
        if shop.plant is None and not is_estimate:
            return orders, makespans[:, None]
        scores = np.array([score(shop, order) for order in orders])
        has_machine_lists = len(edges) == len(shop.machine_start)
        if shop.plant is not None and self.kind == "active" and has_machine_lists:
            # Filling a gap can add a changeover, so here no active schedule need be optimal.
            as_listed, _ = direct(relaxed(shop), lists, backlogs_for(shop))
            _take_if_better(shop, as_listed, orders, scores)
        return orders, scores

    def _without_overtaking(
        self, shop: Shop, edges: Indices, lists: Indices, built: Indices
    ) -> tuple[Indices, Ints]:
        orders = np.array([permitted(shop, order) for order in built])
        scores = np.array([score(shop, order) for order in orders])
        if self.kind == "active":
            # Filling a gap lets a job overtake, so the best permutation need not be active.
            as_listed = [permitted(shop, order) for order in _interleave(shop, edges, lists)]
            _take_if_better(shop, np.array(as_listed), orders, scores)
        return orders, scores

    def _backward(self, shop: Shop, edges: Indices, lists: Indices) -> tuple[Indices, Ints]:
        """Build from the schedule's end, where the last of each list is the most urgent."""
        lengths = np.diff(edges)
        unclaimed = lists & np.uint32(UNCLAIMED)
        turned = np.repeat(lengths - 1, lengths) - (lists - unclaimed) + unclaimed
        orders, makespans = self._forward(mirrored(shop), edges, turned)
        return np.uint32(len(shop.owner) - 1) - orders[:, ::-1], makespans

    def _forward(self, shop: Shop, edges: Indices, lists: Indices) -> tuple[Indices, Ints]:
        if self.kind == "direct":
            return direct(relaxed(shop), lists, backlogs_for(shop))
        if self.kind == "semi_active":
            return semi_active(relaxed(shop), _interleave(shop, edges, lists))
        if self.kind == "non_delay" and is_small(shop):
            return non_delay(shop, lists)
        delay = {"non_delay": 0.0, "active": 1.0}.get(self.kind, self.delay)
        return giffler_thompson(shop, lists, Rule(float(delay)), backlogs_for(shop))


def _take_if_better(shop: Shop, rivals: Indices, orders: Indices, scores: Ints) -> None:
    """Each rival takes the place of the order in its row, if it has the better fitness."""
    for row, rival in enumerate(rivals):
        its_scores = score(shop, rival)
        if fitness_of(its_scores) < fitness_of(scores[row]):
            orders[row] = rival
            scores[row] = its_scores


def _interleave(shop: Shop, edges: Indices, lists: Indices) -> Indices:
    """Merge the lists, each at its own pace. What is not claimed comes last."""
    lengths = np.diff(edges)
    columns = np.argsort((lists + 0.5) / np.repeat(lengths, lengths), axis=1, kind="stable")
    merged: Indices = shop.alternative[columns]
    return merged
