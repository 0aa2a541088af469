"""Names of people and tools among the machines. Work that needs both is not modelled."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from swarmshop.formats.cells.names import folded
from swarmshop.formats.tables.headings import words_of

_NO_MACHINE = re.compile(
    r"\b(operator|worker|labou?r|staff|crew|person|employee|human|setter|technician|machinist"
    r"|helper|tool|tooling|fixture|jig|mou?ld|bediener|mitarbeiter|werker|werkzeug|operario)s?\b"
    r"(?! (grind|room|shop))"
)
_AND = r"\+| (?:&|and|with|und|mit) "


def are_mixed(names: Iterable[str]) -> bool:
    """Whether some of them are people or tools, and some are not."""
    return len({*map(_is_no_machine, names)}) > 1


def several_at_once(names: Sequence[str]) -> list[str]:
    """Names like `Lathe/Operator`, or like `Lathe + Ann` beside `Mill + Ann`."""
    parts = [{*map(folded, re.split(_AND, name))} - {""} for name in names]
    counts = Counter(part for own in parts for part in own)
    return [
        name
        for name, own in zip(names, parts, strict=True)
        if (len(own) > 1 and any(counts[part] > 1 for part in own))
        or are_mixed(filter(None, re.split(f"{_AND}|[&/]", name)))
    ]


@lru_cache(10_000)
def _is_no_machine(cell: str) -> bool:
    return bool(_NO_MACHINE.search(" ".join(words_of(cell[:100]))))
