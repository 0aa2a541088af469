"""What the script of a solve's page draws."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from swarmshop.formats.results.schedule_xlsx import states
from swarmshop.reports.analysis import Chains, chains, critical_path
from swarmshop.reports.bars import JOB_COLOURS
from swarmshop.reports.lateness import last_steps, late_jobs
from swarmshop.reports.working_time import changeover_spans, chart_end, closed_spans, downtime_spans
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.model.limits import NEVER
from swarmshop.solver.model.schedule import Schedule
from swarmshop.solver.model.timescale import SECONDS


def gantt_data(schedule: Schedule) -> dict[str, Any]:
    """Ticks that are written out go as text: JavaScript's numbers round past 2^53."""
    shop, found, end = schedule.instance, chains(schedule), chart_end(schedule)
    critical, late = critical_path(schedule, found), late_jobs(schedule)
    distinct = {each: number for number, each in enumerate(dict.fromkeys(shop.calendars))}
    return {
        "resolution": str(shop.resolution),
        "decimals": shop.decimals if shop.divisor == 1 else max(shop.decimals, 4),
        "clock": _clock(shop),
        "horizon": end,
        "now": shop.progress.now if shop.progress else None,
        "machines": shop.machines,
        "names": shop.names._asdict(),
        "colours": JOB_COLOURS,
        "jobStart": shop.job_start.tolist(),
        "machine": schedule.machines.tolist(),
        "start": _text(schedule.starts.tolist()),
        "length": _text((schedule.ends - schedule.starts).tolist()),
        "duration": _text(schedule.durations.tolist()) if shop.calendars else None,
        "release": _text(shop.release.tolist()),
        "due": {job: str(shop.due[job]) for job in np.flatnonzero(shop.due != NEVER).tolist()},
        "changeovers": {
            step: [*span, str(schedule.changeovers[step])]
            for step, span in changeover_spans(schedule).items()
        },
        "closed": [closed_spans([calendar], end) for calendar in distinct],
        "downtime": [downtime_spans(calendar, end) for calendar in distinct],
        "calendar": [distinct[calendar] for calendar in shop.calendars],
        "allClosed": closed_spans(distinct, end) if distinct else [],
        "states": {step: state for step, state in enumerate(states(schedule)) if state},
        "details": [detail._asdict() for detail in shop.details],
        "critical": critical,
        "origin": _origin(schedule, found, critical[0]),
        "heldBy": found.held_by if late else [],
        "lastOfLate": {job: found.tightest(last_steps(schedule, job)) for job in late},
    }


def _text(ticks: Iterable[int]) -> str:
    return " ".join(map(str, ticks))


def _clock(shop: Instance) -> dict[str, float] | None:
    """Time 0 and a tick, in milliseconds. The script takes the wall clock for UTC."""
    if shop.time_zero is None or shop.unit is None:
        return None
    zero = (shop.time_zero - datetime(1970, 1, 1)) / timedelta(milliseconds=1)
    return {"zero": zero, "tick": float(1000 * SECONDS[shop.unit] / shop.resolution)}


def _origin(schedule: Schedule, found: Chains, first: int) -> str:
    """What holds a chain's first operation, as the end of a sentence, if anything does."""
    shop = schedule.instance
    causes = {
        "has already started": shop.started[first],
        "has a fixed start": shop.pinned[first],
        "is frozen": shop.frozen[first],
        "could start earlier": found.slack[first],
        "waits for its job's release": 0 < shop.release[shop.job[first]] == shop.not_before[first],
        "waits for its own release": 0 < shop.earliest[first] == shop.not_before[first],
    }
    return next((words for words, holds in causes.items() if holds), "")
