"""Why a heading has no role: it asks for more than the model has, or its words are in doubt."""

import re
from collections.abc import Sequence

from swarmshop.formats.errors import listed_in_full, quoted
from swarmshop.formats.tables.matching import roles_of
from swarmshop.formats.tables.meanings import two_fold
from swarmshop.formats.tables.measures import measure_of
from swarmshop.formats.tables.vocabulary import Column

_LIMIT = r"\b(max|maximum|longest|limit|allowed|within|most|upper|ub)\b"
_WAIT = r"\b(wait|waiting|lag|queue|delay|hold|idle|gap|dwell)\b"
# Each with a pattern for its words. Of several, the first counts.
_NOT_MODELLED = {
    "a longest wait": rf"{_LIMIT}.*{_WAIT}|{_WAIT}.*{_LIMIT}|\bq ?time\b|\b(shelf|pot) life"
    r"|\bmax(wait|lag)|(wait|lag)max",
    "a ban on waiting": r"\bno ?wait|\bzero wait",
    "a limit on room between machines": r"\bblocking\b|\bbuffer (size|capacity)",
    "an overlap of operations": r"overlap|send ?ahead|transfer (batch|lot|qty|quantity)",
    "a machine's capacity for batches": r"(batch|load|oven|furnace) capacity|max\w* (batch|load)",
    "work in batches": r"\b(batch|lot|load) ?(size|qty|quantity)|\bper (batch|load|cycle)\b",
    "a need for people": r"\b(operator|worker|labou?r|skill|crew|setter|employee|staff)s?\b",
    "a need for tools": r"\b(tool|tooling|fixture|mou?ld|jig)s?\b",
    "a need for people or tools": r"^(setup )?needs$",
    "a need for material": r"\bmaterials?\b",
    "a loss of pieces": r"\b(scrap|yield)\b",
    "a price on earliness": r"\bearliness\b",
    "a hard deadline": r"\bhard (deadline|due)|\bmust (finish|end)",
}
_IN_DOUBT = {
    r"\bper \d+\b": "may be for so many pieces, or in fractions of its unit. For pieces, write it "
    "like 'min/100 pcs'",
    r"\b(shift|downtime|maintenance) (\d )?(start|end|from|to)\b": "is not read here. Give it in "
    "a table of shifts or of downtime",
    r"\b(break|lunch|pause) \d (start|end|from|to)\b": "is not read. Give several breaks in one "
    "column 'break', like '9:00-9:15, 12:00-12:30'",
    r"^(?!.*(speed|feed)).*\btime per time\b": "gives no times of day, so it limits nothing. "
    "Give shifts",
    r"^(job |order )?(priority|prio|urgency|importance)\b": "is not taken for the weight, as 1 may "
    "be the most or the least urgent. Add a column 'weight', in which more urgent jobs have more",
    r"\bpercent (complete|completed|done)|(complete|completed|done|progress) percent"
    r"|\b(remaining|open) (qty|quantity)|\b(qty|quantity) (remaining|left|open)": "is not read, so "
    "it shortens no work. Give the pieces made as 'quantity_done', or the time left as 'remaining'",
    r"\b(base (qty|quantity)|basismenge|cavities)\b": "is not read. If the times are for so many "
    "pieces, divide them by it",
    r"\bcapacity\b": "may mean anything, and is never guessed",
    r"^(break|lunch|pause)s?( time| length| duration)*$": "gives no time of day, so no break is "
    "planned. Give its times in the columns break_from and break_to",
}


def reason(heading: str, columns: Sequence[Column]) -> str | None:
    """It continues a sentence that begins with the heading. The table lacks these columns."""
    measure = measure_of(heading)
    words = " ".join([*measure.bare, *measure.aside])
    if not re.search(r"\b(cost|price|rate|notes?|description)\b", words):
        for what, signs in _NOT_MODELLED.items():
            if re.search(signs, words):
                return f"looks like {what}, which is not modelled"
    for signs, doubt in _IN_DOUBT.items():
        if re.search(signs, words):
            return doubt
    if why := two_fold(heading):
        return why
    # An earlier edition takes the words that it knows, and passes over the rest.
    for role in {} if roles_of([heading], columns) else roles_of([heading], columns, edition=1):
        rest = re.search(r"[(\[/].*|[%$€£¥]", heading)
        doubt = f"{quoted(rest[0])} may change its meaning" if rest else "it may mean another thing"
        return f"is not taken for the role {role}, as {doubt}"
    return None


def reasons(headings: Sequence[str], columns: Sequence[Column]) -> str:
    """The sentences to add to a message about these headings."""
    found: dict[str | None, list[str]] = {}
    for heading in dict.fromkeys(headings):
        found.setdefault(reason(heading, columns), []).append(heading)
    return "".join(
        f" {'Each of ' * bool(alike[1:])}{listed_in_full(alike)} {why}."
        for why, alike in found.items()
        if why
    )
