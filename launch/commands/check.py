"""`swarmshop check`: is this schedule feasible, and what does it cost."""

from argparse import ArgumentParser, Namespace

from swarmshop.commands.config import add_objective, add_permutation, objective_of
from swarmshop.commands.reading import add_config, add_reading, with_config
from swarmshop.solver.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="INSTANCE", help="a file, a folder, FILE:NAME or a benchmark")
    add(
        "schedule",
        metavar="SCHEDULE",
        help="a result's folder, result.json, schedule.csv, schedule.xlsx, a table of your own, "
        "or a line of jobs for each machine",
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
