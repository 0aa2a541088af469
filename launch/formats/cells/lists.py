"""Several names in one cell: `A|B`, `A; B`, `A or B`, `[0 1]`, `['A', 'B']`."""

import re
from collections.abc import Callable

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(([^()]*,[^()]*)\)")
_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_SURE = re.compile(r"[|;]|(?<=\S),? or ", re.IGNORECASE)
# These may also be part of a name.
_DOUBTFUL = ("\n", ",", "/", r"[,/]", r"[,/\s]")
_TOGETHER = r"[+&,]|\sand\s"


def split_list(cell: str) -> list[str]:
    """The names in a cell, as far as its signs leave no doubt."""
    if brackets := _BRACKETS.fullmatch(cell):
        inner = "".join(filter(None, brackets.groups()))
        if (names := _QUOTED.findall(inner)) and not _QUOTED.sub("", inner).strip(" ,;"):
            return [name for pair in names if (name := "".join(pair).strip())]
        numbered = all(word[-1].isdigit() for word in inner.split())
        cell = re.sub(r"[,\s]" if numbered else ",", "|", inner)
    return _parts(cell, _SURE.pattern)


def split_further(name: str, is_known: Callable[[str], bool]) -> list[str] | None:
    """The parts of a name like `Cut/Deburr` or `M1 M2`, if each of them is known."""
    for signs in _DOUBTFUL:
        if len(parts := _parts(name, signs)) > 1 and all(map(is_known, parts)):
            return parts
    return None


def split_glued(name: str) -> list[str]:
    """The parts of `T01T02`, which are numbered alike. Any other name is its own one part."""
    if glued := re.fullmatch(r"([^\W\d_]{1,9}[-_]?)\d+(?:\1\d+)+", name):
        return re.findall(rf"{re.escape(glued[1])}\d+", name)
    return [name]


def split_together(name: str, is_known: Callable[[str], bool]) -> list[str] | None:
    """The parts of `A + B` or `A and B`, if each of them is known."""
    parts = _parts(name, _TOGETHER)
    return parts if len(parts) > 1 and all(map(is_known, parts)) else None


def _parts(text: str, signs: str) -> list[str]:
    return [part for piece in re.split(signs, text) if (part := piece.strip())]
