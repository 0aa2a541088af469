"""The `swarmshop` command: it picks the subcommand and turns errors into exit statuses."""

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from swarmshop.solver.errors import InputError, InputWarning, RunError

COMMANDS = {
    "solve": "find a good schedule for one shop",
    "inspect": "show how a file is read, without solving",
    "template": "write a small example workbook to fill in",
    "check": "say whether a schedule is feasible, and what it costs",
    "compare": "list the orders that end earlier or later in one result than in another",
    "experiment": "run instances × variants × seeds, on this machine or a cluster",
    "report": "rebuild the report of a solve or an experiment",
    "instances": "list the bundled benchmarks with their sizes and bounds",
    "config": "print the resolved configuration",
    "cluster-file": "print a file for launching on SLURM, Kubernetes, AWS or SSH hosts",
}


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, and collecting numba's many objects slows both its ends
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # A terminal may lack a name's letters.
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            status = _dispatch(words)
        sys.stdout.flush()
        return status
    except (InputError, RunError) as error:
        _say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        _say("error: Out of memory. Lower swarm.particles, islands.count or --workers.")
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    except BrokenPipeError:  # as in `swarmshop instances | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["--version"]:  # looked up only here, since that takes a moment
        from swarmshop.runs.versions import versions

        print(f"swarmshop {versions()['swarmshop']}")
        return 0
    name = _top_parser().parse_args(words[:1]).command
    command = import_module(f"swarmshop.commands.{name.replace('-', '_')}")
    parser = argparse.ArgumentParser(
        f"swarmshop {name}", description=COMMANDS[name], allow_abbrev=False
    )
    command.configure(parser)
    status: int = command.run(parser.parse_intermixed_args(words[1:]))
    return status


def _top_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "swarmshop", description="A job shop scheduler with one particle swarm per machine."
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _say(line: str) -> None:
    print(f"swarmshop: {line}", file=sys.stderr)
