"""Running many independent tasks on Ray, each on cores of its own, until all have ended."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import ray
from ray.exceptions import RayError, RayTaskError

from swarmshop.distributed.cluster.head import ask, require_head
from swarmshop.distributed.cluster.node_watch import Change, NodeWatch
from swarmshop.distributed.cluster.nodes import Node, describe, on, unreachable
from swarmshop.distributed.fanout.cores import CorePool, Need, Share
from swarmshop.distributed.settings import Cluster
from swarmshop.solver.errors import RunError, SwarmshopError

ATTEMPTS = 3  # of a task that fails
_LOSSES = 5  # a task that has lost this many nodes is probably what kills them
_POLL_SECONDS = 0.5


class Task(NamedTuple):
    key: Any  # comes back with the result
    need: Need
    arguments: tuple[Any, ...]


class Ended(NamedTuple):
    key: Any
    value: Any = None
    error: str | None = None


@dataclass(eq=False)
class _Entry:
    task: Task
    share: Share = field(default_factory=list)
    failed_on: list[str] = field(default_factory=list)  # a node's id for each failed attempt
    losses: int = 0
    overtaken: bool = False
    owner: Any = None  # the `_Owner` actor of a running task that starts actors


class _Owner:
    """A process for one task. Killing it also ends the actors that the task has on other nodes."""

    def call(self, work: Callable[..., object], *arguments: Any) -> object:
        return work(*arguments)


def shared(value: object, patience: float) -> Any:
    """A stand-in for an argument of many tasks, with which it goes to each node only once."""
    return ask(lambda: ray.put(value), patience)


def fan_out(
    work: Callable[..., object],
    tasks: Iterable[Task],
    pool: CorePool,
    cluster: Cluster,
    *,
    warm_up: Callable[[], object] | None = None,
    offered: Callable[[], Iterable[Node]] | None = None,
    say: Callable[[str], None] = lambda line: None,
) -> Generator[Ended, None, None]:
    """Call `work(share, *task.arguments)` for each task, and yield the tasks as they end.

    A node that is `offered` later is put to work after `warm_up`. If every node is lost, it waits
    `cluster.wait_seconds` for another. A task left running ends when this process leaves Ray.
    """
    fan = _Fan(work, tasks, pool, cluster, say)
    with NodeWatch(pool.nodes, cluster.patience, warm_up, offered) as watch:
        while fan.has_work():
            for change in watch.changes():
                fan.heed(change)
            fan.start_tasks()
            yield from fan.hand_over()  # only now, so that no core waits for the caller
            fan.collect()


class _Fan:
    def __init__(
        self,
        work: Callable[..., object],
        tasks: Iterable[Task],
        pool: CorePool,
        cluster: Cluster,
        say: Callable[[str], None],
    ) -> None:
        self.work = work
        self.remote: Any = ray.remote(max_retries=0)(work)
        self.owner: Any = ray.remote(_Owner)
        self.home = ray.get_runtime_context().get_node_id()
        self.unread = map(_Entry, tasks)
        self.pool = pool
        self.cluster = cluster
        self.say = say
        self.waiting: deque[_Entry] = deque()
        self.running: dict[Any, _Entry] = {}  # by the reference to the task's result
        self.ended: list[Ended] = []
        self.last_loss = time.monotonic()

    def has_work(self) -> bool:
        window = 64 + 8 * self.pool.cores  # only this many tasks are ever in memory
        self.waiting.extend(islice(self.unread, max(window - len(self.waiting), 0)))
        return bool(self.waiting or self.running or self.ended)

    def start_tasks(self) -> None:
        """Start tasks in order. One that must wait is overtaken only once, so it cannot starve."""
        if self.waiting and not self.pool.nodes:
            if time.monotonic() - self.last_loss > self.cluster.wait_seconds:
                raise RunError("Every node is lost, and none joined within cluster.wait_seconds.")
            time.sleep(_POLL_SECONDS)
        while self.waiting and self.pool.free_cores > 0:
            first = self.waiting[0]
            if self._start(first):
                self.waiting.popleft()
            elif not self.pool.when_idle(first.task.need):
                self.waiting.popleft()
                self._give_up(first, "Too few nodes or cores are left for it.")
            else:
                if not first.overtaken:
                    first.overtaken = True
                    self.waiting = deque(entry for entry in self.waiting if not self._start(entry))
                return

    def hand_over(self) -> list[Ended]:
        ended, self.ended = self.ended, []
        return ended

    def collect(self) -> None:
        references = list(self.running)
        wait = partial(ray.wait, references, fetch_local=False)
        if not references or not wait(timeout=_POLL_SECONDS)[0]:
            return
        require_head(self.cluster.patience)
        for reference in wait(num_returns=len(references), timeout=0)[0]:
            if reference not in self.running:  # its node has just been found lost
                continue
            entry = self._release(reference)
            try:
                self.ended.append(Ended(entry.task.key, ray.get(reference)))
            except RayError as error:
                self._failed(entry, error)

    def heed(self, change: Change) -> None:
        if change.kind == "lost":
            self._lose(change.node)
        elif change.kind == "refused":
            self.say(str(change))
        else:
            self.pool.add(change.node)
            self.say(f"{change} Now using {in_use(self.pool)}.")

    def _start(self, entry: _Entry) -> bool:
        need = entry.task.need
        share = self.pool.free_cores > 0 and self.pool.take(need, avoid=entry.failed_on)
        if not share:
            return False
        # The task goes to the first node. It can outlive the others, so ours is the best one.
        entry.share = sorted(share, key=lambda node: node.id != self.home)
        host, arguments = entry.share[0], (entry.share, *entry.task.arguments)
        if need.starts_actors:
            entry.owner = self.owner.options(num_cpus=0, scheduling_strategy=on(host)).remote()
            self.running[entry.owner.call.remote(self.work, *arguments)] = entry
        else:
            placed = self.remote.options(num_cpus=0, scheduling_strategy=on(host))
            self.running[placed.remote(*arguments)] = entry
        return True

    def _release(self, reference: Any) -> _Entry:
        entry = self.running.pop(reference)
        if entry.owner is not None:
            ray.kill(entry.owner)
        self.pool.give_back(entry.share)
        return entry

    def _failed(self, entry: _Entry, error: RayError) -> None:
        if lost := unreachable(entry.share, self.cluster.patience):
            for node in lost:
                self._lose(node)
            self._move(entry)
            return
        entry.failed_on.append(entry.share[0].id)
        if len(entry.failed_on) < ATTEMPTS:
            self.waiting.appendleft(entry)
        else:
            self._give_up(entry, _explain(error))

    def _lose(self, lost: Node) -> None:
        if all(node.id != lost.id for node in self.pool.nodes):
            return
        self.pool.remove(lost)
        self.last_loss = time.monotonic()
        self.say(f"Node {lost} is lost. Now using {in_use(self.pool)}.")
        if not self.pool.nodes:
            self.say(f"Waiting up to {self.cluster.wait_seconds:g} s for another node.")
        for reference, entry in list(self.running.items()):
            if entry.share[0].id == lost.id:
                self._move(self._release(reference))

    def _move(self, entry: _Entry) -> None:
        entry.losses += 1
        if entry.losses < _LOSSES:
            self.waiting.appendleft(entry)
        else:
            self._give_up(entry, f"{_LOSSES} nodes were lost while they ran it.")

    def _give_up(self, entry: _Entry, error: str) -> None:
        self.ended.append(Ended(entry.task.key, error=error))


def in_use(pool: CorePool) -> str:
    return describe(pool.nodes, pool.cores)


def _explain(error: RayError) -> str:
    cause = error.cause if isinstance(error, RayTaskError) else error
    if isinstance(cause, SwarmshopError):
        return str(cause)
    return f"{type(cause).__name__}: {str(cause).strip()}"
