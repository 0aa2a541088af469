"""The flags that say how a shop's file is read. Several commands share them."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from swarmshop.solver.errors import InputError


def add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the shop").add_argument
    add(
        "--format",
        metavar="NAME",
        help="if it is ambiguous: standard, taillard, flowshop, fjs, arcs, json or table",
    )
    add(
        "--column",
        metavar="ROLE=HEADING",
        action="append",
        help='give a column its role, as in job="Order No." or jobs.due=Ship; may be repeated',
    )
    add(
        "--ignore",
        metavar="NAME",
        action="append",
        help="leave out a column or a table; may be repeated",
    )
    add(
        "--show",
        metavar="COLUMN",
        action="append",
        help="carry a column through to the work lists, as text; may be repeated",
    )
    add(
        "--same-step",
        metavar="HOW",
        help="parallel or choice: what rows with one step number and different operations are",
    )
    add("--repeats", metavar="HOW", help="merge: take rows that say the same once")
    add(
        "--unit",
        metavar="UNIT",
        help="seconds, minutes or hours: of the results, and of times that name no unit",
    )
    add(
        "--start",
        metavar="DATE",
        help="time 0 (default: the earliest release, else --now or the next whole hour)",
    )
    add("--now", metavar="TIME", help='no new work starts before it: "2027-03-02 10:00" or 480')
    for flag, first, day in [("--day-first", True, "5 January"), ("--month-first", False, "May 1")]:
        add(flag, dest="day_first", action="store_const", const=first, help=f"05/01 is {day}")


def add_config(parser: ArgumentParser) -> None:
    help = "a YAML file of settings, for its `reading` and its objective"
    parser.add_argument("--config", metavar="FILE", type=Path, help=help)


def with_config(arguments: Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings in the `--config` file, and its reading with the flags over it."""
    if arguments.config is None:
        return {}, reading_of(arguments)
    from swarmshop.conf.loader import read_yaml
    from swarmshop.runs.readings import apart

    (settings,), reading = apart([read_yaml(arguments.config)], reading_of(arguments))
    return settings, reading


def reading_of(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments of `read`, for the flags that were given."""
    columns: dict[str, str] = {}
    for pair in arguments.column or ():
        role, _, heading = (part.strip() for part in pair.partition("="))
        if not (role and heading):
            raise InputError(f'--column {pair!r} needs a role and a heading, as in job="Order No."')
        if columns.setdefault(role, heading) != heading:
            raise InputError(f"--column gives the role {role!r} to two columns. Keep one.")
    names = (
        "format",
        "ignore",
        "same_step",
        "repeats",
        "show",
        "unit",
        "start",
        "day_first",
        "now",
    )
    given = {"columns": columns or None, **{name: getattr(arguments, name) for name in names}}
    return {name: value for name, value in given.items() if value is not None}
