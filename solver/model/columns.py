"""What each field of an `Instance` is. A new column of the model is declared here, once.

Filling in blanks, the checks, the fingerprint, the horizon, finer ticks, planning again, the choice
of kernels, the stored result and `inspect` all follow from these declarations. What a column means
for a schedule is in validator.py.
"""

from collections.abc import Callable
from enum import Enum, IntEnum, auto
from typing import Any, NamedTuple

from swarmshop.solver.model.changeovers import Changeovers
from swarmshop.solver.model.limits import NEVER, UNSET
from swarmshop.solver.model.progress import Progress


class Scope(Enum):
    """What a column has an entry for. Each value names the `Instance`'s count of them."""

    JOBS = "jobs"
    OPERATIONS = "operations"
    ALTERNATIVES = "alternatives"
    MACHINES = "machines"


class TimeKind(Enum):
    LENGTH = auto()
    MOMENT = auto()


class Affects(IntEnum):
    """Where a feature comes into a schedule, which decides the kernels that a shop needs."""

    ROUTES = auto()  # The graph of precedences holds it.
    COSTS = auto()  # It changes what a schedule costs, but not which schedules are feasible.
    MACHINES = auto()  # It changes when a machine can work, so the kernels need a `Plant`.
    SEQUENCES = auto()  # It rules out some orders of work, and changes no time in the others.
    PAUSES = auto()  # It says how work meets a break, and so means nothing without calendars.
    TICKS = auto()  # It only says how times are counted.


class Feature(NamedTuple):
    """Something that a textbook shop does not have.

    It can *relax* a shop if it can allow a schedule, or a lower cost, that the shop would not have
    without it. A lower bound that overlooks such a feature may be false.
    """

    affects: Affects
    can_relax: bool
    called: str | None  # in the list that `inspect` prints


class Column(NamedTuple):
    """An array of whole numbers, or of flags if its blank value is one."""

    scope: Scope
    entry: str  # what a message calls one of its entries
    time: TimeKind | None  # None if its entries are not times
    blank: int | None = None  # the value that says nothing; None if the column must be given
    feature: Feature | None = None  # what a shop has if an entry is not blank
    may_be_negative: bool = False

    @property
    def is_flags(self) -> bool:
        return isinstance(self.blank, bool)


class Part(NamedTuple):
    """A feature that is more than one column, or less."""

    feature: Feature
    is_used: Callable[[Any], bool]  # by this shop
    scaled: Callable[[Any, int], Any] | None  # multiplies its times; None if it has none


# A stored result has its columns in this order.
COLUMNS = {
    "machine": Column(Scope.ALTERNATIVES, "machine", time=None),
    "duration": Column(Scope.ALTERNATIVES, "duration", TimeKind.LENGTH),
    "release": Column(Scope.JOBS, "release time", TimeKind.MOMENT),
    "wait": Column(
        Scope.ALTERNATIVES,
        "wait",
        TimeKind.LENGTH,
        blank=0,
        feature=Feature(Affects.ROUTES, can_relax=False, called="waits"),
    ),
    "unbroken": Column(
        Scope.ALTERNATIVES,
        "unbroken",
        time=None,
        blank=False,
        feature=Feature(Affects.PAUSES, can_relax=False, called="unbroken operations"),
    ),
    "due": Column(
        Scope.JOBS,
        "due date",
        TimeKind.MOMENT,
        blank=NEVER,
        feature=Feature(Affects.COSTS, can_relax=False, called="due dates"),
        may_be_negative=True,
    ),
    "earliest": Column(
        Scope.OPERATIONS,
        "release time",
        TimeKind.MOMENT,
        blank=0,
        feature=Feature(Affects.ROUTES, can_relax=False, called="releases of single operations"),
    ),
    "fixed_start": Column(
        Scope.OPERATIONS,
        "fixed start",
        TimeKind.MOMENT,
        blank=UNSET,
        feature=Feature(Affects.MACHINES, can_relax=False, called="fixed starts"),
    ),
    "weight": Column(
        Scope.JOBS,
        "weight",
        time=None,
        blank=1,
        feature=Feature(Affects.COSTS, can_relax=True, called="weights"),  # A weight may be 0.
    ),
}

PARTS = {
    "alternative_start": Part(
        Feature(Affects.ROUTES, can_relax=True, called="a choice of machines"),
        is_used=lambda shop: shop.alternatives > shop.operations,
        scaled=None,
    ),
    "after": Part(  # The links replace the order of a job's steps.
        Feature(Affects.ROUTES, can_relax=True, called="links between steps or jobs"),
        is_used=lambda shop: shop.after is not None,
        scaled=None,
    ),
    "changeovers": Part(
        Feature(Affects.MACHINES, can_relax=False, called="changeovers"),
        is_used=lambda shop: shop.changeovers is not None,
        scaled=Changeovers.scaled,
    ),
    "calendars": Part(
        Feature(Affects.MACHINES, can_relax=False, called="shifts or downtime"),
        is_used=lambda shop: bool(shop.calendars),
        scaled=lambda calendars, factor: tuple(each.scaled(factor) for each in calendars),
    ),
    "progress": Part(  # No rule judges work that has started.
        Feature(Affects.MACHINES, can_relax=True, called=None),
        is_used=lambda shop: shop.progress is not None,
        scaled=Progress.scaled,
    ),
    "permutation": Part(
        Feature(Affects.SEQUENCES, can_relax=False, called="one order of jobs on all machines"),
        is_used=lambda shop: shop.permutation,
        scaled=None,
    ),
    "weight_decimals": Part(
        Feature(Affects.COSTS, can_relax=False, called=None),
        is_used=lambda shop: shop.weight_decimals > 0,
        scaled=None,
    ),
    "divisor": Part(
        Feature(Affects.TICKS, can_relax=False, called=None),
        is_used=lambda shop: shop.divisor > 1,
        scaled=None,
    ),
}

# The other fields give a shop's size and its ticks, or describe it without constraining it.
SHAPE = ("job_start", "machines", "decimals")
DESCRIPTION = (
    "name", "names", "known", "known_for", "unit", "time_zero", "warnings", "unfit_for", "reading",
    "details", "freeze", "account", "still_open", "down", "as_planned",
)  # fmt: skip

OPTIONAL_COLUMNS = {name: column for name, column in COLUMNS.items() if column.feature}
FEATURES = {name: each.feature for name, each in (PARTS | COLUMNS).items() if each.feature}
