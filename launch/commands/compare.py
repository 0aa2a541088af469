"""`swarmshop compare A B`: what changes for the orders from one result to another."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from swarmshop.files import expanded, out_folder, write_text
from swarmshop.solver.errors import InputError, counted

if TYPE_CHECKING:
    from swarmshop.reports.comparison import Change, Comparison, Plan

_PAGE = "compare.html"
_MARK = b'<header id="comparison">'  # Only a page that has this may be replaced.


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("a", metavar="A", help="the --out folder of a solve, or its result.json")
    add("b", metavar="B", help="another, such as a what-if that was planned with --previous A")
    add("--out", metavar="PATH", help=f"write a page: this .html file, or {_PAGE} in this folder")


def run(arguments: Namespace) -> int:
    from swarmshop.commands.summary import show
    from swarmshop.reports.comparison import Comparison
    from swarmshop.reports.page import render

    comparison = Comparison(_plan(arguments.a), _plan(arguments.b))
    page = None if arguments.out is None else _free_page(out_folder(arguments.out))
    if page:
        write_text(page, render("compare.html", comparison=comparison))
    show(_lines(comparison))
    if page:
        show([f"Saved in {page}."])
    return 0


def _plan(given: str) -> "Plan":
    from swarmshop.formats.errors import printable
    from swarmshop.formats.results.reading import read_record
    from swarmshop.reports.comparison import Plan
    from swarmshop.reports.folder import RESULT

    path = expanded(given)
    cure = f"Give the --out folder of a solve, or its {RESULT}."
    with suppress(OSError):  # Reading it will say what is wrong.
        if path.is_dir():
            path /= RESULT
        if path.suffix.lower() in (".xlsx", ".csv", ".html"):
            raise InputError(f"{printable(given)} is not a result. {cure}")
        if not path.exists():
            raise InputError(f"{printable(str(path))} does not exist. {cure}")
    is_edited = path != expanded(given) and _is_edited(path.parent)
    return Plan(printable(given), read_record(path), is_edited=is_edited)


def _is_edited(folder: Path) -> bool:
    from swarmshop.formats.schedules.files import ScheduleFile

    try:
        return ScheduleFile.of(folder).made_by is not None
    except InputError:  # Both of its tables were edited, or one has a bad cell.
        return True


def _free_page(out: Path) -> Path:
    page = out if out.suffix.lower() in (".html", ".htm") else out / _PAGE
    with suppress(OSError):  # Writing it will say what is wrong.
        if _MARK not in page.read_bytes():
            raise InputError(f"{page} exists, and is not a comparison. Choose another --out.")
    return page


def _lines(comparison: "Comparison") -> Iterator[str]:
    yield f"From A, {comparison.a.title}, to B, {comparison.b.title}:"
    for term, a, b in comparison.facts:
        yield f"  {term}: {a}" + f" -> {b}" * (a != b)
    for title, changes in comparison.groups.items():
        yield f"{title} ({len(changes):,}):"
        yield from (f"  {_sentence(change)}" for change in changes)
    if not comparison.groups:
        yield "Every order ends at the same time in both."
    elif comparison.unchanged:
        yield f"Unchanged: {counted(comparison.unchanged, 'order')}."
    yield from comparison.cautions


def _sentence(change: "Change") -> str:
    from swarmshop.formats.errors import printable

    name, before, after, shift = change
    order = after or before
    assert order is not None
    parts = [f"ends {order.ends}"]
    if shift:
        parts.append(shift)
    if order.late_by:
        parts.append(f"late by {order.late_by}")
    elif before and before.late_by:
        parts.append(f"was late by {before.late_by}")
    return f"{printable(name)}: {', '.join(parts)}" + f" (due {order.due})" * bool(order.due)
