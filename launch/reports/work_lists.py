"""The columns of schedule.xlsx and schedule.csv that are for people, and are never read back."""

from swarmshop.formats.results.schedule_csv import Columns, labels
from swarmshop.formats.results.schedule_xlsx import due_column, moment_column
from swarmshop.formats.schedules.columns import SCHEDULE
from swarmshop.formats.tables.matching import roles_of
from swarmshop.reports.wording import length_text
from swarmshop.reports.working_time import changeover_spans
from swarmshop.solver.model.details import Detail
from swarmshop.solver.model.schedule import Schedule


def about_orders(schedule: Schedule) -> Columns:
    """[jobs]"""
    shop = schedule.instance
    columns: Columns = {}
    if "due" in shop.features and shop.time_zero is not None:
        late = schedule.tardiness.tolist()
        columns["Late by"] = [length_text(shop, t, in_days=True) if t else "" for t in late]
    for detail in shop.details:
        if detail.jobs is not None:
            columns[_heading(detail, columns)] = detail.jobs
    return columns


def about_work(schedule: Schedule) -> Columns:
    """[operations]"""
    shop = schedule.instance
    columns: Columns = {}
    if shop.changeovers is not None:
        begins = schedule.starts.copy()
        for step, (begin, _) in changeover_spans(schedule).items():
            begins[step] = begin
        columns["Set-up begins"] = moment_column(shop, begins)
    columns |= details(schedule, shown=False)
    if "due" in shop.features:
        columns |= due_column(shop, shop.due[shop.job])
    if len(shop.arcs):
        columns["Next machine"] = _next_machines(schedule)
    return details(schedule, shown=True, after=columns)


def details(schedule: Schedule, *, shown: bool, after: Columns | None = None) -> Columns:
    """[operations] Those that --show asks for, or the others."""
    shop = schedule.instance
    columns = dict(after or {})
    for detail in shop.details:
        if detail.is_shown == shown:
            entries = detail.of_work(shop.job.tolist(), schedule.machines.tolist())
            columns[_heading(detail, columns)] = entries
    return columns


def _heading(detail: Detail, taken: Columns) -> str:
    """A user's column such as `Start` or `Unit` must not pass for the plan's own."""
    heading = detail.heading
    is_ours = heading in ("Note", "Due time") or roles_of([heading], SCHEDULE.columns, edition=1)
    if detail.is_shown and is_ours:
        heading += " as given"
    while heading in taken:
        heading += " as given"
    return heading


def _next_machines(schedule: Schedule) -> list[str]:
    """Where the work goes next. A part goes on to the machine that assembles it."""
    machines = labels(schedule)["machine"]
    following: list[dict[str, None]] = [{} for _ in machines]
    for before, after in schedule.instance.arcs.tolist():
        following[before][str(machines[after])] = None
    return [", ".join(names) for names in following]
