"""The six tables of a shop and their columns. A new column is one entry here."""

from swarmshop.formats.tables.vocabulary import Column, Hint, Kind, Type

# `legacy.py` reads by the first six columns, so they must not change. Extend them with `also`.
_ORDERS = (
    "job jobs | work_order wo production_order manufacturing_order shop_order job_order auftrag "
    "trabajo commande | order | lot batch"
)
_RESOURCES = (
    "resource work_center work_centre work_station station equipment arbeitsplatz mach mc wc"
)
_DURATIONS = (
    "duration durations dur processing_time processing_times process_time proc_time ptime "
    "processing_duration operation_time op_time operation_duration task_duration run_time "
    "machine_time machining_time dauer bearbeitungszeit duree duracion durata"
)
JOB = Column("job", Type.NAME, f"{_ORDERS} | part product item workpiece project j")
MACHINE = Column(
    "machine", Type.NAME, f"machine machines maschine maquina macchina | {_RESOURCES} | m | asset"
)
STEP = Column(
    "step",
    Type.NAME,
    "step sequence seq position pos operation_sequence op_seq operation_order op_order step_order "
    "routing_step process_step sequence_order schritt etape paso | order stage",
)
OPERATION = Column(
    "operation", Type.NAME, "operation op task activity arbeitsgang vorgang | process"
)
DURATION = Column(
    "duration",
    Type.LENGTH,
    f"{_DURATIONS} | time times std_time standard_time planned_time cycle_time work_time "
    "task_time processing length pt p zeit temps tiempo | minutes mins min hours hrs seconds secs "
    "days run_hours | run_hrs run_minutes run_mins run_min std_hours std_hrs std_minutes std_mins "
    "std_min standard_hours standard_hrs standard_minutes planned_hours planned_hrs "
    "planned_minutes",
)
RELEASE = Column(
    "release",
    Type.START,
    "release release_time release_date released released_at release_at job_release earliest_start "
    "earliest_start_time earliest_start_date earliest ready ready_time ready_date ready_at arrival "
    "arrival_time arrival_date available_from available_at not_before freigabe | available r",
    "release time",
    hint=Hint(
        "material_date material_due material_due_date material_available material_ready "
        "material_arrival",
        "is the earliest that its job may start",
    ),
)

_LATENESS = ("tardiness", "max_tardiness", "late_jobs")
_FROM = "from start start_time start_date begin beginning starts from_time from_date von beginn"
_TO = "to end end_time end_date finish until till ends to_time to_date bis ende"
_GROUPS = "machine_group machine_type resource_group resource_type resource_machine"

_JOB = JOB._replace(headings=f"{_ORDERS} | project j sales_order customer_order")
_PRODUCT = Column("product", Type.NAME, "product part item workpiece | article sku artikel")
_MACHINE = MACHINE.also(f"{_GROUPS} resources")
_CALENDAR = Column("calendar", Type.NAME, "calendar shop_calendar shift_calendar shift_pattern")
_DATE = Column("date", Type.DAY, "date datum | holiday day")
_OF_JOBS = (
    RELEASE.also("order_release_date"),
    Column(
        "due",
        Type.END,
        "due due_date due_time due_at due_by deadline liefertermin | job_due job_due_date "
        "order_due_date due_date_time delivery_date delivery termin",
        "due date",
        objectives=_LATENESS,
        hint=Hint(
            "ship ship_date ship_by promised promise_date promised_date need_date need_by "
            "requested_date requested_delivery_date customer_due_date",
            "is when its job is due",
        ),
    ),
    Column(
        "weight",
        Type.NUMBER,
        "weight job_weight tardiness_weight",
        objectives=(*_LATENESS, "flow_time"),
        hint=Hint(
            "priority_weight penalty_weight lateness_weight late_penalty tardiness_penalty",
            "is what a unit of its job's lateness costs",
        ),
    ),
    Column(
        "quantity",
        Type.NUMBER,
        "quantity qty pieces pcs menge anzahl | run_quantity order_quantity production_quantity "
        "job_quantity input_quantity lot_size batch_size",
        later="total_quantity ordered_quantity work_order_quantity wo_quantity quantity_to_make "
        "order_size lot_quantity batch_quantity",
    ),
    Column(
        "family",
        Type.NAME,
        "family setup_family changeover_family setup_changeover_family | product_family "
        "part_family job_family setup_group setup_class setup_type familie",
        objectives=("changeover",),
    ),
    Column("parent", Type.NAME, "parent parent_job parent_order part_of goes_into"),
    Column(
        "after",
        Type.NAME,
        "after predecessor predecessors predecessor_operation predecessor_step predecessor_job "
        "previous_operation previous_step previous_job depends_on dependency dependencies follows "
        "preceded_by after_job after_step vorganger",
        "predecessor",
        later="predecessor_station predecessor_stations predecessor_workstation "
        "predecessor_workstations predecessor_machine predecessor_machines",
    ),
    Column(
        "status",
        Type.STATUS,
        "operation_status routing_status | status state | job_status order_status",
    ),
)


def _of_breaks(ends: str) -> str:
    breaks = ("break", "lunch", "lunch_break", "pause")
    return " ".join(f"{name}_{end}" for name in breaks for end in ends.split())


OPERATIONS = Kind(
    "operations",
    (
        _JOB,
        _PRODUCT,
        _MACHINE,
        Column(
            "work_centre",
            Type.NAME,
            "work_center work_centre wc arbeitsplatz | machine_group machine_type resource_group "
            "resource_type",
            "work centre",
            since=3,
        ),
        DURATION.also("job_time production_time"),
        STEP.also("resource_sequence operation_step"),
        OPERATION.also("operation_type"),
        Column("id", Type.NAME, "", "operation's id"),  # an `operation` like `Operation ID`
        Column(
            "setup",
            Type.LENGTH,
            "setup setup_time machine_setup_time rustzeit ruestzeit",
            "set-up time",
            hint=Hint(
                "changeover changeover_time prep_time preparation_time",
                "is a set-up that its operation needs whatever ran before",
            ),
        ),
        Column(
            "per_piece",
            Type.LENGTH,
            "per_piece time_per_piece run_per_piece run_time_per_piece cycle_time_per_piece "
            "processing_time_per_piece operation_time_per_piece machine_time_per_piece piece_time "
            "stuckzeit",
            "time per piece",
        ),
        Column("rate", Type.LENGTH, "rate", since=3),  # `units.py` makes it a time for each piece
        Column("total", Type.LENGTH, "total_time total_processing_time", "total time"),
        Column(
            "wait",
            Type.LENGTH,
            "wait wait_time waiting_time wait_after post_operation_time lag time_lag cooling "
            "cooling_time drying_time curing_time liegezeit",
        ),
        Column(
            "move",
            Type.LENGTH,
            "move move_time transport transport_time transfer_time travel_time transportzeit",
            "transport time",
        ),
        *_OF_JOBS,
        Column("next", Type.NAME, "next next_operation next_step successor", "successor"),
        Column(
            "other_machine",
            Type.NAME,
            "alternative_machine alternative_resource",
        ),
        Column("other_duration", Type.LENGTH, "alternative_time alternative_machine_time"),
        Column("unbroken", Type.FLAG, "unbroken uninterrupted no_break non_preemptive"),
        Column(
            "fixed_start",
            Type.START,
            "fixed_start fixed_start_time fixed_start_date fixed_at pinned_start must_start_on",
            "fixed start",
        ),
        Column(
            "started",
            Type.START,
            "started started_at actual_start actual_start_time actual_start_date",
            "actual start",
        ),
        Column(
            "finished",
            Type.END,
            "finished finished_at completed completed_at ended actual_end actual_end_time "
            "actual_end_date actual_finish actual_finish_time actual_finish_date",
            "actual end",
        ),
        Column("complete", Type.FLAG, "complete done operation_complete is_complete is_done"),
        Column(
            "quantity_done",
            Type.NUMBER,
            "quantity_done quantity_complete quantity_completed quantity_finished quantity_made "
            "quantity_produced quantity_good quantity_reported quantity_confirmed pieces_done "
            "pieces_made pieces_complete pieces_completed pieces_produced good_pieces gutmenge",
            "quantity done",
            since=3,
        ),
        Column(
            "remaining",
            Type.LENGTH,
            "remaining remaining_time remaining_run_time remaining_work time_left restzeit",
            "remaining time",
            since=3,
        ),
    ),
    needs=(("job", "product"), ("machine",), ("duration", "per_piece", "total", "rate")),
    titles=r"operations?|ops|routings?|routes?|steps|tasks|data",
)
JOBS = Kind(
    "jobs",
    (_JOB.also("child component name"), _PRODUCT, *_OF_JOBS),
    needs=(("job", "product"),),
    titles=r"(work|production|prod|shop|sales|customer|open)?(jobs?|orders?)(list)?|auftrage"
    r"|duedates?|releases?(dates|times)?|bom|billofmaterials?",
    telling=(("job",), ("release", "due", "quantity", "parent")),
    objectives=_LATENESS,
)
MACHINES = Kind(
    "machines",
    (
        MACHINE.also("name"),
        Column("group", Type.NAME, f"group groups {_GROUPS} pool | {_RESOURCES} | type"),
        _CALENDAR,
        Column(
            "count",
            Type.COUNT,
            "count machine_count number_of_machines concurrent_capacity quantity qty anzahl",
        ),
        Column("family", Type.NAME, "initial_family current_family initial_setup current_setup"),
        # A machine may have both an id and a name, and other tables may use either.
        Column("name", Type.NAME, "machine resource equipment name | id code", since=3),
        Column(
            "efficiency",
            Type.SHARE,
            "efficiency efficiency_percent efficiency_factor machine_efficiency time_efficiency "
            "machine_efficiency_percent efficiency_rate effizienz leistungsgrad",
            since=3,
        ),
        Column(
            "status",
            Type.UP,
            "status machine_status resource_status current_status operational_status zustand "
            "| state machine_state",
            since=3,
        ),
        Column(
            "available",
            Type.FLAG,
            "available is_available active is_active in_service enabled operational",
            "availability",
            since=3,
        ),
    ),
    needs=(("machine",),),
    titles=r"(machine|resource|workcent(er|re)|workstation|equipment)s?(list|groups?)?|maschinen",
    telling=(("group", "calendar"),),
)
CHANGEOVERS = Kind(
    "changeovers",
    (
        _MACHINE,
        Column(
            "from",
            Type.NAME,
            "from from_family from_product from_job from_part von",
            "'from' family",
        ),
        Column("to", Type.NAME, "to to_family to_product to_job to_part nach", "'to' family"),
        DURATION.also("changeover changeover_time setup setup_time"),
    ),
    needs=(("from",), ("to",), ("duration",)),
    titles=r".*(changeover|setup|rustzeit|rustmatrix).*",
    objectives=("changeover",),
)
SHIFTS = Kind(
    "shifts",
    (
        _CALENDAR,
        _MACHINE,
        Column("days", Type.WEEKDAYS, "days day weekday weekdays day_of_week working_days tage"),
        _DATE,
        Column("from", Type.CLOCK, f"{_FROM} shift_start", "start"),
        Column("to", Type.CLOCK, f"{_TO} shift_end", "end"),
        Column(
            "hours",
            Type.HOURS,
            "hours time times from_to working_hours opening_hours shift_hours zeit | shift",
            "shift",
        ),
        Column("break_from", Type.CLOCK, _of_breaks(_FROM), "break's start", since=3),
        Column("break_to", Type.CLOCK, _of_breaks(_TO), "break's end", since=3),
        Column("breaks", Type.HOURS, "break breaks break_time lunch lunch_break pause", since=3),
    ),
    needs=(("from", "hours"), ("to", "hours")),
    titles=r"shift(s|plan|patterns?|calendar)?|calendars?|(working|work|opening)(hours|times?)"
    r"|schichten",
    telling=(("days",),),
)
# The columns of shifts that a table of machines may have.
MACHINE_HOURS = SHIFTS._replace(
    columns=(
        SHIFTS.column("days"),
        SHIFTS.column("from").also("shift_from shift_start_time available_from work_start open"),
        SHIFTS.column("to").also("shift_to shift_end_time available_to work_end close"),
        SHIFTS.column("hours").also("shifts available_hours operating_hours availability"),
        *map(SHIFTS.column, ("break_from", "break_to", "breaks")),
    )
)
DOWNTIME = Kind(
    "downtime",
    (
        _MACHINE,
        _DATE,
        Column("from", Type.START, _FROM, "start"),
        Column("to", Type.END, _TO, "end"),
        DURATION._replace(headings=_DURATIONS),
    ),
    needs=(("from", "date"),),
    titles=r"(machine|planned|public)?(downtimes?|holidays?|maintenance|breakdowns?|closures?"
    r"|outages?)|feiertage",
    telling=(("machine",), ("from",), ("to",)),
)
KINDS = {kind.name: kind for kind in (OPERATIONS, JOBS, MACHINES, CHANGEOVERS, SHIFTS, DOWNTIME)}
