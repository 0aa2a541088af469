"""Which column of the vocabulary a heading is, or else which topic it speaks of."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from swarmshop.formats.cells.numbers import UNITS
from swarmshop.formats.tables.headings import heading_of, meaning_of, words_of
from swarmshop.formats.tables.meanings import Meaning, is_lot_size, sense_of
from swarmshop.formats.tables.vocabulary import EDITION, Column, Topic

Roles = dict[str, list[int]]  # the columns that fit each role best
_Texts = dict[int, str]  # headings, by their position in the row
_Ranks = dict[int, tuple[int, ...]]  # of those that fit a column; the lowest fits best
_Attempt = Callable[[Column], _Ranks]

_PREFIX = re.compile(r"[A-Za-z ]+[_.](?=\w)")
# The words of a prefix that only names the table which a column was exported from.
_OF_TABLES = meaning_of(
    "job operation order work production shop routing head header detail dtl line asmbl part "
    "item resource machine group"
)


def roles_of(cells: Sequence[str], columns: Sequence[Column], edition: int = EDITION) -> Roles:
    """The roles that a row of headings has. No heading has two roles.

    A heading has a role only if all its words are understood. Edition 1 takes only known
    spellings, and does not look into their brackets. Edition 2 looks for a few words there.
    """
    texts = {p: cell[:200] for p, cell in enumerate(cells[:1000]) if any(map(str.isalpha, cell))}
    columns = [c.also(c.later) if c.later and edition > 2 else c for c in columns]
    roles: Roles = {}
    taken: set[int] = set()
    for attempt in _attempts(texts, columns) if edition > 2 else _earlier(texts, columns, edition):
        for column in (column for column in columns if column.role not in roles):
            ranks = {p: rank for p, rank in attempt(column).items() if p not in taken}
            if best := min(ranks.values(), default=None):
                roles[column.role] = [position for position in ranks if ranks[position] == best]
                taken.update(roles[column.role])
    return roles


def hints(headings: Sequence[str], columns: Sequence[Column]) -> dict[str, str]:
    """By role, the heading that has it if the column's `hint` holds. Of two rivals, neither is."""
    doubtful = [column._replace(headings=column.hint.headings) for column in columns if column.hint]
    found = roles_of(headings, doubtful).items()
    return {role: headings[positions[0]] for role, positions in found if len(positions) == 1}


def topic_of(text: str) -> Topic | None:
    """What the text speaks of, if it is something that the textbook shop lacks."""
    words = " ".join(words_of(text))
    return next((topic for topic in Topic if re.search(topic.signs, words)), None)


def _attempts(texts: _Texts, columns: Sequence[Column]) -> Iterator[_Attempt]:
    """Headings as they are written, and then those that fit no column without their prefix."""
    fits = {position: _fits(text, tuple(columns)) for position, text in texts.items()}
    counts = Counter(match[0] for text in texts.values() if (match := _PREFIX.match(text)))
    for position, text in _without_prefix(texts).items():
        prefix = texts[position].removesuffix(text)
        is_shared = counts[prefix] >= min(3, len(texts)) > 1
        if not fits[position] and (is_shared or meaning_of(prefix) <= _OF_TABLES):
            fits[position] = _fits(text, tuple(columns))
    yield lambda column: {p: fit[column.role] for p, fit in fits.items() if column.role in fit}


@lru_cache(10_000)
def _fits(text: str, columns: tuple[Column, ...]) -> dict[str, tuple[int, ...]]:
    """A heading's rank for each role that it is a spelling of, or else has the words of."""
    sense, spelled, meant = sense_of(text), dict[str, int](), dict[str, int]()
    outside, inside = sense.parts
    for column in filter(sense.suits, columns):
        if sense.spelling in (spellings := _spellings(column.headings)):
            spelled[column.role] = spellings[sense.spelling]
        meanings = _meanings(column.headings)
        keys = [key for key in sense.meanings if key in meanings]
        if not keys and sense.meanings and inside in meanings and outside in meanings:
            keys = [outside]  # like `Due date (deadline)`
        if keys:
            meant[column.role] = meanings[keys[0]]
    # Within a tier, "Job ID" goes before "Job name", which two jobs may share.
    return {
        role: (is_lot_size(text), tier, not spelled, sense.is_name)
        for role, tier in (spelled or meant).items()
    }


def _earlier(texts: _Texts, columns: Sequence[Column], edition: int) -> Iterator[_Attempt]:
    """The attempts of editions 1 and 2, by spelling and then by meaning. They must not change."""
    forms = [texts, _without_prefix(texts)] if edition == 2 else [texts]
    times = _spellings(" ".join(column.headings for column in columns if column.type.may_name_unit))

    def attempt(form: _Texts, by_meaning: bool) -> _Attempt:
        headings = {position: heading_of(text) for position, text in form.items()}
        keys = {
            p: h.meaning if by_meaning else h.spelling
            for p, h in headings.items()
            if (h.brackets_tell or h.spelling not in times) or not by_meaning
            if by_meaning or edition == 1 or not h.brackets_tell
        }
        return lambda column: {
            p: (tiers[key], headings[p].is_name)
            for p, key in keys.items()
            if key in (tiers := _earlier_tiers(column.headings))
            if edition == 1 or column.type.may_name_unit or not headings[p].is_time
        }

    return (attempt(form, by_meaning) for by_meaning in (False, True)[:edition] for form in forms)


def _without_prefix(texts: _Texts) -> _Texts:
    """`JobOper_JobNum` as `JobNum`: a prefix in camel case, or one that all headings share."""
    found = {p: match[0] for p, text in texts.items() if (match := _PREFIX.match(text))}
    shared = len(found) == len(texts) > 1 and len(set(found.values())) == 1
    return {
        position: texts[position].removeprefix(prefix)
        for position, prefix in found.items()
        if shared or re.fullmatch(r"([A-Z][a-z]+){2,}.", prefix)
    }


def _in_tiers(headings: str) -> list[tuple[int, str]]:
    return [
        (n, spelling) for n, tier in enumerate(headings.split("|")) for spelling in tier.split()
    ]


@lru_cache(1000)
def _spellings(headings: str) -> dict[str | None, int]:
    """The first tier that has each spelling."""
    return {spelling.replace("_", ""): tier for tier, spelling in reversed(_in_tiers(headings))}


@lru_cache(1000)
def _meanings(headings: str) -> dict[Meaning, int]:
    """The last tier that has each meaning, so that a vague `Est. time` beats no `Run time`."""
    tiers = [(tier, spelling) for tier, spelling in _in_tiers(headings) if spelling not in UNITS]
    return {key: tier for tier, spelling in tiers if (key := sense_of(spelling).parts[0])}


@lru_cache(1000)
def _earlier_tiers(headings: str) -> dict[str | Meaning | None, int]:
    tiers = [(tier, spelling) for tier, spelling in _in_tiers(headings) if spelling not in UNITS]
    meanings = {key: tier for tier, spelling in reversed(tiers) if (key := meaning_of(spelling))}
    return dict([*_spellings(headings).items(), *meanings.items()])
