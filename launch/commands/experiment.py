"""`swarmshop experiment NAME|FILE|FOLDER --out DIR`: instances × variants × seeds."""

import argparse

from swarmshop.files import out_folder
from swarmshop.solver.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "source",
        metavar="NAME|FILE|FOLDER",
        help="a shipped experiment such as paper, a YAML file, or an experiment's folder to do "
        "again, which runs the plug-ins in it",
    )
    add(
        "assignments",
        metavar="key=value",
        nargs="*",
        default=[],
        help="one of the experiment's keys (runs=3), a choice of its variants (only=[a,b]), "
        "or a configuration key for every variant (stop.time_limit=5)",
    )
    add("--out", metavar="DIR", help="the folder to fill; runs that it has are kept")
    add("--address", help="the Ray cluster to join (default: RAY_ADDRESS, else this machine)")
    add("--workers", metavar="N", type=int, help="how many cores to use in all (default: all)")
    add("--dry-run", action="store_true", help="show the plan and its worst-case core-hours")


def run(arguments: argparse.Namespace) -> int:
    out = None if arguments.out is None else out_folder(arguments.out)
    workers = arguments.workers
    if out is None and not arguments.dry_run:
        raise InputError("An experiment needs a folder for its results. Add --out DIR.")
    if workers is not None and workers < 1:
        raise InputError(f"--workers must be at least 1, not {workers}.")

    from swarmshop.conf.loader import parse_assignments
    from swarmshop.experiments.design.plan import make_plan
    from swarmshop.experiments.design.specification import read_design

    words = {"cluster.address": arguments.address} if arguments.address else {}
    design = read_design(arguments.source, words | parse_assignments(arguments.assignments))
    plan = make_plan(design, out)
    if arguments.dry_run or out is None:
        from swarmshop.experiments.capacity import dry_run

        print(*dry_run(plan, out, workers), sep="\n")
        return 0

    from swarmshop.experiments.driver import carry_out

    carry_out(plan, out, workers, print)
    return 0
