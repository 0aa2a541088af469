"""Telling the layouts of numbers apart: each is tried, and exactly one reading must result."""

from collections.abc import Callable
from functools import partial

from swarmshop.formats import flexible, standard, taillard
from swarmshop.formats.blocks import Cursor, Header, read_blocks
from swarmshop.formats.doubts import dangling_mark
from swarmshop.formats.found import Found
from swarmshop.formats.lines import Line, split_lines
from swarmshop.formats.problems import FLEXIBLE
from swarmshop.solver.errors import InputError

NAMES = ("standard", "taillard", "fjs")


def read_layout(text: str, format: str | None) -> list[Found]:
    """The shops in the text; none if it has no row of numbers."""
    lines = split_lines(text)
    bodies: dict[str, Callable[[Header, Cursor], Found]] = {
        "standard": partial(standard.read_body, ends_in_mid_line=not text.endswith("\n")),
        "taillard": partial(taillard.read_body, stated=format is not None),
        "fjs": flexible.read_body,
    }
    if not any(line.numeric for line in lines):
        return []
    readings: dict[str, list[Found]] = {}
    errors = []
    for name in [format] if format else _candidates(lines):
        if name == "fjs" and readings:
            continue  # without its third number in the header, it is only a last resort
        try:
            readings[name] = read_blocks(lines, bodies[name])
        except InputError as error:
            if name == "fjs" and FLEXIBLE in str(error):
                raise
            errors.append(error)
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
    """Whether the first line of numbers is `jobs machines`."""
    lines = split_lines(text[:20_000])
    first = next((line for line in lines if line.numeric), None)
    return first is not None and len(first.words) == 2


def _candidates(lines: list[Line]) -> list[str]:
    """The layouts to try. If all fail, the error of the first is the one to show."""
    if taillard.has_headings(lines):
        return ["taillard"]
    cursor = Cursor(lines)
    cursor.text()
    first, *rows = cursor.ahead()
    header = Header.of(first)
    like_matrices = all(len(row.words) == header.machines for row in rows[: header.jobs + 1])
    two_matrices = header.jobs < len(rows) <= 2 * header.jobs
    telling = two_matrices or len(first.words) > 3 or header.machines % 2 or header.machines > 4
    names = ["taillard", "standard"] if like_matrices and telling else ["standard", "taillard"]
    if flexible.fits(rows[: header.jobs]):
        return ["fjs", *names] if len(first.words) == 3 else [*names, "fjs"]
    return names
