"""Warnings of one kind, as one.

Two warnings are of one kind if they differ only in their quoted names, numbers and dates. A flag
that a warning suggests is part of its kind, so that no cure is hidden.
"""

import re
from collections.abc import Iterable

_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_VALUE = rf"(?:{_QUOTED}|\d+(?:[-:., ]\d+)*)"
_PARTS = re.compile(
    rf"(?P<flag>--[a-z-]+ (?:{_QUOTED}|\S+))|{_VALUE}(?:(?:, | and | on machine ){_VALUE})*"
)
_FEWEST = 3  # in a group
_MOST_NAMED = 8


def by_kind(warnings: Iterable[str]) -> list[tuple[str, list[str]]]:
    """Each warning that is to be shown, with the others that it stands for."""
    kinds: dict[str, list[str]] = {}
    for warning in warnings:
        kinds.setdefault(_PARTS.sub(lambda part: part["flag"] or "#", warning), []).append(warning)
    groups = []
    for first, *others in kinds.values():
        is_group = len(others) + 1 >= _FEWEST
        groups += [(first, others)] if is_group else [(each, []) for each in (first, *others)]
    return groups


def grouped(warnings: Iterable[str]) -> list[str]:
    """A line for each kind, which counts the others and names what they are about."""
    return [first + _count(first, others) for first, others in by_kind(warnings)]


def _count(first: str, others: list[str]) -> str:
    if not others:
        return ""
    subjects = [*dict.fromkeys(_subject(other, first) for other in others)]
    more = f"; and {len(subjects) - _MOST_NAMED:,} more" * (len(subjects) > _MOST_NAMED)
    named = "; ".join(subjects[:_MOST_NAMED]) + more
    return f" ({len(others) + 1:,} warnings are of this kind. The others are about: {named}.)"


def _subject(warning: str, first: str) -> str:
    """The first two parts in which it differs from the first of its kind."""
    pairs = zip(_PARTS.finditer(warning), _PARTS.finditer(first), strict=False)
    return ", ".join([own[0] for own, other in pairs if own[0] != other[0]][:2]) or "the same"
