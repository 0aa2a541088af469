"""`swarmshop inspect`: how each table and column of a file is read, without solving."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from swarmshop.commands.reading import add_config, add_reading, with_config
from swarmshop.solver.errors import InputError, counted

if TYPE_CHECKING:
    from swarmshop.formats.collection import Part
    from swarmshop.solver.model.instance import Instance


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("instance", metavar="FILE", help="a file, a folder of tables, or -")
    add_config(parser)
    help = "write the reading flags to this YAML file, for --config"
    parser.add_argument("--save", metavar="FILE", type=Path, help=help)
    add_reading(parser)


def run(arguments: Namespace) -> int:
    from swarmshop.formats import examine
    from swarmshop.formats.grouping import grouped
    from swarmshop.formats.tables.options import Options

    settings, reading = with_config(arguments)
    given = {key: value for key, value in reading.items() if key != "format"}
    options = Options.of(**given, objective=settings.get("objective"))
    parts, shop = examine(arguments.instance, reading.get("format"), options)
    for part in parts:
        print(*_table(part), "", sep="\n", flush=True)
    if isinstance(shop, InputError):
        raise shop
    print(*_summary(shop), sep="\n")
    for warning in grouped(shop.warnings):
        print(f"warning: {warning}")
    if arguments.save:
        from swarmshop.runs.readings import save_reading

        save_reading(reading, arguments.save)
        print(f"Saved the reading in {arguments.save}; pass it to --config.")
    return 0


def _table(part: "Part") -> Iterator[str]:
    from swarmshop.formats.errors import quoted

    yield f"{part.label}: {part.table or 'not read'}, {counted(part.rows, 'row')}"
    rows = [(quoted(heading), role or "not read", first) for heading, role, first in part.columns]
    widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
    for heading, role, first in rows:
        example = f"such as {quoted(first)}" if first else "empty"
        yield f"  {heading:<{widths[0]}}  {role:<{widths[1]}}  {example}"


def _summary(shop: "Instance") -> Iterator[str]:
    from swarmshop.formats.errors import listed, printable
    from swarmshop.formats.shops.account import account_text
    from swarmshop.solver.model.columns import FEATURES
    from swarmshop.solver.model.timescale import moment

    sizes = {"job": shop.jobs, "operation": shop.operations, "machine": shop.machines}
    yield f"{printable(shop.name)}: {', '.join(counted(n, what) for what, n in sizes.items())}"
    if shop.account:
        yield f"  from {account_text(shop.account)}"
    for what, names in [("jobs", shop.names.jobs), ("machines", shop.names.machines)]:
        if names:
            yield f"  {what}: {listed(names, 12)}"
    features = [feature for name, feature in FEATURES.items() if name in shop.features]
    features.sort(key=lambda feature: feature.affects)
    if used := [feature.called for feature in features if feature.called]:
        yield f"  with {', '.join(used)}"
    yield f"  times are in {shop.unit}" if shop.unit else "  times are plain numbers in one unit"
    if shop.time_zero is not None:
        yield f"  time 0 is {moment(shop, 0)}"
    if shop.progress:
        started = counted(int(shop.started.sum()), "operation")
        yield f"  now is {moment(shop, shop.progress.now)}, with {started} started"
