"""`swarmshop instances`: the bundled benchmarks with their sizes and best known bounds."""

from argparse import ArgumentParser, Namespace
from fnmatch import fnmatchcase

from swarmshop.solver.errors import InputError

_ROW = "{:<6} {:>5} {:>9} {:>6} {:>6}  {}"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "pattern",
        metavar="PATTERN",
        nargs="?",
        default="",
        help="the start of a name (la2), a glob ('ta?1') or a range (la36-la40)",
    )


def run(arguments: Namespace) -> int:
    from swarmshop import benchmarks

    names = benchmarks.names()
    pattern = arguments.pattern.lower().replace("mt", "ft")
    chosen = [name for name in names if name.startswith(pattern) or fnmatchcase(name, pattern)]
    if not chosen:
        entry = benchmarks.find(pattern)
        chosen = [entry.name] if entry and entry.name in names else benchmarks.span(pattern) or []
    if not chosen:
        raise InputError(
            f"No benchmark matches {arguments.pattern!r}. "
            "The families are abz, ft, la, orb, swv, ta and yn. Generated shops are not listed: "
            "solve plant-OPERATIONS-SEED, flexible-OPERATIONS-SEED or la16-due."
        )
    print(_ROW.format("name", "jobs", "machines", "lower", "upper", "status"))
    for name in chosen:
        entry = benchmarks.catalog()[name]
        print(_ROW.format(*entry, "optimal" if entry.lower == entry.upper else "open"))
    return 0
