"""`swarmshop config`, and the flags for settings that `solve` shares with it."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from swarmshop.flags import keys_of

if TYPE_CHECKING:
    from swarmshop.conf.schema import Settings


def configure(parser: argparse.ArgumentParser) -> None:
    add_settings(parser)


def run(arguments: argparse.Namespace) -> int:
    import yaml

    from swarmshop.conf.loader import FORMAT, as_dict

    keys = {"format": FORMAT, **as_dict(settings_of(arguments))}
    print(yaml.safe_dump(keys, sort_keys=False), end="")
    return 0


def add_settings(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "assignments",
        metavar="key=value",
        nargs="*",
        default=[],
        help="any setting; `swarmshop config` lists them",
    )
    add("--preset", metavar="NAME", help="memetic (the default), cooperative, paper, or a baseline")
    add(
        "--objective",
        metavar="NAME",
        help="makespan (the default), tardiness, max_tardiness, late_jobs, flow_time, changeover, "
        "or a weighted sum: '{tardiness: 10, changeover: 1}'",
    )
    add("--prove", action="store_const", const=True, help="let CP-SAT try to prove optimality")
    add("--placement", metavar="NAME", help="auto (the default), swarms, islands or local")
    add("--time-limit", metavar="SECONDS", type=float, help="of search (memetic's default: 10)")
    add("--iterations", metavar="N", type=int, help="rounds of every particle; repeatable")
    add("--target", metavar="COST", type=number, help="stop at this cost or below")
    add("--seed", metavar="N", type=int, help="(default: 0)")
    add("--workers", metavar="N", type=int, help="cores to use (default: all)")
    add("--address", help="the Ray cluster to join, as HOST:PORT or auto")
    add("--config", metavar="FILE", type=Path, help="a YAML file of settings")


def number(text: str) -> int | float:
    return int(text) if text.isdecimal() else float(text)


def settings_of(arguments: argparse.Namespace) -> "Settings":
    from swarmshop.conf.loader import load_settings, parse_assignments, read_yaml

    file = arguments.config
    layers = [read_yaml(file) if file else {}, keys_of(vars(arguments))]
    if arguments.objective is not None:
        layers.append(parse_assignments([f"objective={arguments.objective}"]))
    layers.append(parse_assignments(arguments.assignments))
    return load_settings(*layers, base=file.parent if file else Path())
