"""How a table and its columns are declared. `columns.py` declares those of a shop."""

from collections.abc import Collection
from enum import Enum
from typing import NamedTuple

# The edition of the rules by which tables are read: 1 is version 0.1, and 2 wrote format 2. What
# was stored is opened under its own edition, so a rule that gives a file another shop than the
# last release did asks for `Options.edition`, and a column that it left out has a `since`.
EDITION = 3


class Type(Enum):
    """What a column's cells hold. `typed.py` reads and checks each."""

    NAME = "names"
    LENGTH = "lengths of time"
    START = "moments; a day alone is its start"
    END = "moments; a day alone is its end"
    DAY = "dates"
    CLOCK = "times of day"
    HOURS = "spans of the day, like 06:00-14:00"
    WEEKDAYS = "days of the week"
    NUMBER = "numbers"
    COUNT = "whole numbers"
    SHARE = "factors, like 0.8 or 80%"
    FLAG = "yes or no"
    UP = "whether a machine is up or down"
    STATUS = "statuses"

    @property
    def is_time(self) -> bool:
        return self in (Type.LENGTH, Type.START, Type.END)

    @property
    def may_name_unit(self) -> bool:
        """Whether its heading may be like `Machine hours`."""
        return self.is_time or self is Type.HOURS


class Topic(Enum):
    """What a text may speak of, with a pattern for its words. Of several, the first counts."""

    SETUP = "set-up times", r"\bset ?ups?\b|change ?over|\brust"
    DUE = "due dates", r"\bdue|dead ?line|deliver|tardi|\blatest"
    CHOICE = "a choice of machines", r"\balt\b|alternat|eligible|flexib"
    PRIORITY = "priorities", r"priorit|\bweight"
    QUANTITY = "quantities", r"quantit|\bqty"
    PRECEDENCE = "precedences between jobs", r"predecess|success|preced|depend"
    WAIT = "transport and waiting times", r"transport|travel|\blag|\bwait"
    CALENDAR = "calendars", r"\bshifts?\b|calendar|downtime|maintenance"
    CAPACITY = "machine capacities", r"capacit"
    RELEASE = "release times", r"releas|arrival"

    def __init__(self, called: str, signs: str) -> None:
        self.called = called
        self.signs = signs


class Hint(NamedTuple):
    """Headings that leave one question open. If the answer is yes, `--column` is the cure."""

    headings: str
    condition: str  # continues "If 'Ship date'"


class Column(NamedTuple):
    role: str
    type: Type
    headings: str  # its spellings, in tiers from the most to the least telling, with | between
    what: str = ""  # for messages, where the role will not do
    objectives: tuple[str, ...] = ()  # those that cannot do without it
    hint: Hint | None = None
    since: int = 2  # the first edition that reads it
    later: str = ""  # its least telling spellings, which edition 2 did not know

    @property
    def called(self) -> str:
        return self.what or self.role

    def also(self, tier: str) -> "Column":
        """The same column with more spellings, which are its least telling."""
        return self._replace(headings=f"{self.headings} | {tier}")


class Kind(NamedTuple):
    name: str
    columns: tuple[Column, ...]  # earlier ones choose their headings first
    needs: tuple[tuple[str, ...], ...]  # one role of each
    titles: str = ""  # a pattern for the names of its sheets, in lower case and without spaces
    telling: tuple[tuple[str, ...], ...] = ()  # what it also needs under any other title
    objectives: tuple[str, ...] = ()  # those that cannot do without it

    def column(self, role: str) -> Column:
        return next(column for column in self.columns if column.role == role)

    @property
    def roles(self) -> list[str]:
        return [column.role for column in self.columns]

    def missing(self, roles: Collection[str]) -> list[str]:
        """The first role of each need that these roles do not meet."""
        return [need[0] for need in self.needs if set(need).isdisjoint(roles)]
