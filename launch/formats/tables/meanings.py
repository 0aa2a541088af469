"""What a heading means when every one of its words counts, those in brackets too."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from swarmshop.formats.tables.columns import OPERATIONS
from swarmshop.formats.tables.headings import SAME, heading_of, is_numbered, words_of
from swarmshop.formats.tables.measures import PIECE, measure_of
from swarmshop.formats.tables.vocabulary import Column, Type

Meaning = frozenset[str]

_PHRASES = {
    rf"\b(?:number|no|nr|num) of ({PIECE})\b": r"\1",
    r"\b(?:number|no|nr|num) of\b|^(?:num|n) (?=machines)": "count ",
    rf"\bper (?:\d+ )?{PIECE}\b|\bper$|^unit (?=\w)": "each ",
    r"\bper (?:job|order|lot|operation|op|setup)\b": "",
    r"\bset up\b": "setup",
    r"\bchange over\b": "changeover",
    r"\bdead line\b": "deadline",
    r"\bwork (?:center|centre|ctr)s?\b": "workcenter",
    r"\bwork stations?\b": "resource",
}
_FIT = {"eligible", "usable", "allowed", "possible", "candidate", "capable", "qualified"}
_FIT |= {"primary", "preferred", "default", "main"}
_NO_UNITS = {"units", "periods", "ticks", "slots", "tu"}  # of time, but none in particular
_WORDS = SAME | {
    word: meaning
    for meaning, words in {
        "workcenter": "workcenter workcentre workcenters workcentres wc",
        "piece": "pce pces ea stk stuck nos",
        "percent": "pct percentage",
        "efficiency": "eff",
        "work": "working",
        "alternative": "backup",
        "eligible": " ".join(_FIT),
        "": "approx approximate estimate nominal avg average mean optional mandatory unique "
        "decimal integer int float numeric text string iso local utc comma pipe separated",
    }.items()
    for word in words.split()
}
_KNOWN = {*_WORDS, *SAME.values()}
_OF_COLUMNS = {word for column in OPERATIONS.columns for word in re.split("[ _]", column.headings)}
_MACHINES = {"machine", "resource", "workcenter", "station", "stations", "equipment"}
_WAITS = {"wait", "waiting", "lag", "cooling", "curing", "drying"}
_OUTPUT = {"piece", "units", "unit", "parts", "items", "quantity", "rate", "output", "throughput"}
_OF_RATES = {"per", "time", "run", "production", "processing", "machine", "speed", "capacity", "1"}
_SIGNS = {"per", "each", "percent", "cost", "max", "minimum", "mixed"}  # no spelling shows them
_LOTS = [{lot, size} for lot in ("lot", "batch") for size in ("size", "quantity")]
# Headings whose words are all known, but may mean two things. Each has what is said of it.
_TWO_FOLD = {
    r".*\b((length|move|travel|transport) m|length in)": "may be a distance, and not a time",
    r".*\b(duration|time|prod) std": "may be in hours (Std.), or be a standard or a deviation",
    r".*\b(due|delivery|release|start) (week|wk)": "may be a week of the year. Give dates",
    r"per": "does not say what it counts. If the times are for so many pieces, divide them by it",
}


class Sense(NamedTuple):
    letters: str  # all that it has before its brackets
    spelling: str | None  # if the heading has no words that its spelling leaves out
    meanings: tuple[Meaning, ...]  # with and without the word `time` that its unit stands for
    parts: tuple[Meaning, Meaning]  # outside and inside its brackets
    is_time: bool  # like `Machine hours`
    is_name: bool  # like `Job name`
    is_label: bool  # the same, or like `Setup code`

    def suits(self, column: Column) -> bool:
        if self.is_label and (column.type.is_time or column.type in (Type.COUNT, Type.SHARE)):
            return False
        if column.type is Type.WEEKDAYS:
            return self.letters in column.headings.replace("_", "").split() or (
                not self.is_time and "time" not in self.letters
            )
        return column.type.may_name_unit or column.type is Type.CLOCK or not self.is_time


@lru_cache(10_000)
def sense_of(text: str) -> Sense:
    text = re.sub(r"(?i)^# ?(of |(?=(machine|setup|op|operation|step)s$))", "number of ", text)
    heading, measure = heading_of(text), measure_of(text)
    words = (*measure.bare, *measure.aside)
    aside = _meaning(measure.aside) - {"time", "date", *_NO_UNITS}
    whole = _meaning(words if aside else measure.bare)
    # `M`, `Days` and `Machine(s)` need not be times.
    is_time = heading.is_time or bool(measure.unit and words[1:] and text[-3:].lower() != "(s)")
    is_plain = not aside and _SIGNS.isdisjoint(measure.bare) and not measure.is_rate
    meanings = [whole | {"time"}, whole - {"time"}] if measure.unit else [whole]
    if measure.is_rate:
        is_output = whole & _OUTPUT and whole <= _OUTPUT | _OF_RATES
        meanings = [frozenset({"rate"})] if is_output else []
    elif "rate" in whole and measure.unit:
        # `Rate (min/pc)` is a time for each piece. `Rate (min)` may be either.
        is_plain, meanings = False, [whole - {"rate"}] if "each" in whole else []
    elif two_fold(text):
        is_plain, meanings = False, []
    elif is_plain and not heading.meaning and not measure.aside:
        meanings = []  # `Week no.` and `Day` are no lengths of time
    is_label = heading.is_name or (is_numbered(text) and not measure.unit)
    spelling = heading.spelling if is_plain else None
    parts = _meaning(measure.bare), _meaning(measure.aside)
    letters, meant = "".join(words_of(re.split(r"[(\[]", text)[0])), tuple(filter(None, meanings))
    return Sense(letters, spelling, meant, parts, is_time, heading.is_name, is_label)


def two_fold(heading: str) -> str | None:
    """Why the heading may mean two things, if it may."""
    words = " ".join(words_of(heading))
    return next((why for signs, why in _TWO_FOLD.items() if re.fullmatch(signs, words)), None)


def names_pieces(heading: str) -> bool:
    """Whether a rate is sure to be one of pieces, and not of money."""
    return any(part & (_OUTPUT - {"rate"}) for part in sense_of(heading).parts)


@lru_cache(1000)
def is_lot_size(heading: str) -> bool:
    """A lot size is the quantity only where nothing else is."""
    return sense_of(heading).parts[0] in _LOTS


def unknown_unit(heading: str) -> str | None:
    """The one word in a heading's brackets, if it may be a unit but is none that is known."""
    measure = measure_of(heading)
    words = [word for word in measure.aside if word not in _KNOWN]
    return words[0] if len(words) == 1 and len(measure.aside) < 3 and not measure.unit else None


def ends_in_strange_word(heading: str) -> bool:
    """Whether it is like `kesto_tuntia`, whose last word may be a unit."""
    words, aside = measure_of(heading)[:2]
    return bool(words[1:] and not aside) and words[-1] not in _KNOWN | _OF_COLUMNS


def _meaning(words: Iterable[str]) -> Meaning:
    text = " ".join(words)
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, word, text)
    if "each" in text.split():  # `Time per piece (min/100)`
        text = re.sub(r"\bper \d+\b", "", text)
    meaning = {_WORDS.get(word, word) for word in text.split()} - {""}
    # Some words say nothing beside others: an allowed machine is a machine, but not so a wait.
    meaning -= {"eligible"} if meaning & _MACHINES else set()
    meaning -= {"minimum"} if meaning & _WAITS else set()
    meaning -= {"piece", "units"} if meaning & {"quantity", "size"} else set()
    if "workcenter" in meaning and len(meaning) > 1:
        meaning = meaning - {"workcenter"} | {"resource"}
    return frozenset(meaning)
