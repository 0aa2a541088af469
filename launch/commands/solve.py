"""`swarmshop solve INSTANCE`."""

import argparse
import sys
from contextlib import ExitStack, redirect_stdout

from swarmshop.commands.config import add_settings, layers_of
from swarmshop.commands.reading import add_reading, reading_of
from swarmshop.runs.interruption import Interruption
from swarmshop.solver.errors import RunError


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", metavar="INSTANCE", help="a file, a folder, FILE:NAME, a name like la21, or -")
    add_settings(parser)
    add("--initial", metavar="SCHEDULE", help="start from this schedule; the result is no worse")
    add("--previous", metavar="PLAN", help="plan again: keep what this plan starts before --now")
    add("--freeze", metavar="TIME", help="also keep what it starts this long after --now, as in 8h")
    add(
        "--out", metavar="DIR", help="write the result, schedule, chart, report and checkpoint here"
    )
    add("--resume", action="store_true", help="go on from the checkpoint in DIR, with its settings")
    add("--overwrite", action="store_true", help="replace earlier results in DIR")
    add("--json", action="store_true", help="print the result as one JSON object")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    with Interruption() as interrupted, ExitStack() as held:
        from swarmshop.commands.summary import result_lines, show
        from swarmshop.formats.results.record import record_text
        from swarmshop.runs.progress import showing
        from swarmshop.runs.session import Request, Session

        same = ("config", "initial", "previous", "freeze", "out", "resume", "overwrite")
        request = Request(
            shop=arguments.instance,
            reading=reading_of(arguments),
            layers=layers_of(arguments),
            **{name: getattr(arguments, name) for name in same},
        )
        with redirect_stdout(sys.stderr):  # what a plug-in prints must not spoil --json
            session = Session(request)
            with showing() as on_progress:
                result = held.enter_context(session).run(on_progress, interrupted)
        interrupted()  # from here on a signal waits until the result is safe
        try:
            if arguments.json:
                print(record_text(result.to_dict()), end="", flush=True)
            else:
                show(result_lines(result))
        finally:
            session.save(result)
    if session.out and not arguments.json:
        print(f"Saved in {session.out.absolute()}; open report.html there to see the schedule.")
    if result.failure:
        raise RunError(result.failure)
    return 130 if result.stopped_by == "interrupted" else 0
