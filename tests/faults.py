"""Hurting a real search on a real Ray, in seeded ways.

python -m tests.faults 30      # that many faults of mixed kinds; start it as you start the tests
"""

import logging
import os
import random
import signal
import sys
from contextlib import contextmanager, suppress

import swarmshop
from tests.clusters import Cluster
from tests.shops import essence

KINDS = {  # with the placements that can suffer them
    "swarm": ["swarms"],
    "coordinator": ["swarms"],
    "island": ["islands"],
    "frozen swarm": ["swarms"],
    "frozen coordinator": ["swarms"],
    "frozen island": ["islands"],
    "refiner": ["swarms", "islands"],
    "frozen refiner": ["swarms", "islands"],
    "node": ["swarms", "islands"],
    "cut": ["swarms", "islands"],
}
SEARCH = {
    "stop.iterations": 16,
    "swarm.particles": 4,
    "tabu.moves": 3000,
}
# For every second island, so that snapshots hold messages in flight.
LATE = {
    "communication.modes": ["write_back", "shared_coefficients", "job_times"],
    "communication.delay": 1,
    "communication.loss": 0.2,
}
QUICK_TO_NOTICE = {"recovery.snapshot_seconds": 0.05, "cluster.patience": 5, "cluster.nodes": 2}


@contextmanager
def hired():
    """The actors of a solve as it announces them: (role, pid, node), the latest last."""
    actors, log, handler = [], logging.getLogger("swarmshop"), logging.Handler()
    handler.emit = lambda record: actors.append(record.args) if "pid" in record.msg else None
    log.addHandler(handler)
    log.setLevel(logging.DEBUG)
    try:
        yield actors
    finally:
        log.removeHandler(handler)


def strike(cluster, actors, kind, rng):
    if kind in ("node", "cut"):
        (cluster.kill if kind == "node" else cluster.freeze)(len(cluster.pids) - 1)
        return
    state, _, victim = kind.rpartition(" ")
    pid = rng.choice([pid for role, pid, _ in actors if role == victim])
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGSTOP if state == "frozen" else signal.SIGKILL)


def disturbed(cluster, kinds, placement, seed, actors_per_node=2, islands=2):
    """A solve that suffers these faults in turn, and the same solve in peace.

    Only a single island has a `refiner`. A `node` or a `cut` costs the cluster its last node.
    """
    rng = random.Random(seed)
    coming = list(zip(sorted(rng.sample(range(1, 10), len(kinds))), kinds, strict=True))

    def on_progress(progress):
        if coming and actors and progress.iterations >= coming[0][0]:
            _, kind = coming.pop(0)
            strike(cluster, actors, kind, rng)
            actors.clear()  # a new set follows

    search = SEARCH | {"islands": {"count": islands, "interval": 3, "delay": 1}}
    search["islands.overrides"] = [{}, LATE][:islands]
    with hired() as actors:
        config = search | QUICK_TO_NOTICE | {"cluster.actors_per_node": actors_per_node}
        where = {"placement": placement, "address": cluster.address}
        result = swarmshop.solve("ta21", seed=seed, config=config, on_progress=on_progress, **where)
    assert not coming
    return result.to_dict(), swarmshop.solve("ta21", seed=seed, config=search, placement="local")


def main(count):
    identical = 0
    for first in range(0, count, len(KINDS)):
        with Cluster(nodes=2) as cluster:
            for seed, kind in zip(range(first, count), KINDS, strict=False):
                if kind == "cut":
                    cluster.add()
                placement = random.Random(seed).choice(KINDS[kind])
                islands = 1 if "refiner" in kind else 2
                hurt, whole = disturbed(cluster, [kind], placement, seed, islands=islands)
                identical += (same := essence(hurt) == essence(whole))
                outcome = f"restarts {hurt['restarts']}, identical {same}"
                print(f"seed {seed}, {kind} under {placement}: {outcome}", flush=True)
    print(f"{identical} of {count} identical")
    return identical != count


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
