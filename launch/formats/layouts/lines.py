"""Text as lines of words, for the layouts that consist of rows of numbers."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from swarmshop.formats.cells.numbers import Places, is_number
from swarmshop.formats.errors import at
from swarmshop.solver.model.limits import MAX_OPERATIONS

_COMMENT = re.compile(r"#|//|%|/\*")
_DIGITS = re.compile(r"[0-9 \t]*+(?:(?<= )-1 -1 *)?")  # nearly every line, and quick to tell
_ALPHANUMERIC = re.compile(r"[^\W_]")
_MOST_WORDS = 3 * MAX_OPERATIONS


class Line(NamedTuple):
    number: int
    words: list[str]  # empty in a line that is all comment or ruling
    numeric: bool  # it has words, and all are numbers
    text: str


def split_lines(text: str) -> list[Line]:
    """The lines that are not blank."""
    lines = []
    room = _MOST_WORDS
    for number, line in enumerate(text.split("\n"), 1):
        if _DIGITS.fullmatch(line):
            words, numeric = line.split(maxsplit=room), True
        else:
            words = _separated(line).split(maxsplit=room)
            numeric = bool(words) and len(words) <= room and all(map(is_number, set(words)))
        room -= len(words)
        if room < 0:
            raise at(number, f"the file goes past the limit of {MAX_OPERATIONS:,} operations.")
        if words or line.strip(" \t,;"):
            lines.append(Line(number, words, numeric, line))
    return _without_numeric_title(lines)


def places_in(lines: Sequence[Line], lengths: Sequence[int]) -> Places:
    """The places of values that are taken from the lines in turn, so many from each."""
    return lambda index: f"line {lines[bisect_right(list(accumulate(lengths)), index)].number}"


def _without_numeric_title(lines: list[Line]) -> list[Line]:
    """A year or an order number alone on the first line is a title."""
    if lines and len(lines[0].words) == 1 and len(lines[0].words[0]) >= 4 and lines[0].numeric:
        lines[0] = lines[0]._replace(words=[], numeric=False)
    return lines


def _separated(line: str) -> str:
    """The line without its comment, and with spaces for separators."""
    line = _COMMENT.split(line, maxsplit=1)[0].replace('"', "").strip()
    if not _ALPHANUMERIC.search(line):
        return ""
    line = line.replace(";", " ").replace("|", " ").replace(", ", " ").strip(" ,")
    # Among spaces, a comma between digits is a decimal mark.
    return line if re.search(r"\s", line) else line.replace(",", " ")
