"""What a heading says: as a known spelling, or else by its words."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from unicodedata import normalize

from swarmshop.formats.cells.numbers import UNITS

# For each role, its spellings from the most to the least telling. In a file, spaces do not count.
Vocabulary = Mapping[str, Sequence[str]]
Roles = dict[str, list[int]]  # the columns that fit each role best

JOB = (
    "job jobs",
    "work_order wo production_order manufacturing_order shop_order job_order auftrag trabajo "
    "commande",
    "order",
    "lot batch",
    "part product item workpiece project j",
)
MACHINE = (
    "machine machines maschine maquina macchina",
    "resource work_center work_centre work_station station equipment arbeitsplatz mach mc wc",
    "m",
    "asset",
)
STEP = (
    "step sequence seq position pos operation_sequence op_seq operation_order op_order step_order "
    "routing_step process_step sequence_order schritt etape paso",
    "order stage",
)
OPERATION = ("operation op task activity arbeitsgang vorgang", "process")
DURATION = (
    "duration durations dur processing_time processing_times process_time proc_time ptime "
    "processing_duration operation_time op_time operation_duration task_duration run_time "
    "machine_time machining_time dauer bearbeitungszeit duree duracion durata",
    "time times std_time standard_time planned_time cycle_time "
    "work_time task_time processing length pt p zeit temps tiempo",
    "minutes mins min hours hrs seconds secs days run_hours",
    "run_hrs run_minutes run_mins run_min std_hours std_hrs std_minutes std_mins std_min "
    "standard_hours standard_hrs standard_minutes planned_hours planned_hrs planned_minutes",
)
RELEASE = (
    "release release_time release_date released released_at release_at job_release earliest_start "
    "earliest_start_time earliest_start_date earliest ready ready_time ready_date ready_at arrival "
    "arrival_time arrival_date available_from available_at not_before freigabe",
    "available r",
)

_PIECE = "(?:piece|pieces|pc|pcs|part|unit|item|each|ea|stuck|stk)"
_PHRASES = {
    rf"\b(?:per|pro|je) {_PIECE}\b|\bper$|^unit (?=\w)": "each ",
    r"\bset up\b": "setup",
    r"\bchange over\b": "changeover",
    r"\bdead line\b": "deadline",
    r"\bwork (?:center|centre|ctr|station)s?\b": "resource",
}
_SAME = {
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
        "time": "times duration dur",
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
    }.items()
    for word in words.split()
}
_NUMBER_WORDS = ("id", "no", "nr", "num", "number", "nummer", "index", "idx", "code")
_NAME_WORDS = ("name", "label")
_FILLERS = {*_NUMBER_WORDS, *_NAME_WORDS} | {
    "ids",
    "names",
    "list",
    "the",
    "of",
    "in",
    "est",
    "estimated",
    "expected",
    "std",
    "standard",
    "planned",
    "plan",
    "required",
    "reqd",
    "req",
    "eligible",
    "usable",
    "allowed",
    "possible",
    "candidate",
    "capable",
    "qualified",
    "compatible",
}
_KINDS_OF_TIME = ("run", "std", "standard", "planned")  # no heading without their unit
_POINTS = ("week", "day", "hour", "s", "m", "h", "d")  # alone, they are no length of time
_TELLING = {"each", "setup", "kg", "g", "lb", "lbs", "t", "tons"}  # even in brackets
_PREFIX = re.compile(r"[A-Za-z ]+[_.](?=\w)")
_TOTALS = {"total", "totals", "subtotal", "sum", "summe", "gesamt", "makespan"}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "unnamed"}


def words_of(heading: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", normalize("NFKD", heading[:200]))
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text).lower())


def columns_of(cells: Sequence[str], vocabulary: Vocabulary) -> Roles:
    """The roles that the row has, by whole spellings. No column has two roles."""
    return _match(_numbered(cells), vocabulary, _is_spelled)


def columns_by_words(cells: Sequence[str], vocabulary: Vocabulary, timed: Iterable[str]) -> Roles:
    """The same, and then by words. Only the `timed` roles may have a unit in their heading."""
    roles: Roles = {}
    written, timed = _numbered(cells), set(timed)
    known = _spellings(" ".join(tier for role in timed for tier in vocabulary.get(role, ())))
    for fits in (_is_plainly_spelled, _is_meant):
        for left in (written, _without_prefix(written)):
            taken = {column for columns in roles.values() for column in columns}
            left = {column: cell for column, cell in left.items() if column not in taken}
            if fits is _is_meant:  # a known spelling that lost to a better one stays out
                left = {c: cell for c, cell in left.items() if _plain_spelling(cell) not in known}
            wanted = {role: tiers for role, tiers in vocabulary.items() if role not in roles}
            roles |= _match(left, wanted, fits, timed)
    return roles


@lru_cache(10_000)
def meaning_of(heading: str) -> frozenset[str]:
    """The words that count, in one spelling each: `EstSetHours` is {setup, time}."""
    text = " ".join(words_of(re.sub(rf"(?i)/ ?(?=({_PIECE}|h|hr|hour|min)\b)", " per ", heading)))
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, word, text)
    words = [word for word in text.split() if word not in _FILLERS]
    return frozenset("time" if word in UNITS else _SAME.get(word, word) for word in words)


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


def _match(
    cells: dict[int, str],
    vocabulary: Vocabulary,
    fits: Callable[[str, str], bool],
    timed: set[str] | None = None,
) -> Roles:
    roles: Roles = {}
    for role, tiers in vocabulary.items():
        for tier in tiers:
            found = [column for column, cell in cells.items() if fits(cell, tier)]
            if timed is not None and role not in timed:
                found = [column for column in found if not _is_a_time(cells[column])]
            if found:
                # "Job ID" goes before "Job name", which two jobs may share.
                roles[role] = [c for c in found if not _stem(cells[c])[1]] or found
                cells = {c: cell for c, cell in cells.items() if c not in roles[role]}
                break
    return roles


def _numbered(cells: Sequence[str]) -> dict[int, str]:
    texts = enumerate(cells[:1000])
    return {column: cell[:200] for column, cell in texts if any(map(str.isalpha, cell[:200]))}


def _without_prefix(cells: dict[int, str]) -> dict[int, str]:
    """`JobOper_JobNum` as `JobNum`: a prefix in camel case, or one that all headings share."""
    found = {column: match[0] for column, cell in cells.items() if (match := _PREFIX.match(cell))}
    shared = len(found) == len(cells) > 1 and len(set(found.values())) == 1
    return {
        column: cells[column].removeprefix(prefix)
        for column, prefix in found.items()
        if shared or re.fullmatch(r"([A-Z][a-z]+){2,}.", prefix)
    }


def _spelling(heading: str) -> str:
    return _stem(heading)[0]


def _plain_spelling(heading: str) -> str:
    """Nothing for `Time (per piece)`, whose brackets change what it is."""
    return "" if _brackets_tell(heading) else _spelling(heading)


@lru_cache(10_000)
def _brackets_tell(heading: str) -> bool:
    return bool(_TELLING & (meaning_of(heading) - meaning_of(_bare(heading))))


def _is_spelled(heading: str, tier: str) -> bool:
    return _spelling(heading) in _spellings(tier)


def _is_plainly_spelled(heading: str, tier: str) -> bool:
    return _plain_spelling(heading) in _spellings(tier)


def _is_meant(heading: str, tier: str) -> bool:
    if _spelling(heading) in _POINTS:
        return False
    return meaning_of(heading if _brackets_tell(heading) else _bare(heading)) in _meanings(tier)


@lru_cache(1000)
def _spellings(tier: str) -> frozenset[str]:
    return frozenset(tier.replace("_", "").split())


@lru_cache(1000)
def _meanings(tier: str) -> frozenset[frozenset[str]]:
    spellings = (spelling for spelling in tier.split() if spelling not in UNITS)
    return frozenset(filter(None, map(meaning_of, spellings)))


def _bare(heading: str) -> str:
    return re.sub(r"[(\[].*", "", normalize("NFKC", heading[:200]), flags=re.DOTALL)


@lru_cache(10_000)
def _is_a_time(heading: str) -> bool:
    """Whether it is like `Machine hours`."""
    words = words_of(_bare(heading))
    return bool(words[1:]) and words[-1] in UNITS and words[-1] not in ("m", "s", "d")


@lru_cache(10_000)
def _stem(heading: str) -> tuple[str, bool]:
    """`Job No.` and `Time (min)` without their tails, and whether the tail said `name`."""
    words = words_of(_bare(heading))
    if len(words) > 1 and words[-1] in UNITS and (len(words) > 2 or words[0] not in _KINDS_OF_TIME):
        words = words[:-2] if words[-2] == "in" else words[:-1]
    stem = "".join(words)
    for tail in (*_NUMBER_WORDS, *_NAME_WORDS):
        if stem.endswith(tail) and stem != tail:
            return stem.removesuffix(tail), tail in _NAME_WORDS
    return stem, False
