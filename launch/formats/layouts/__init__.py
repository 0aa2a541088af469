"""Telling the layouts of numbers apart: each is tried, and exactly one reading must result."""

from collections.abc import Callable
from functools import partial

from swarmshop.formats.collection import Found
from swarmshop.formats.layouts import arcs, flexible, flow_shop, standard, taillard
from swarmshop.formats.layouts.blocks import Cursor, Header, read_blocks
from swarmshop.formats.layouts.lines import Line, split_lines
from swarmshop.formats.tables.damage import dangling_mark
from swarmshop.solver.errors import InputError
from swarmshop.solver.model.limits import MAX_MACHINES

NAMES = ("standard", "taillard", "flowshop", "fjs", "arcs")


def read_layout(text: str, format: str | None) -> list[Found]:
    """The shops in the text; none if it has no row of numbers."""
    lines = split_lines(text)
    bodies: dict[str, Callable[[Header, Cursor], Found]] = {
        "standard": partial(standard.read_body, ends_in_mid_line=not text.endswith("\n")),
        "taillard": partial(taillard.read_body, stated=format is not None),
        "flowshop": partial(flow_shop.read_body, stated=format == "flowshop"),
        "fjs": flexible.read_body,
    }
    if not any(line.numeric for line in lines):
        return []
    readings: dict[str, list[Found]] = {}
    errors: list[InputError] = []
    names = [format] if format else _candidates(lines)
    if "taillard" in names and not taillard.has_headings(lines) and flow_shop.fits(lines):
        names.append("flowshop")
    for name in names:
        if name in ("fjs", "arcs", "flowshop") and readings:
            continue  # unless it comes first, it is only a last resort
        try:
            readings[name] = (
                arcs.read(lines) if name == "arcs" else read_blocks(lines, bodies[name])
            )
        except InputError as error:
            is_likeliest = name == "arcs" or (name == "flowshop" and flow_shop.is_likely(lines))
            errors.insert(0 if is_likeliest else len(errors), error)
        else:
            if "alternative_start" in readings[name][0].instance.features:
                break
    if not readings:
        raise errors[0]
    if len({tuple(s.instance.fingerprint for s in shops) for shops in readings.values()}) > 1:
        choices = " or ".join(f"--format {name}" for name in readings)
        raise InputError(
            f"its numbers make a different shop in each of two layouts. Pass {choices}."
        )
    *others, last = next(iter(readings.values()))
    # Where the line above ends alike, the mark is a separator or a habit.
    if lines[-1].numeric and text[-2].isdigit() and not lines[-2].text.endswith(text[-1]):
        cut = dangling_mark(f"line {lines[-1].number}", lines[-1].words[-1].rstrip(".") + text[-1])
        last = last._replace(notes=(*last.notes, *cut))
    return [*others, last]


def starts_with_sizes(text: str) -> bool:
    """Whether the first line of numbers is `jobs machines`, or a flow shop's longer header."""
    lines = split_lines(text[:20_000])
    first = next((place for place, line in enumerate(lines) if line.numeric), None)
    if first is None:
        return False
    below = lines[first + 1 : first + 2]
    return len(lines[first].words) == 2 or any(map(flow_shop.is_heading, below))


def _candidates(lines: list[Line]) -> list[str]:
    """The layouts to try. If all fail, the error of the first is the one to show."""
    if taillard.has_headings(lines):
        return ["taillard"]
    cursor = Cursor(lines)
    cursor.text()
    first, *rows = cursor.ahead()
    if arcs.fits(first, rows) and not 0 < int(first.words[1]) <= MAX_MACHINES:
        return ["arcs"]
    header = Header.of(first)
    like_matrices = all(len(row.words) == header.machines for row in rows[: header.jobs + 1])
    two_matrices = header.jobs < len(rows) <= 2 * header.jobs
    telling = two_matrices or len(first.words) > 3 or header.machines % 2 or header.machines > 4
    names = ["taillard", "standard"] if like_matrices and telling else ["standard", "taillard"]
    if len(first.words) == 3 and flexible.fits(rows[:1]):
        return ["fjs", *names]
    if flexible.fits(rows[: header.jobs]):
        return [*names, "fjs"]
    return [*names, "arcs"] if arcs.fits(first, rows) else names
