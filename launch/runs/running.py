"""One run, from checked settings to a verified result."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from swarmshop.conf.loader import as_dict
from swarmshop.conf.planning import make_algorithms, make_search, resolve, shop_to_search
from swarmshop.conf.schema import Settings
from swarmshop.distributed.compiling.kernels import warm_up
from swarmshop.distributed.compiling.notice import announced
from swarmshop.distributed.cpsat.connection import require_ortools
from swarmshop.distributed.cpsat.prover import Prover
from swarmshop.distributed.placements import site as sites
from swarmshop.distributed.placements.recovery import Standing, Supervisor
from swarmshop.runs.baselines import run_baseline
from swarmshop.runs.bounds import unrefuted, with_true_bounds
from swarmshop.runs.checkpoints import Checkpoint
from swarmshop.runs.rescoring import rescore
from swarmshop.runs.result import Result
from swarmshop.solver.arrays import Ints
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.errors import InputError, RunError, counted
from swarmshop.solver.islands.archipelago import Observer
from swarmshop.solver.islands.finishing import before_last_pass, finished_outcome
from swarmshop.solver.islands.history import History
from swarmshop.solver.islands.outcome import Improvement, Outcome
from swarmshop.solver.islands.proving import Proving
from swarmshop.solver.islands.search import Search
from swarmshop.solver.islands.warmup import for_algorithms, for_given_schedules
from swarmshop.solver.model.freezing import IN_THE_WAY
from swarmshop.solver.model.instance import Instance, Time
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.validator import violations

if TYPE_CHECKING:
    from swarmshop.distributed.cluster.nodes import Node

log = logging.getLogger("swarmshop")


class Progress(NamedTuple):
    """What `on_progress` is told."""

    seconds: float
    iterations: int
    evaluations: int
    makespan: Time  # the best so far
    lower_bound: Time
    spent: float  # the share of the budget that is used
    cost: Time = 0  # under the run's objective; `makespan` is the same schedule's
    cost_bound: Time = 0
    objective: str = "makespan"


@dataclass
class Extras:
    """What a single solve may bring to a run, and an experiment does not."""

    initial: Schedule | None = None
    checkpoint: Checkpoint | None = None
    on_progress: Callable[[Progress], object] | None = None
    interrupted: Callable[[], bool] = lambda: False
    # It is offered the result so far after every epoch, and makes it only when it wants it.
    so_far: Callable[[Callable[[], Result]], None] = lambda make: None


@announced(log.info)
def run(
    instance: Instance,
    settings: Settings,
    extras: Extras | None = None,
    *,
    nodes: Sequence["Node"] | None = None,
) -> Result:
    """A run that fails after it has found a schedule returns it, with `stopped_by` 'failure'."""
    extras = extras or Extras()
    placement = "local"
    if instance.progress and instance.started.all():
        outcome = _as_it_happened(instance, instance.progress.started, settings)
    elif settings.method == "swarms":
        if settings.prove:
            require_ortools("--prove")  # before Ray is started
        with sites.site(settings.placement, settings.workers, settings.cluster, nodes) as site:
            outcome = _search(instance, settings, extras, site)
            placement = site.placement
    else:
        outcome = run_baseline(instance, settings, extras.initial)
    if faults := violations(outcome.schedule):
        if outcome.failure:
            raise RunError(outcome.failure)
        if "fixed_start" in instance.features:
            cure = (
                IN_THE_WAY if instance.freeze else "Move or free that start, or search for longer."
            )
            raise RunError(
                f"No schedule was found that meets every fixed start. In the best, {faults[0]} "
                + cure
            )
        raise RunError(f"The schedule found is not feasible, which is a bug: {faults[0]}")
    for notice in outcome.record_notices:
        log.warning(notice)
    return _result(outcome, placement, settings)


def _result(outcome: Outcome, placement: str, settings: Settings) -> Result:
    """Every result is made here, also that of a search which is still running."""
    return Result(with_true_bounds(outcome), placement, as_dict(settings))


def _as_it_happened(instance: Instance, starts: Ints, settings: Settings) -> Outcome:
    """Nothing is left to plan."""
    schedule = Schedule(instance, starts)
    objective = Objective.of(settings.objective)
    makespan = schedule.makespan_ticks
    cost = objective.cost_ticks(schedule)
    trace = [Improvement(0.0, 0, 0, 0, makespan, cost)]
    return Outcome(schedule, "lower_bound", 0.0, trace, objective, makespan, cost)


def _search(instance: Instance, settings: Settings, extras: Extras, site: sites.Site) -> Outcome:
    checkpoint = extras.checkpoint
    cores = site.cores
    if settings.prove and site.placement == "local":
        site = replace(site, cores=max(cores - 1, 1))
    objective = Objective.of(settings.objective)
    shop = shop_to_search(instance, settings)
    resolved = resolve(shop, settings, site)
    if checkpoint is not None:
        resolved = checkpoint.resolved = checkpoint.resolved or resolved
        checkpoint.write()
    if site.is_one_machine:  # Then the kernels of the bound can be compiled beside the search's.
        warm_up(for_algorithms(shop, make_algorithms(shop, settings, resolved)), cores)
    search = make_search(instance, settings, resolved, extras.initial, shop)
    _announce(search, site)
    observer = Observer(interrupted=extras.interrupted)
    if checkpoint is not None or site.placement != "local":
        observer.on_snapshot = lambda _: checkpoint.write() if checkpoint else None
        observer.snapshot_seconds = settings.recovery.snapshot_seconds
        observer.wants_last_snapshot = checkpoint is not None
    standing = checkpoint.standing if checkpoint else Standing()
    has_last_pass = checkpoint is None or checkpoint.has_last_pass
    if not (has_last_pass or objective.is_makespan):  # The makespan's scale has never changed.
        rescore(standing, shop)
    proper = before_last_pass(search) if has_last_pass else search
    supervisor = Supervisor(
        proper, partial(site.place, proper), observer, settings.recovery.attempts, standing
    )

    def outcome(history: History, verdict: str) -> Outcome:
        assert history.best_order is not None
        lower_bound, cost_bound = _bounds(objective, search, observer)
        return Outcome(
            schedule=schedule_of(instance, shop, history.best_order, search.calendar),
            stopped_by=verdict,
            search_seconds=history.seconds,
            trace=history.trace,
            objective=objective,
            lower_bound=lower_bound,
            cost_bound=cost_bound,
            iterations=history.iterations,
            evaluations=history.total("evaluations"),
            tabu_iterations=history.total("tabu_iterations"),
            islands=len(search.algorithms),
            migrations=sorted(
                history.migrations, key=lambda move: (move.iteration, move.destination)
            ),
            messages=history.total("messages"),
            message_bytes=history.total("message_bytes"),
            diversity=sorted(history.diversity),
            records=history.measures.by_name(),
            record_notices=history.measures.records.notices(search.recording),
            restarts=standing.restarts,
            actors=supervisor.actors,
            nodes=max(len(site.nodes), 1),
            workers=cores,
            resolved=resolved,
            failure=supervisor.failure,
            emulated_seconds=history.emulated_seconds if search.emulated_cores else None,
        )

    def on_progress(history: History) -> None:
        _report(instance, objective, search, extras, observer, history)
        extras.so_far(lambda: _result(outcome(history, "running"), site.placement, settings))

    observer.on_progress = on_progress
    with _proving(instance, objective, settings, search) as observer.proving:
        history, verdict = supervisor.run()
    if checkpoint is not None and supervisor.failure is None:
        try:
            checkpoint.write()
        except InputError as error:  # a full disk must not cost the schedule
            verdict = "failure"
            supervisor.failure = str(error)
    if not has_last_pass:
        return outcome(history, verdict)
    return finished_outcome(outcome(history, verdict), search, history)


@contextmanager
def _proving(
    instance: Instance, objective: Objective, settings: Settings, search: Search
) -> Iterator[Proving | None]:
    if not settings.prove:
        yield None
        return
    log.info("CP-SAT looks for a proof on one more core, so this run is not repeatable.")
    warm_up(for_given_schedules(search.shop))
    with Prover(instance, objective, workers=1, seed=settings.seed) as prover:
        yield Proving(instance, search, prover)


def _bounds(objective: Objective, search: Search, observer: Observer) -> tuple[int, int]:
    """On the makespan and on the cost, as they now stand."""
    cost_bound = (observer.proving or search).cost_bound
    return cost_bound if objective.is_makespan else search.lower_bound, cost_bound


def _announce(search: Search, site: sites.Site) -> None:
    algorithm = search.algorithms[0]
    modes = dict.fromkeys(name for each in search.algorithms for name in each.mode_names)
    where = counted(site.cores, "core")
    if site.nodes:
        where = f"{counted(len(site.nodes), 'node')}, {where}"
    if search.emulated_cores:
        where += f", emulating {search.emulated_cores:,}"
    log.info(
        "Placement %s on %s: %s of %s with %s. Modes: %s.",
        site.placement,
        where,
        counted(len(search.algorithms), "island"),
        counted(len(algorithm.edges(search.shop)) - 1, "swarm"),
        counted(algorithm.particles, "particle"),
        ", ".join(modes) or "none",
    )


def _report(
    instance: Instance,
    objective: Objective,
    search: Search,
    extras: Extras,
    observer: Observer,
    history: History,
) -> None:
    if extras.on_progress is None:
        return
    evaluations = history.total("evaluations")
    seconds = history.emulated_seconds if search.emulated_cores else history.seconds
    spent = max(
        search.stop.spent(history.iterations, evaluations, seconds),
        seconds / (search.stop.time_limit or inf),
    )
    best = history.trace[-1]
    lower_bound, cost_bound = _bounds(objective, search, observer)
    progress = Progress(
        seconds=seconds,
        iterations=history.iterations,
        evaluations=evaluations,
        makespan=instance.time(best.makespan),
        lower_bound=instance.time(unrefuted(lower_bound, best.makespan)),
        spent=min(spent, 1.0),
        cost=objective.value(instance, best.cost),
        cost_bound=objective.value(instance, unrefuted(cost_bound, best.cost)),
        objective=str(objective),
    )
    extras.on_progress(progress)
