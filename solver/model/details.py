"""What the input says about the work for people to read. It has no bearing on any schedule."""

from typing import NamedTuple

Entry = str | int | float  # "" where there is nothing to say


class Detail(NamedTuple):
    """A column of the work lists, such as the product."""

    heading: str
    jobs: tuple[Entry, ...] | None = None  # [jobs]
    # [operations] if they differ from their jobs. An entry that depends on the machine is a dict.
    operations: tuple[Entry | dict[int, Entry], ...] | None = None
    is_shown: bool = False  # it is there because --show names it

    def of_work(self, jobs: list[int], machines: list[int]) -> list[Entry]:
        """[operations] Each operation's entry, given its job and its machine."""
        if self.operations is None:
            assert self.jobs is not None
            return [self.jobs[job] for job in jobs]
        pairs = zip(self.operations, machines, strict=True)
        return [each[machine] if isinstance(each, dict) else each for each, machine in pairs]
