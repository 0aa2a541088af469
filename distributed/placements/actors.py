"""The actors of one attempt at a search: starting them, waiting for them, and ending them."""

import logging
from concurrent.futures import CancelledError
from threading import Event
from typing import Any, NamedTuple

import ray
from ray.exceptions import GetTimeoutError, RayError, RaySystemError, RayTaskError

from swarmshop.distributed.cluster.countdown import Countdown
from swarmshop.distributed.cluster.head import gist, require_head
from swarmshop.distributed.cluster.nodes import Node, on
from swarmshop.distributed.placements.recovery import LostError
from swarmshop.solver.errors import RunError, SwarmshopError

log = logging.getLogger("swarmshop")

_POLL_SECONDS = 0.1


class Member(NamedTuple):
    role: str
    node: Node
    handle: Any
    built: Any  # the reference to the end of its `build`

    def __str__(self) -> str:
        return f"{self.role} actor on node {self.node}"


class Actors:
    def __init__(self, patience: float) -> None:
        self.members: list[Member] = []
        self.serving: list[Any] = []  # the calls that keep swarms busy, and end only in an error
        self._patience = patience
        self._closed = Event()
        self._pulses: dict[Any, Member] = {}  # those asked for and not yet heard
        self._time_to_answer = Countdown(patience)

    def new(self, role: str, kind: type, node: Node, threads: int, *arguments: Any) -> Any:
        """It asks for no CPU, as the run has reserved them. All but swarms need a spare thread."""
        options = {"num_cpus": 0, "max_concurrency": threads, "scheduling_strategy": on(node)}
        # The calls are too many and too small to be worth a line each in Ray's dashboard.
        options["enable_task_events"] = False
        remote: Any = ray.remote(kind)
        handle = remote.options(**options).remote()
        self.members.append(Member(role, node, handle, handle.build.remote(*arguments)))
        return handle

    def pid(self, member: Member) -> int:
        """Of an actor whose `build` has ended. If that failed, the error says how."""
        try:
            self.get(member.built)
        except (LostError, SwarmshopError):
            raise
        except Exception as error:
            raise RunError(f"The {member} could not start: {gist(error)}") from error
        pid: int = self.get(member.handle.pulse.remote())
        log.debug("%s actor: pid %d on node %s", member.role, pid, member.node.id)
        return pid

    def get(self, reference: Any) -> Any:
        """The result of a call, or what it raised. A LostError if an actor died."""
        while not ray.wait([reference], timeout=_POLL_SECONDS, fetch_local=False)[0]:
            if self._closed.is_set():
                raise CancelledError
        require_head(self._patience, self._closed.is_set)
        while not self._closed.is_set():
            try:
                return ray.get(reference, timeout=_POLL_SECONDS)
            except GetTimeoutError:
                continue
            except RayError as error:
                raise _cause(error) from None
        raise CancelledError

    def check(self) -> None:
        """Raise what ended a swarm, or a LostError for an actor that is alive but frozen."""
        for ended in ray.wait(self.serving, timeout=0, fetch_local=False)[0]:
            self.get(ended)
        if self._pulses:
            _, unheard = ray.wait(list(self._pulses), num_returns=len(self._pulses), timeout=0)
            self._pulses = {pulse: self._pulses[pulse] for pulse in unheard}
        if not self._time_to_answer.is_over():
            return
        for member in self._pulses.values():
            raise LostError(f"the {member} does not answer")
        self._pulses = {m.handle.pulse.remote(): m for m in self.members if m.role != "swarm"}
        self._time_to_answer = Countdown(self._patience)

    def cancel_waits(self) -> None:
        self._closed.set()

    def kill(self) -> None:
        for member in self.members:
            ray.kill(member.handle)


def _cause(error: BaseException) -> BaseException:
    while isinstance(error, RayTaskError):
        error = error.cause
    if isinstance(error, RaySystemError):  # such as an argument that cannot be unpickled there
        return RunError(f"Ray failed: {gist(error)}")
    if isinstance(error, RayError):
        log.debug("%s", error)
        return LostError(f"an actor is gone ({type(error).__name__})")
    return error
