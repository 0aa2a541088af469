"""Whether a plan fits the cores at hand, and the most that it can cost: `--dry-run`."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from swarmshop.distributed.cluster import nodes, runtime
from swarmshop.distributed.fanout.cores import CorePool
from swarmshop.distributed.fanout.tasks import in_use
from swarmshop.distributed.placements.site import usable_cores
from swarmshop.experiments.design.plan import Plan
from swarmshop.experiments.design.variants import Variant
from swarmshop.experiments.extending import extended
from swarmshop.experiments.progress import aligned
from swarmshop.solver.errors import RunError

_LIMITS = {"time_limit": "s", "iterations": "iterations", "evaluations": "evaluations"}


def this_machine(workers: int | None) -> CorePool:
    return CorePool([nodes.Node("here", "127.0.0.1", 0, workers or usable_cores())])


def misfits(variants: Iterable[Variant], pool: CorePool) -> Iterator[str]:
    for variant in variants:
        if pool.when_idle(need := variant.need):
            continue
        cores = f"{need.cores} cores" if need.cores else ""
        place = {None: "", 1: "one node"}.get(need.nodes, f"{need.nodes} nodes")
        yield (
            f"Variant '{variant.name}' needs {' on '.join(filter(None, [cores, place]))}, but the "
            f"experiment has {in_use(pool)}. Give it more (--address, --workers; "
            "cluster.nodes=N waits for N nodes), or leave the variant out with only=[...]."
        )


def dry_run(plan: Plan, out: Path | None, workers: int | None) -> Iterator[str]:
    """The plan, line by line. It writes nothing; it joins a cluster only to count cores."""
    folder = extended(out, plan) if out else None
    to_do = Counter(run.variant for run in plan if not (folder and folder.record(run)))
    pool = _cores_at_hand(plan, workers)
    yield f"{plan.design.name}: {len(plan):,} runs, {to_do.total():,} to do"
    yield f"Instances: {', '.join(plan.instances)}"
    yield f"Seeds: {plan.seeds[0]} to {plan.seeds[-1]}"
    yield f"Planned for {in_use(pool)}."

    headings = ["variant", "placement", "limit", "instances", "seeds", "to do", "cores a run"]
    rows = [[*headings, "core-hours at most"]]
    hours, untimed = 0.0, 0
    for name, variant in plan.variants.items():
        stop, cores = variant.settings.stop, _cores(variant, pool)
        if stop.time_limit is None:
            untimed += to_do[name]
            cost = "unknown" if to_do[name] else "0"
        else:
            working = variant.settings.emulate.cores or cores
            hours += (its_hours := to_do[name] * working * stop.time_limit / 3600)
            cost = _hours(its_hours)
        limits = (f"{n:,.12g} {unit}" for k, unit in _LIMITS.items() if (n := getattr(stop, k)))
        counts = len(plan.instances_of[name]), len(variant.scope.seeds), to_do[name], cores
        texts = name, variant.settings.placement, ", ".join(limits)
        rows.append([*texts, *(f"{count:,}" for count in counts), cost])
    yield from ("", *aligned(rows, text_columns=3), "")

    if not untimed:
        yield f"Worst case: {_hours(hours)} core-hours of search, without start-up and retries."
    else:
        rest = f" The others take at most {_hours(hours)} core-hours." if hours else ""
        yield f"Worst case in core-hours: unknown, as {untimed:,} runs have no time limit.{rest}"
    yield from misfits((plan.variants[name] for name in to_do), pool)


def _cores_at_hand(plan: Plan, workers: int | None) -> CorePool:
    cluster = plan.cluster
    if not runtime.has_cluster(cluster.address):
        return this_machine(workers)
    with runtime.connect(cluster.address, None):
        deadline = time.monotonic() + cluster.wait_seconds
        while len(found := nodes.survey(cluster.patience)) < cluster.nodes:
            if not found or time.monotonic() > deadline:
                raise RunError(
                    f"The cluster has {len(found)} of the {cluster.nodes} nodes asked for, and a "
                    "dry run does not make it grow. To plan for N cores, use --address local "
                    "--workers N."
                )
            time.sleep(0.25)
        return CorePool(found, workers)


def _cores(variant: Variant, pool: CorePool) -> int:
    """If there are too few nodes for the variant, the missing ones count as large as any."""
    if share := pool.when_idle(need := variant.need):
        return sum(node.cores for node in share)
    return need.cores or (need.nodes or 1) * max(node.cores for node in pool.nodes)


def _hours(hours: float) -> str:
    return f"{hours:,.0f}" if hours >= 100 else f"{hours:.3g}"
