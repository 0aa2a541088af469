"""`swarmshop solve INSTANCE`."""

import argparse
import sys
from contextlib import ExitStack, redirect_stdout
from typing import TYPE_CHECKING

from swarmshop.commands.config import add_settings, settings_of
from swarmshop.runs.interruption import Interruption
from swarmshop.solver.errors import RunError

if TYPE_CHECKING:
    from swarmshop.runs.result import Result


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="INSTANCE", help="a file, FILE:NAME, a bundled name such as la21, or -")
    add_settings(parser)
    add("--initial", metavar="SCHEDULE", help="start from this schedule; the result is no worse")
    add("--format", metavar="NAME", help="standard, taillard, fjs, json or table, if in doubt")
    add(
        "--out", metavar="DIR", help="write the result, schedule, chart, report and checkpoint here"
    )
    add("--resume", action="store_true", help="go on from the checkpoint in DIR")
    add("--overwrite", action="store_true", help="replace earlier results in DIR")
    add("--json", action="store_true", help="print the result as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    with Interruption() as interrupted, ExitStack() as held:
        from swarmshop.formats import file_of, read
        from swarmshop.runs.progress import showing
        from swarmshop.runs.session import Session

        with redirect_stdout(sys.stderr):  # what a plug-in prints must not spoil --json
            settings = settings_of(arguments)
            instance = read(arguments.instance, format=arguments.format)
            inputs = {"instance": file_of(arguments.instance), "configuration": arguments.config}
            with showing() as show:
                files = {"resume": arguments.resume, "overwrite": arguments.overwrite}
                session = Session(
                    instance, settings, arguments.initial, arguments.out, inputs=inputs, **files
                )
                result = held.enter_context(session).run(show, interrupted)
        interrupted()  # from here on a signal waits until the result is safe
        try:
            print(_json(result) if arguments.json else _summary(result), end="", flush=True)
        finally:
            session.save(result)
    if arguments.out and not arguments.json:
        print(f"Saved in {arguments.out}; open report.html there to see the schedule.")
    if result.failure:
        raise RunError(result.failure)
    return 130 if result.stopped_by == "interrupted" else 0


def _json(result: "Result") -> str:
    from swarmshop.formats.results.record import record_text

    return record_text(result.to_dict())


def _summary(result: "Result") -> str:
    from swarmshop.formats.results.record import STOPS

    standing = f"lower bound {result.lower_bound}"
    if result.gap is not None:
        standing = f"{result.gap:.2f} % above the best known {result.best_known}; {standing}"
    name = (
        result.instance.name if result.instance.name.isprintable() else repr(result.instance.name)
    )
    return (
        f"{name}: makespan {result.makespan}, verified, {result.status} ({standing})\n"
        f"Stopped after {result.search_seconds:.2f} s because {STOPS[result.stopped_by]}; "
        f"iterations {result.iterations:,}, evaluations {result.evaluations:,}.\n"
    )
