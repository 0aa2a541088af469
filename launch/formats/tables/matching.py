"""Which column of the vocabulary a heading is, or else which topic it speaks of."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from swarmshop.formats.cells.numbers import UNITS
from swarmshop.formats.tables.headings import Heading, heading_of, meaning_of, words_of
from swarmshop.formats.tables.vocabulary import Column, Topic

Roles = dict[str, list[int]]  # the columns that fit each role best
_Headings = dict[int, Heading]  # by their position in the row
_Key = str | frozenset[str]  # a spelling or a meaning, as it is looked up in the vocabulary

_PREFIX = re.compile(r"[A-Za-z ]+[_.](?=\w)")


def roles_of(cells: Sequence[str], columns: Sequence[Column], *, literal: bool = False) -> Roles:
    """The roles that a row of headings has. No heading has two roles.

    A `literal` match takes only known spellings, and does not look into their brackets.
    """
    texts = enumerate(cell[:200] for cell in cells[:1000])
    written = {
        position: heading_of(text) for position, text in texts if any(map(str.isalpha, text))
    }
    roles: Roles = {}
    taken: set[int] = set()
    for keys in _attempts(written, columns, literal):
        for column in (column for column in columns if column.role not in roles):
            tiers = _tiers(column.headings)
            # Within a tier, "Job ID" goes before "Job name", which two jobs may share.
            ranks = {
                position: (tiers[key], heading.is_name)
                for position, heading, key in keys
                if key in tiers and position not in taken
                if literal or column.type.may_name_unit or not heading.is_time
            }
            if best := min(ranks.values(), default=None):
                roles[column.role] = [position for position in ranks if ranks[position] == best]
                taken.update(roles[column.role])
    return roles


def topic_of(text: str) -> Topic | None:
    """What the text speaks of, if it is something that the textbook shop lacks."""
    words = " ".join(words_of(text))
    return next((topic for topic in Topic if re.search(topic.signs, words)), None)


def hints(headings: Iterable[str], columns: Iterable[Column]) -> dict[str, str]:
    """For each of the columns' roles, the first of the headings that speaks of its topic."""
    first = {topic: text for text in reversed([*headings]) if (topic := topic_of(text))}
    return {column.role: first[column.topic] for column in columns if column.topic in first}


def _attempts(
    written: _Headings, columns: Sequence[Column], literal: bool
) -> Iterator[list[tuple[int, Heading, _Key]]]:
    """What to look the headings up by, from the surest way to the least sure."""
    if literal:
        yield [(p, h, h.spelling) for p, h in written.items()]
        return
    forms = [form.items() for form in (written, _without_prefix(written)) if form]
    for form in forms:
        yield [(p, h, h.spelling) for p, h in form if not h.brackets_tell]
    # A known spelling of a time that has lost to a better one gets no other role by its words.
    times = _tiers(" ".join(column.headings for column in columns if column.type.may_name_unit))
    for form in forms:
        yield [(p, h, h.meaning) for p, h in form if h.brackets_tell or h.spelling not in times]


def _without_prefix(headings: _Headings) -> _Headings:
    """`JobOper_JobNum` as `JobNum`: a prefix in camel case, or one that all headings share."""
    found = {p: match[0] for p, h in headings.items() if (match := _PREFIX.match(h.text))}
    shared = len(found) == len(headings) > 1 and len(set(found.values())) == 1
    return {
        position: heading_of(headings[position].text.removeprefix(prefix))
        for position, prefix in found.items()
        if shared or re.fullmatch(r"([A-Z][a-z]+){2,}.", prefix)
    }


@lru_cache(1000)
def _tiers(headings: str) -> dict[_Key, int]:
    """The first tier that has each spelling and each meaning."""
    tiers: dict[_Key, int] = {}
    for number, tier in enumerate(headings.split("|")):
        for spelling in tier.split():
            tiers.setdefault(spelling.replace("_", ""), number)
            if spelling not in UNITS and (meaning := meaning_of(spelling)):
                tiers.setdefault(meaning, number)
    return tiers
