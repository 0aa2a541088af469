"""The coordinator tells each swarm how critical its machine is, and exploration follows."""

from dataclasses import dataclass

import numpy as np

from swarmshop.solver.arrays import Flags, Floats, Indices
from swarmshop.solver.checks import within
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.orders import relaxed, tails, times
from swarmshop.solver.compiled.shop import Shop
from swarmshop.solver.messages import Message
from swarmshop.solver.swarms.round import Round
from swarmshop.solver.swarms.swarm import Swarms


@dataclass
class Bottleneck:
    """For each pBest, a swarm hears of a critical block on its machine and reorders it.

    A machine is chosen in proportion to its arcs on the critical paths, so a machine that holds
    nothing up is left in peace. The paths are the makespan's, without changeovers or breaks.
    """

    share: float = 1.0  # the chance that a linked set gets such a kick

    def __post_init__(self) -> None:
        within("communication.bottleneck.share", self.share, 0, 1)

    def send(self, round: Round) -> Message:
        round.remember()
        picks, chances = round.random.random((2, len(round.pbests.orders)))
        blocks = critical_blocks(relaxed(round.shop), round.pbests.orders, picks)
        return Message(by_operation=blocks & (chances < self.share)[:, None])

    def receive(self, swarms: Swarms, message: Message) -> None:
        swarms.remember()
        swarms.loosen(np.array(message.by_operation))


@kernel
def critical_blocks(shop: Shop, orders: Indices, picks: Floats) -> Flags:
    """[schedules, columns] For each schedule, one run of critical operations on a machine.

    A number in [0, 1) picks it. Every critical machine arc is as likely to be in it as any other.
    """
    chosen = np.zeros((len(orders), len(shop.owner)), np.bool_)
    block = np.empty(orders.shape[1], np.int64)  # [operations] the first of each one's block
    arcs = np.empty_like(block)  # the block of each critical machine arc
    for row in range(len(orders)):
        _, end = times(shop, orders[row])
        tail = tails(shop, orders[row])
        makespan = end.max()
        latest = np.full(len(shop.machine_start), -1)  # each machine's last operation so far
        count = 0
        for task in orders[row]:
            op = shop.owner[task]
            machine = shop.machine[task]
            before = latest[machine]
            latest[machine] = op
            block[op] = op
            if before >= 0 and end[before] + tail[op] == makespan:
                block[op] = block[before]
                arcs[count] = block[op]
                count += 1
        if count == 0:
            continue
        picked = arcs[int(picks[row] * count)]
        for task in orders[row]:
            chosen[row, shop.column[task]] = block[shop.owner[task]] == picked
    return chosen
