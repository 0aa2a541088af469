"""`swarmshop config`, and the flags for settings that `solve` shares with it."""

import argparse
from pathlib import Path
from typing import Any

from swarmshop.flags import keys_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_settings(parser)


def run(arguments: argparse.Namespace) -> int:
    import yaml

    from swarmshop.conf.loader import FORMAT, as_dict, load_settings, read_yaml
    from swarmshop.runs.readings import apart

    file = arguments.config
    layers, reading = apart([read_yaml(file) if file else {}, *layers_of(arguments)], {})
    settings = load_settings(*layers, base=file.parent if file else Path())
    keys = {"format": FORMAT, **as_dict(settings)} | ({"reading": reading} if reading else {})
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
    add(
        "--preset",
        metavar="NAME",
        help="memetic (the default), cooperative, paper, "
        "or a baseline: dispatch, random_search, single_swarm, cpsat",
    )
    add_objective(parser, default="makespan")
    add_permutation(parser)
    add("--prove", action="store_const", const=True, help="let CP-SAT try to prove optimality")
    add("--placement", metavar="NAME", help="auto (the default), swarms, islands or local")
    add("--time-limit", metavar="SECONDS", type=float, help="of search (memetic's default: 10)")
    add("--iterations", metavar="N", type=int, help="rounds of every particle; repeatable")
    add("--target", metavar="COST", type=number, help="stop at this cost or below")
    add("--seed", metavar="N", type=int, help="(default: 0)")
    add("--workers", metavar="N", type=int, help="cores to use (default: all)")
    add("--address", help="the Ray cluster to join, as HOST:PORT or auto")
    add("--config", metavar="FILE", type=Path, help="a YAML file of settings")


def add_objective(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--objective",
        metavar="NAME",
        help="makespan, tardiness, max_tardiness, late_jobs, flow_time, changeover, moved, or a "
        f"weighted sum such as '{{tardiness: 10, changeover: 1}}' (default: {default})",
    )


def add_permutation(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--permutation",
        action="store_const",
        const=True,
        help="in a flow shop, every machine takes the jobs in one order",
    )


def number(text: str) -> int | float:
    return int(text) if text.isdecimal() else float(text)


def layers_of(arguments: argparse.Namespace) -> list[dict[str, Any]]:
    """The settings that the words give. They lie over those of the file."""
    from swarmshop.conf.loader import parse_assignments

    flags = keys_of(vars(arguments)) | objective_of(arguments)
    return [flags, parse_assignments(arguments.assignments)]


def objective_of(arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.objective is None:
        return {}
    from swarmshop.conf.loader import parse_assignments

    return parse_assignments([f"objective={arguments.objective}"])
