"""What a cell's number format shows: a date, a time, or a number between words."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from swarmshop.formats.cells.numbers import UNITS, Labelled, Stored

# These built-in formats differ between the countries of East Asia, so a file has only their
# numbers. Where one shows a date in Japan and a time in China, the cell's value tells which.
LOCAL_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 75), 81], "yyyy-mm-dd"),
    **dict.fromkeys([32, 33, 75, 76, 78, 79, 80], "hh:mm:ss"),
    77: "yyyy-mm-dd hh:mm",
}
_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]|am/pm|e[+-]|(general|.)',
    re.IGNORECASE | re.DOTALL,
)


class Shown(NamedTuple):
    day: bool
    time: bool
    texts: tuple[str, ...]  # before, between and after its digits
    padding: int  # the least count of digits before the point


@lru_cache(1000)
def shown_by(format: str) -> Shown:
    """Of several sections, the first counts. It is that for numbers above 0."""
    codes, texts = "", [""]
    for quoted, escaped, code in _TOKEN.findall(format[:300]):
        if code == ";":
            break
        if code.lower() in ("0", "#", "?", "@", "general"):
            texts.append("")
        else:
            texts[-1] += quoted + escaped + code
        codes += code.lower().removeprefix("general")
    time = bool(re.search(r"[hs]|\[m", codes))
    day = bool(re.search("[dy]", codes)) or ("m" in codes and not time)
    return Shown(day, time, tuple(texts), codes.partition(".")[0].count("0"))


def number_text(value: float) -> str:
    is_whole = isinstance(value, int) or value.is_integer()
    return str(int(value)) if is_whole else Stored(value)


def with_first_word(value: float, format: str) -> str:
    """Earlier editions took the first quoted word for a unit, wherever it stood, except an `m`."""
    word = "".join(re.findall(r'"([^"]*)"', format)[:1])
    unit = UNITS.get(word.strip(" .").lower()) if word.strip() != "m" else None
    return f"{number_text(value)} {unit}" if unit else number_text(value)


def with_words(value: float, texts: Sequence[str], padding: int) -> str:
    """A number with the words around its digits, as in `M1` or `1.5 h`. Mere signs are dropped."""
    number = number_text(value)
    if len(texts) < 2 or not any(map(str.isalpha, "".join(texts))):
        return number
    inner = "".join(text for text in texts[1:-1] if any(map(str.isalpha, text)))
    return Labelled(texts[0], number, inner + texts[-1], padding)
