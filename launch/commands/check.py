"""`swarmshop check`: is this schedule feasible, and what is its makespan."""

import sys
from argparse import ArgumentParser, Namespace

from swarmshop.solver.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a file, FILE:NAME or a benchmark")
    parser.add_argument(
        "schedule",
        metavar="SCHEDULE",
        help="a result.json or its folder, a schedule.csv, or a line of jobs for each machine",
    )
    parser.add_argument(
        "--format",
        metavar="NAME",
        help="the instance's format, if it is ambiguous: standard, taillard, fjs, json or table",
    )


def run(arguments: Namespace) -> int:
    from swarmshop.formats import read
    from swarmshop.formats.schedules import check_schedule

    if arguments.instance == arguments.schedule == "-":
        raise InputError("Only one of INSTANCE and SCHEDULE can come from standard input.")
    instance = read(arguments.instance, format=arguments.format)
    schedule, violations = check_schedule(arguments.schedule, instance)
    if schedule is not None:
        print(f"feasible: makespan {schedule.makespan}")
        return 0
    print(f"infeasible: {len(violations)} violation{'s' if len(violations) > 1 else ''}")
    for violation in violations:
        # A name must not make the listing fail where the terminal cannot show it.
        encoding = sys.stdout.encoding or "utf-8"
        print(f"  {violation}".encode(encoding, "backslashreplace").decode(encoding))
    return 1
