"""What travels between a coordinator and its swarms, and how it is cut up for each of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Message(NamedTuple):
    """Up to three arrays. A swarm sees only its own part of the last two."""

    to_all: Array | None = None
    by_swarm: Array | None = None  # the last axis runs over the swarms
    by_operation: Array | None = None  # the last axis runs over the columns


# Messages by subject. It is the form of a round's feedback, and of the swarms' saved state.
Post = dict[str, Message]


class Envelope(NamedTuple):
    """A swarm's letter. It goes up with the priority lists, and down with a later feedback."""

    mode: str
    sender: int
    iteration: int
    listeners: list[int]  # the coordinator fills these in
    values: Array


def part(post: Post, swarms: slice, columns: slice) -> Post:
    """What these swarms get to see."""
    return {
        subject: Message(
            to_all,
            None if by_swarm is None else by_swarm[..., swarms],
            None if by_operation is None else by_operation[..., columns],
        )
        for subject, (to_all, by_swarm, by_operation) in post.items()
    }


def addressed_to(swarms: slice, letters: Sequence[Envelope]) -> list[Envelope]:
    """The letters that any of these swarms get."""
    return [
        letter
        for letter in letters
        if any(swarms.start <= listener < swarms.stop for listener in letter.listeners)
    ]


def whole(parts: Sequence[Post]) -> Post:
    """The inverse of `part`."""

    def joined(arrays: Sequence[Any]) -> Array | None:
        return None if arrays[0] is None else np.concatenate(arrays, axis=-1)

    post = {}
    for subject in parts[0]:
        to_all, by_swarm, by_operation = zip(*(each[subject] for each in parts), strict=True)
        post[subject] = Message(to_all[0], joined(by_swarm), joined(by_operation))
    return post


def payload_bytes(post: Post, swarms: int) -> int:
    """The size of all the swarms' parts together."""
    total = 0
    for to_all, by_swarm, by_operation in post.values():
        total += 0 if to_all is None else swarms * to_all.nbytes
        total += 0 if by_swarm is None else by_swarm.nbytes
        total += 0 if by_operation is None else by_operation.nbytes
    return total
