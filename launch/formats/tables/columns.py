"""The six tables of a shop and their columns. A new column is one entry here."""

from enum import Enum
from typing import NamedTuple

from swarmshop.formats.tables import headings


class Type(Enum):
    """What a column's cells hold. `values.py` reads and checks each."""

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
    FLAG = "yes or no"
    STATUS = "statuses"

    @property
    def is_time(self) -> bool:
        return self in (Type.LENGTH, Type.START, Type.END)


class Column(NamedTuple):
    role: str
    type: Type
    headings: tuple[str, ...]  # tiers of spellings, from the most to the least telling
    what: str = ""  # for messages, where the role will not do
    objectives: tuple[str, ...] = ()  # those that cannot do without it

    @property
    def called(self) -> str:
        return self.what or self.role


class Kind(NamedTuple):
    name: str
    titles: str  # a pattern for the names of its sheets, in lower case and without spaces
    columns: tuple[Column, ...]  # earlier ones choose their headings first
    needs: tuple[tuple[str, ...], ...]  # one role of each
    telling: tuple[tuple[str, ...], ...] = ()  # what it also needs under any other title
    objectives: tuple[str, ...] = ()  # those that cannot do without it

    def column(self, role: str) -> Column:
        return next(column for column in self.columns if column.role == role)

    @property
    def roles(self) -> list[str]:
        return [column.role for column in self.columns]


_LATENESS = ("tardiness", "max_tardiness", "late_jobs")
_FROM = "from start start_time start_date begin beginning starts from_time from_date von beginn"
_TO = "to end end_time end_date finish until till ends to_time to_date bis ende"
_GROUPS = "machine_group machine_type resource_group resource_type resource_machine"

_JOB = Column("job", Type.NAME, (*headings.JOB[:-1], "project j sales_order customer_order"))
_PRODUCT = Column("product", Type.NAME, ("product part item workpiece", "article sku artikel"))
_MACHINE = Column("machine", Type.NAME, (*headings.MACHINE, f"{_GROUPS} resources"))
_DURATION = Column("duration", Type.LENGTH, (*headings.DURATION, "job_time production_time"))
_DATE = Column("date", Type.DAY, ("date datum", "holiday day"))
_OF_JOBS = (
    Column("release", Type.START, (*headings.RELEASE, "order_release_date"), "release time"),
    Column(
        "due",
        Type.END,
        (
            "due due_date due_time due_at due_by deadline liefertermin",
            "job_due job_due_date order_due_date due_date_time delivery_date delivery termin",
        ),
        "due date",
        _LATENESS,
    ),
    Column(
        "weight",
        Type.NUMBER,
        ("weight job_weight tardiness_weight",),
        objectives=(*_LATENESS, "flow_time"),
    ),
    Column(
        "quantity",
        Type.NUMBER,
        (
            "quantity qty pieces pcs menge anzahl",
            "run_quantity order_quantity production_quantity job_quantity input_quantity "
            "lot_size batch_size",
        ),
    ),
    Column(
        "family",
        Type.NAME,
        (
            "family setup_family changeover_family setup_changeover_family",
            "product_family part_family job_family setup_group setup_class setup_type familie",
        ),
        objectives=("changeover",),
    ),
    Column("parent", Type.NAME, ("parent parent_job parent_order part_of goes_into",)),
    Column(
        "after",
        Type.NAME,
        (
            "after predecessor predecessors predecessor_operation predecessor_step predecessor_job "
            "previous_operation previous_step previous_job depends_on dependency dependencies "
            "follows preceded_by after_job after_step vorganger",
        ),
        "predecessor",
    ),
    Column(
        "status",
        Type.STATUS,
        ("operation_status routing_status", "status state", "job_status order_status"),
    ),
)

OPERATIONS = Kind(
    "operations",
    r"operations?|ops|routings?|routes?|steps|tasks|data",
    (
        _JOB,
        _PRODUCT,
        _MACHINE,
        _DURATION,
        Column("step", Type.NAME, (*headings.STEP, "resource_sequence operation_step")),
        Column("operation", Type.NAME, (*headings.OPERATION, "operation_type")),
        Column("id", Type.NAME, (), "operation's id"),  # an `operation` like `Operation ID`
        Column(
            "setup",
            Type.LENGTH,
            ("setup setup_time machine_setup_time rustzeit ruestzeit",),
            "set-up time",
        ),
        Column(
            "per_piece",
            Type.LENGTH,
            (
                "per_piece time_per_piece run_per_piece run_time_per_piece cycle_time_per_piece "
                "processing_time_per_piece operation_time_per_piece machine_time_per_piece "
                "piece_time stuckzeit",
            ),
            "time per piece",
        ),
        Column("total", Type.LENGTH, ("total_time total_processing_time",), "total time"),
        Column(
            "wait",
            Type.LENGTH,
            (
                "wait wait_time waiting_time wait_after post_operation_time lag time_lag cooling "
                "cooling_time drying_time curing_time liegezeit",
            ),
        ),
        Column(
            "move",
            Type.LENGTH,
            ("move move_time transport transport_time transfer_time travel_time transportzeit",),
            "transport time",
        ),
        *_OF_JOBS,
        Column("next", Type.NAME, ("next next_operation next_step successor",), "successor"),
        Column("other_machine", Type.NAME, ("alternative_machine alternative_resource",)),
        Column("other_duration", Type.LENGTH, ("alternative_time alternative_machine_time",)),
        Column("unbroken", Type.FLAG, ("unbroken uninterrupted no_break non_preemptive",)),
        Column(
            "fixed_start",
            Type.START,
            ("fixed_start fixed_start_time fixed_start_date fixed_at pinned_start must_start_on",),
            "fixed start",
        ),
        Column(
            "started",
            Type.START,
            ("started started_at actual_start actual_start_time actual_start_date",),
            "actual start",
        ),
        Column(
            "finished",
            Type.END,
            (
                "finished finished_at completed completed_at ended actual_end actual_end_time "
                "actual_end_date actual_finish actual_finish_time actual_finish_date",
            ),
            "actual end",
        ),
        Column("complete", Type.FLAG, ("complete done operation_complete is_complete is_done",)),
    ),
    needs=(("job", "product"), ("machine",), ("duration", "per_piece", "total")),
)
JOBS = Kind(
    "jobs",
    r"(work|production|prod|shop|sales|customer|open)?(jobs?|orders?)(list)?|auftrage|duedates?"
    r"|releases?(dates|times)?|bom|billofmaterials?",
    (_JOB._replace(headings=(*_JOB.headings, "child component name")), _PRODUCT, *_OF_JOBS),
    needs=(("job", "product"),),
    telling=(("job",), ("release", "due", "quantity", "parent")),
    objectives=_LATENESS,
)
MACHINES = Kind(
    "machines",
    r"(machine|resource|workcent(er|re)|workstation|equipment)s?(list|groups?)?|maschinen",
    (
        _MACHINE._replace(headings=(*headings.MACHINE, "name")),
        Column("group", Type.NAME, (f"group groups {_GROUPS} pool", headings.MACHINE[1], "type")),
        Column("calendar", Type.NAME, ("calendar shop_calendar shift_calendar shift_pattern",)),
        Column(
            "count",
            Type.COUNT,
            ("count machine_count number_of_machines concurrent_capacity quantity qty anzahl",),
        ),
        Column("family", Type.NAME, ("initial_family current_family initial_setup current_setup",)),
    ),
    needs=(("machine",),),
    telling=(("group", "calendar"),),
)
CHANGEOVERS = Kind(
    "changeovers",
    r".*(changeover|setup|rustzeit|rustmatrix).*",
    (
        _MACHINE,
        Column(
            "from",
            Type.NAME,
            ("from from_family from_product from_job from_part von",),
            "'from' family",
        ),
        Column("to", Type.NAME, ("to to_family to_product to_job to_part nach",), "'to' family"),
        _DURATION._replace(
            headings=(*headings.DURATION, "changeover changeover_time setup setup_time")
        ),
    ),
    needs=(("from",), ("to",), ("duration",)),
    objectives=("changeover",),
)
SHIFTS = Kind(
    "shifts",
    r"shift(s|plan|patterns?|calendar)?|calendars?|(working|work|opening)(hours|times?)|schichten",
    (
        Column("calendar", Type.NAME, ("calendar shop_calendar shift_calendar shift_pattern",)),
        _MACHINE,
        Column("days", Type.WEEKDAYS, ("days day weekday weekdays day_of_week working_days tage",)),
        _DATE,
        Column("from", Type.CLOCK, (f"{_FROM} shift_start",), "start"),
        Column("to", Type.CLOCK, (f"{_TO} shift_end",), "end"),
        Column(
            "hours",
            Type.HOURS,
            ("hours time times from_to working_hours opening_hours shift_hours zeit", "shift"),
            "shift",
        ),
    ),
    needs=(("from", "hours"), ("to", "hours")),
    telling=(("days",),),
)
DOWNTIME = Kind(
    "downtime",
    r"(machine|planned|public)?(downtimes?|holidays?|maintenance|breakdowns?|closures?|outages?)"
    r"|feiertage",
    (
        _MACHINE,
        _DATE,
        Column("from", Type.START, (_FROM,), "start"),
        Column("to", Type.END, (_TO,), "end"),
        _DURATION._replace(headings=headings.DURATION[:1]),
    ),
    needs=(("from", "date"),),
    telling=(("machine",), ("from",), ("to",)),
)
KINDS = {kind.name: kind for kind in (OPERATIONS, JOBS, MACHINES, CHANGEOVERS, SHIFTS, DOWNTIME)}
