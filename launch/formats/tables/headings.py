"""A heading's words and spelling. Editions 1 and 2 read by these, so they must not change."""

import re
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from swarmshop.formats.cells.numbers import UNITS

_PIECE = "(?:piece|pieces|pc|pcs|part|unit|item|each|ea|stuck|stk)"
_PHRASES = {
    rf"\b(?:per|pro|je) {_PIECE}\b|\bper$|^unit (?=\w)": "each ",
    r"\bset up\b": "setup",
    r"\bchange over\b": "changeover",
    r"\bdead line\b": "deadline",
    r"\bwork (?:center|centre|ctr|station)s?\b": "resource",
}
_NUMBER_WORDS = ("id", "no", "nr", "num", "number", "nummer", "index", "idx", "code")
_NAME_WORDS = ("name", "label")
SAME = {
    word: meaning
    for meaning, words in {
        "operation": "op ops opr oper opn operations task tasks",
        "sequence": "seq",
        "machine": "mach mc machines",
        "resource": "res resources workcenter workcentre workcenters wc",
        "production": "prod",
        "manufacturing": "mfg",
        "order": "ord orders",
        "job": "jobs",
        "quantity": "qty quant",
        "piece": "pieces pc pcs",
        "time": " ".join(["times duration dur", *UNITS]),
        "processing": "proc process",
        "setup": "set setups su",
        "previous": "prev",
        "predecessor": "pred predecessors",
        "successor": "succ successors",
        "alternative": "alt alternate alternatives",
        "family": "fam",
        "group": "grp",
        "date": "dt datetime",
        "actual": "act",
        # These words say nothing. So `std` is short for standard here, and not for Stunden.
        "": " ".join([*_NUMBER_WORDS, *_NAME_WORDS]) + " ids names list the of in est estimated "
        "expected std standard planned plan required reqd req eligible usable allowed possible "
        "candidate capable qualified compatible",
    }.items()
    for word in words.split()
}
_KINDS_OF_TIME = ("run", "std", "standard", "planned")  # no heading without their unit
_POINTS = ("week", "day", "hour", "s", "m", "h", "d")  # alone, they are no length of time
_TELLING = {"each", "setup", "kg", "g", "lb", "lbs", "t", "tons"}  # even in brackets
_TOTALS = {"total", "totals", "subtotal", "sum", "summe", "gesamt", "makespan"}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "unnamed"}


class Heading(NamedTuple):
    text: str
    spelling: str  # without spaces, brackets and tail: `Job No.` is job, and `Time (min)` is time
    meaning: frozenset[str]  # its words; those in brackets count only if they tell
    brackets_tell: bool  # like `Time (per piece)`, whose brackets change what it is
    is_name: bool  # like `Job name`
    is_time: bool  # like `Machine hours`


@lru_cache(10_000)
def heading_of(text: str) -> Heading:
    bare = re.sub(r"[(\[].*", "", normalize("NFKC", text), flags=re.DOTALL)
    words = words_of(bare)
    ends_in_unit = len(words) > 1 and words[-1] in UNITS
    is_time = ends_in_unit and words[-1] not in ("m", "s", "d")
    if ends_in_unit and (len(words) > 2 or words[0] not in _KINDS_OF_TIME):
        words = words[:-2] if words[-2] == "in" else words[:-1]
    stem = "".join(words)
    tail = next((t for t in (*_NUMBER_WORDS, *_NAME_WORDS) if stem.endswith(t) and stem != t), "")
    spelling = stem.removesuffix(tail)
    brackets_tell = bool(_TELLING & (meaning_of(text) - meaning_of(bare)))
    meaning = frozenset() if spelling in _POINTS else meaning_of(text if brackets_tell else bare)
    return Heading(text, spelling, meaning, brackets_tell, tail in _NAME_WORDS, is_time)


def words_of(heading: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", normalize("NFKD", heading[:200]))
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text).lower())


@lru_cache(10_000)
def meaning_of(heading: str) -> frozenset[str]:
    """The words that count, in one spelling each: `EstSetHours` is {setup, time}."""
    text = " ".join(words_of(re.sub(rf"(?i)/ ?(?=({_PIECE}|h|hr|hour|min)\b)", " per ", heading)))
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, word, text)
    return frozenset(SAME.get(word, word) for word in text.split()) - {""}


def unit_in(heading: str) -> str | None:
    return next((UNITS[word] for word in reversed(words_of(heading)) if word in UNITS), None)


def is_numbered(heading: str) -> bool:
    """Whether a heading ends like `Operation No.` or `operation_id`."""
    return "".join(words_of(heading)).endswith(_NUMBER_WORDS) or heading.endswith("#")


def is_total(cell: str) -> bool:
    return bool(_TOTALS.intersection(words_of(cell)))


def is_remark(heading: str) -> bool:
    words = words_of(heading)
    return bool(_REMARKS.intersection(words)) or (len(words) > 1 and words[-1] in _NAME_WORDS)
