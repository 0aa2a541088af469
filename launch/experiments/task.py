"""What an experiment does on a node."""

from dataclasses import replace

from swarmshop.conf.schema import Settings
from swarmshop.distributed.cpsat.process import require_ortools
from swarmshop.distributed.fanout.cores import Share
from swarmshop.experiments.design.bounds import contradiction
from swarmshop.experiments.folder import Run, pack
from swarmshop.runs import running
from swarmshop.solver.errors import NoScheduleError, RunError
from swarmshop.solver.islands.warmup import warm_up
from swarmshop.solver.model.instance import Instance


def get_ready(methods: set[str]) -> None:
    """Before the node's first run."""
    if "cpsat" in methods:
        require_ortools()
    warm_up()


def do_run(share: Share, run: Run, shop: Instance, settings: Settings) -> bytes | str:
    """The run's packed record, or an error that trying again would not cure."""
    nodes = None if settings.placement == "local" else share
    try:
        result = running.run(shop, replace(settings, seed=run.seed), nodes=nodes)
    except NoScheduleError as error:
        return str(error)
    record = result.to_dict()
    if result.stopped_by in ("failure", "interrupted"):
        raise RunError(record["failure"] or "The run was interrupted.")
    if problem := contradiction(shop, result.makespan, result.lower_bound):
        return f"{problem} Correct the bound in the experiment's `bounds` file."
    return pack({**record, "variant": run.variant})
