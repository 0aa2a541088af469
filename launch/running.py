"""One run, from checked settings to a verified result."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from swarmshop.baselines import run_baseline
from swarmshop.checkpoints import Checkpoint
from swarmshop.conf.loader import as_dict
from swarmshop.conf.planning import make_plan, resolve
from swarmshop.conf.schema import Settings
from swarmshop.distributed import placements
from swarmshop.distributed.recovery import Standing, Supervisor
from swarmshop.result import Result
from swarmshop.solver.archipelago import Observer
from swarmshop.solver.errors import InputError, RunError
from swarmshop.solver.instance import Instance, Time
from swarmshop.solver.kernels.orders import heads
from swarmshop.solver.ledger import Ledger
from swarmshop.solver.outcome import Outcome
from swarmshop.solver.plan import Plan
from swarmshop.solver.schedule import Schedule
from swarmshop.solver.validate import violations

if TYPE_CHECKING:
    from swarmshop.distributed.nodes import Node

log = logging.getLogger("swarmshop")


class Progress(NamedTuple):
    """What `on_progress` is told."""

    seconds: float
    iterations: int
    evaluations: int
    makespan: Time  # the best so far
    lower_bound: Time
    spent: float  # the share of the budget that is used


@dataclass
class Extras:
    """What a single solve may bring to a run, and an experiment does not."""

    initial: Schedule | None = None
    checkpoint: Checkpoint | None = None
    on_progress: Callable[[Progress], object] | None = None
    interrupted: Callable[[], bool] = lambda: False


def run(
    instance: Instance,
    settings: Settings,
    extras: Extras | None = None,
    *,
    nodes: Sequence["Node"] | None = None,
) -> Result:
    """A run that fails after it has found a schedule returns it, with `stopped_by` 'failure'."""
    extras = extras or Extras()
    if settings.method == "swarms":
        with placements.site(settings.placement, settings.workers, settings.cluster, nodes) as site:
            outcome, placement = _search(instance, settings, extras, site), site.placement
    else:
        outcome, placement = run_baseline(instance, settings, extras.initial), "local"
    if faults := violations(outcome.schedule):
        raise RunError(f"The schedule found is not feasible, which is a bug: {faults[0]}")
    return Result(outcome, placement, as_dict(settings))


def _search(
    instance: Instance, settings: Settings, extras: Extras, site: placements.Site
) -> Outcome:
    checkpoint, nodes = extras.checkpoint, max(len(site.nodes), 1)
    resolved = resolve(instance, settings, site)
    if checkpoint is not None:
        resolved = checkpoint.resolved = checkpoint.resolved or resolved
        checkpoint.write()
    plan = make_plan(instance, settings, resolved, extras.initial)
    _announce(plan, site)
    observer = Observer(partial(_report, instance, plan, extras), interrupted=extras.interrupted)
    if checkpoint is not None or site.placement != "local":
        observer.on_snapshot = lambda _: checkpoint.write() if checkpoint else None
        observer.snapshot_seconds = settings.recovery.snapshot_seconds
        observer.wants_last_snapshot = checkpoint is not None
    standing = checkpoint.standing if checkpoint else Standing()
    supervisor = Supervisor(
        plan, partial(site.hire, plan), observer, settings.recovery.attempts, standing
    )
    ledger, verdict = supervisor.run()
    if checkpoint is not None and supervisor.failure is None:
        try:
            checkpoint.write()
        except InputError as error:  # a full disk must not cost the schedule
            verdict, supervisor.failure = "failure", str(error)
    assert ledger.best_order is not None
    return Outcome(
        schedule=Schedule(instance, heads(plan.shop, ledger.best_order)),
        stopped_by=verdict,
        search_seconds=ledger.seconds,
        trace=ledger.trace,
        lower_bound=plan.lower_bound,
        iterations=ledger.iterations,
        evaluations=ledger.total("evaluations"),
        tabu_iterations=ledger.total("tabu_iterations"),
        islands=len(plan.recipes),
        migrations=sorted(ledger.migrations, key=lambda move: (move.iteration, move.destination)),
        messages=ledger.total("messages"),
        message_bytes=ledger.total("message_bytes"),
        diversity=sorted(ledger.diversity),
        restarts=standing.restarts,
        actors=supervisor.actors,
        nodes=nodes,
        workers=site.cores,
        resolved=resolved,
        failure=supervisor.failure,
    )


def _announce(plan: Plan, site: placements.Site) -> None:
    recipe = plan.recipes[0]
    modes = dict.fromkeys(name for each in plan.recipes for name in each.modes)
    where = _count(site.cores, "core")
    if site.nodes:
        where = f"{_count(len(site.nodes), 'node')}, {where}"
    log.info(
        "Placement %s on %s: %s of %s with %s. Modes: %s.",
        site.placement,
        where,
        _count(len(plan.recipes), "island"),
        _count(len(recipe.edges(plan.shop)) - 1, "swarm"),
        _count(recipe.particles, "particle"),
        ", ".join(modes) or "none",
    )


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"


def _report(instance: Instance, plan: Plan, extras: Extras, ledger: Ledger) -> None:
    if extras.on_progress is not None:
        work = (ledger.iterations, ledger.total("evaluations"))
        spent = max(
            plan.stop.spent(*work, ledger.seconds), ledger.seconds / (plan.stop.time_limit or inf)
        )
        best, bound = instance.time(ledger.best), instance.time(plan.lower_bound)
        extras.on_progress(Progress(ledger.seconds, *work, best, bound, min(spent, 1.0)))
