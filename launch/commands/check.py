"""`swarmshop check`: is this schedule feasible, and what does it cost."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from swarmshop.commands.config import add_objective, add_permutation, objective_of
from swarmshop.commands.reading import add_config, add_reading, with_config
from swarmshop.files import expanded
from swarmshop.solver.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "instance",
        metavar="INSTANCE",
        help="a file, a folder, FILE:NAME or a benchmark; or alone, an experiment's folder",
    )
    add(
        "schedule",
        metavar="SCHEDULE",
        nargs="?",
        help="a result's folder, result.json, schedule.csv, schedule.xlsx, a table of your own, "
        "an experiment's run, or a line of jobs for each machine",
    )
    add_objective(parser, default="the result's own, or makespan")
    add_permutation(parser)
    add("--previous", metavar="PLAN", help="the work that this plan starts before --now must stay")
    add("--freeze", metavar="TIME", help="as in solve (default: the result's own)")
    add_config(parser)
    add_reading(parser)


def run(arguments: Namespace) -> int:
    from swarmshop.commands.summary import show, verdict_lines
    from swarmshop.formats.schedules import check_schedule
    from swarmshop.formats.schedules.files import ScheduleFile
    from swarmshop.runs.shops import shop_as_planned
    from swarmshop.solver.model.objective import Objective

    if arguments.schedule is None:
        return _check_experiment(expanded(arguments.instance))
    if [arguments.instance, arguments.schedule, arguments.previous].count("-") > 1:
        raise InputError("Only one of INSTANCE and SCHEDULE can come from standard input.")
    settings, reading = with_config(arguments)
    day_first = reading.get("day_first")
    file = ScheduleFile.of(arguments.schedule, day_first)
    previous = arguments.previous and ScheduleFile.of(arguments.previous, day_first)
    table = file.timetable()
    own = {"objective": (table and table.run.objective) or "makespan"}
    objective = Objective.of((own | settings | objective_of(arguments))["objective"])
    shop = shop_as_planned(
        arguments.instance,
        reading,
        objective,
        file,
        previous,
        freeze=arguments.freeze,
        permutation=bool(arguments.permutation or settings.get("permutation")),
    )
    verdict = check_schedule(file, shop)
    show(verdict_lines(verdict, objective))
    return 1 if verdict.violations else 0


def _check_experiment(folder: Path) -> int:
    from swarmshop.experiments.checking import checked_runs
    from swarmshop.experiments.folder import ExperimentFolder
    from swarmshop.formats.errors import printable

    if not ExperimentFolder.is_one(folder):
        raise InputError("Give a SCHEDULE after the INSTANCE, or an experiment's folder alone.")
    runs = dict(checked_runs(folder))
    faults = {run: fault for run, fault in runs.items() if fault}
    for run, fault in faults.items():
        print(printable(f"{run.variant} on {run.instance}, seed {run.seed}: {fault}"))
    print(f"{len(runs) - len(faults):,} of {len(runs):,} runs are feasible and cost what they say.")
    return 1 if faults else 0
