"""Where a late order's time goes, along its own steps and those of the parts that it waits for."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from swarmshop.reports.analysis import predecessors
from swarmshop.reports.wording import job_name, length_text, machine_name, moment_text
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.schedule import Schedule

_WORK, _CLOSED, _WAITS = "of work", "of closed time", "of waits between steps"
_CHANGEOVERS, _PINNED = "of changeovers", "until a step's release, or its fixed or frozen start"
_MOST_CAUSES = 3

Cause = str | int  # one of the above, or the machine for which it queues


def late_jobs(schedule: Schedule) -> list[int]:
    """The latest first."""
    late = schedule.tardiness
    return [int(job) for job in np.argsort(-late, kind="stable")[: np.count_nonzero(late)]]


def last_steps(schedule: Schedule, job: int) -> list[int]:
    """Those with which the job ends."""
    first, stop = schedule.instance.job_start[job : job + 2].tolist()
    return [step for step in range(first, stop) if schedule.ends[step] == schedule.job_ends[job]]


class Delays:
    """Only the time from `now` on counts, as the past cannot be helped."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.shop = schedule, schedule.instance
        self.now = self.shop.progress.now if self.shop.progress else 0
        self._links, self._calendars = predecessors(schedule), self.shop.machine_calendars
        self.steps_walked = 0
        order = schedule.sequence
        lasts = np.bincount(schedule.machines, minlength=self.shop.machines).cumsum()
        columns = np.stack([order, schedule.starts[order], schedule.ends[order]])
        self._work_lists = np.split(columns, lasts[:-1], axis=1)  # of each machine

    def explain(self, job: int) -> list[str]:
        """A few sentences, the weightiest first."""
        shop, sentences = self.shop, []
        if self.schedule.job_ends[job] <= self.now and shop.progress:
            return ["It has already ended."]
        if shop.due[job] <= max(self.now, shop.release[job]):
            by = "its release" if shop.release[job] > self.now else "the time the plan begins"
            sentences.append(f"It is due by {by}.")
        route = list(self._route(job))
        self.steps_walked += len(route)
        for step, _ in route:
            if (part := int(shop.job[step])) != job:
                ends = moment_text(shop, int(self.schedule.ends[step]))
                sentences.append(f"It follows {job_name(shop, part)}, which ends at {ends}.")
                break
        for cause, ticks in self.shares(job).most_common(_MOST_CAUSES):
            words = cause if isinstance(cause, str) else self._queue(cause, route)
            sentences.append(f"{length_text(shop, ticks)} {words}.")
        return sentences

    def shares(self, job: int) -> Counter[Cause]:
        """They add up to the time from the release, or `now`, to the job's end."""
        schedule, shop, shares = self.schedule, self.shop, Counter[Cause]()
        until = int(schedule.job_ends[job])
        for step, ready in self._route(job):
            machine = int(schedule.machines[step])
            start, end = (max(int(t[step]), self.now) for t in (schedule.starts, schedule.ends))
            free = max(int(shop.not_before[step]), int(shop.fixed_start[step]), ready)
            free = min(free, start)
            worked = self._calendars[machine].worked
            work, queue = worked(end) - worked(start), worked(start) - worked(free)
            changeover = min(int(schedule.changeovers[step]), queue)
            shares.update({_WAITS: until - end, _WORK: work, _CHANGEOVERS: changeover})
            shares.update({machine: queue - changeover, _CLOSED: end - free - work - queue})
            shares[_PINNED] += free - ready
            until = ready
        return +shares

    def _route(self, job: int) -> Iterator[tuple[int, int]]:
        """Backwards, by the predecessor that is ready last: each step, and when that one is."""
        step = last_steps(self.schedule, job)[-1]
        while True:
            released = max(int(self.shop.release[self.shop.job[step]]), self.now)
            before, ready = max(self._links[step], key=lambda link: link[1], default=(UNSET, 0))
            goes_on = ready > released and not self.shop.started[step]
            yield step, ready if goes_on else released
            if not goes_on:
                return
            step = before

    def _queue(self, machine: int, route: list[tuple[int, int]]) -> str:
        schedule, queues = self.schedule, []
        sequence, starts, ends = self._work_lists[machine]
        for step, ready in route:
            if schedule.machines[step] == machine:
                first = np.searchsorted(ends, ready, side="right")
                queues.append(sequence[first : np.searchsorted(starts, schedule.starts[step])])
        ahead = np.concatenate(queues)
        work = np.bincount(self.shop.job[ahead], schedule.durations[ahead])
        jobs = np.flatnonzero(work)
        most = jobs[np.argsort(-work[jobs], kind="stable")[:2]]
        names = [job_name(self.shop, job) for job in most.tolist()]
        if len(jobs) > 2:
            names = [", ".join(names), f"{len(jobs) - 2:,} more"]
        behind = f", behind {' and '.join(names)}" if names else ""
        return f"in the queue for {machine_name(self.shop, machine)}{behind}"
