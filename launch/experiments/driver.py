"""Carrying out a plan: the runs that its folder lacks, then runs.csv and the report."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from swarmshop.distributed.cluster import nodes, runtime
from swarmshop.distributed.compiling.notice import announced
from swarmshop.distributed.cpsat.process import require_ortools
from swarmshop.distributed.fanout.cores import CorePool
from swarmshop.distributed.fanout.tasks import Ended, Task, fan_out, in_use, shared
from swarmshop.distributed.placements.kernels import warm_up_nodes
from swarmshop.distributed.placements.site import usable_cores
from swarmshop.experiments.capacity import misfits, this_machine
from swarmshop.experiments.design.plan import Plan
from swarmshop.experiments.extending import commit, extended
from swarmshop.experiments.folder import ExperimentFolder, Run
from swarmshop.experiments.progress import Counters, say
from swarmshop.experiments.runs_csv import write_runs
from swarmshop.experiments.task import do_run, get_ready, rehearsals
from swarmshop.files import Occasional, alone_in
from swarmshop.solver.errors import InputError, InputWarning, RunError

_FAILURES_SHOWN = 10
_TABLE_SECONDS = 5  # between updates of runs.csv


def carry_out(plan: Plan, out: Path, workers: int | None, show: Callable[[str], None]) -> None:
    """`show` is given the summary. If any run failed, a RunError follows it."""
    with alone_in(out):
        folder = extended(out, plan)
        missing = [run for run in plan if not folder.record(run)]
        say(f"{folder.name}: {len(plan):,} runs, {len(plan) - len(missing):,} already done.")
        try:
            if missing:
                failed = _do(missing, plan, folder, workers)
            else:
                failed = 0
                commit(folder, plan)
        except KeyboardInterrupt:
            where = out.absolute()
            say(f"The finished runs are safe in {where}. Run the same command to do the rest.")
            raise
        finally:
            if ExperimentFolder.is_one(out):
                write_runs(ExperimentFolder.open(out))
        show(_report(folder))
    if failed:
        raise RunError(
            f"{failed:,} of {len(plan):,} runs failed; the report lists them. "
            "Run the same command to try them again."
        )


def _report(folder: ExperimentFolder) -> str:
    # These are slow to import, and large.
    from swarmshop.experiments.report.page import build
    from swarmshop.experiments.statistics.samples import load
    from swarmshop.experiments.summary import summary

    experiment = load(folder)
    page = build(folder, experiment).absolute()
    files = f"Runs:   {page.with_name('runs.csv')}", f"Report: {page}"
    return "\n".join([*summary(experiment), *files])


def _do(runs: list[Run], plan: Plan, folder: ExperimentFolder, workers: int | None) -> int:
    cluster = plan.cluster
    to_rehearse = rehearsals(plan, runs)
    variants = [plan.variants[name] for name in dict.fromkeys(run.variant for run in runs)]
    if not runtime.has_cluster(cluster.address):
        workers = _local_cores(workers, cluster.nodes)
        _refuse(misfits(variants, this_machine(workers)))
    with runtime.reserved(cluster, workers, say) as held:

        def fits(offered: list[nodes.Node]) -> bool:
            return not any(misfits(variants, CorePool(offered, workers)))

        whole = CorePool(nodes.survey(cluster.patience), workers)
        if whole.cores >= (workers or 0):  # or else an autoscaler may be adding the rest
            _refuse(misfits(variants, whole))
        held.wait_until(fits, "enough free cores for every variant")
        pool = CorePool(held.nodes, workers)
        say(f"Using {in_use(pool)}.")
        uses_cpsat = any(variant.settings.method == "cpsat" for variant in variants)
        if uses_cpsat:
            nodes.prepare(pool.nodes, require_ortools, cluster.patience)
        with announced(say):
            on_new_node = warm_up_nodes(pool.nodes, to_rehearse, cluster.patience)
        warm_up = partial(get_ready, on_new_node, uses_cpsat=uses_cpsat)
        commit(folder, plan)

        tasks = _tasks(runs, plan)
        fan = fan_out(do_run, tasks, pool, cluster, warm_up=warm_up, offered=held.extend, say=say)
        with Counters(len(plan), done=len(plan) - len(runs)) as counters, closing(fan):
            return _store(fan, folder, counters)


def _local_cores(workers: int | None, nodes_wanted: int) -> int:
    if nodes_wanted > 1:
        raise InputError(f"cluster.nodes={nodes_wanted} needs a cluster. Give its --address.")
    cores = usable_cores()
    if workers and workers > cores:
        message = (
            f"--workers is {workers}, but this machine has {cores} cores: runs will share them."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return workers or cores


def _refuse(problems: Iterable[str]) -> None:
    for problem in problems:
        raise InputError(problem)


def _tasks(runs: list[Run], plan: Plan) -> Iterator[Task]:
    patience = plan.cluster.patience
    shops = {name: shared(shop, patience) for name, shop in plan.instances.items()}
    settings = {name: shared(variant.settings, patience) for name, variant in plan.variants.items()}
    for run in runs:
        need = plan.variants[run.variant].need
        yield Task(run, need, (run, shops[run.instance], settings[run.variant]))


def _store(results: Iterable[Ended], folder: ExperimentFolder, counters: Counters) -> int:
    failed, table = 0, Occasional(_TABLE_SECONDS)
    for run, value, error in results:
        if isinstance(value, bytes):
            folder.save(run, value)
        else:
            folder.save_failure(run, error or value)
            failed += 1
            if failed <= _FAILURES_SHOWN:
                say(f"Failed: {run.variant} on {run.instance}, seed {run.seed}: {error or value}")
        counters.count(failed=not isinstance(value, bytes))
        table.write(partial(write_runs, folder))
    return failed
