import pytest

import swarmshop

SOURCE = """
from swarmshop.solver.messages import Message

class Part:
    def send(self, round): return {send}
    def receive(self, swarms, message): pass
    def move(self, swarms): swarms.position = {move}
    def destinations(self, island, count, random): return {destinations}
"""
SOUND = {"send": "None", "move": "swarms.pbest[::-1]", "destinations": "range(count)"}


@pytest.mark.parametrize(
    ("method", "answer", "complaint"),
    [
        ("send", "round.current.makespans", "must return a Message"),
        ("send", "Message(by_swarm=[1, 2])", "must end in 6"),
        ("send", "Message(by_operation=3)", "must end in 36"),
        ("move", "swarms.pbest[0]", r"position has shape \(36,\), not \(20, 36\)"),
        ("send", "round.forget([0])", "returned no Message"),
        ("destinations", "None", "must return a list of islands, not None"),
        ("destinations", "island + 1", "must return a list of islands, not 1"),
        ("destinations", "['next']", "integer"),
    ],
)
def test_a_wrong_answer_is_blamed_on_the_plug_in(tmp_path, method, answer, complaint):
    (tmp_path / "mine.py").write_text(SOURCE.format(**SOUND | {method: answer}))
    part = f"{tmp_path / 'mine.py'}:Part"
    config = {
        "communication.modes": [part],
        "swarm.move": part,
        "islands": {"count": 2, "interval": 1, "topology": part},
    }
    with pytest.raises(swarmshop.RunError, match=f"mine.py:Part: .*{complaint}"):
        swarmshop.solve("ft06", preset="paper", iterations=3, config=config)


def evaluating(lists_of, shop="ft06"):
    """Solve with a mode that evaluates these lists, and records their costs beside the round's."""

    class Mode:
        receive = print

        def send(self, round):
            round.record("first", round.current.costs[0])
            round.record("again", round.evaluate(lists_of(round.current.lists)).costs[0])

    config = {"communication.modes": [Mode]}
    return swarmshop.solve(shop, preset="paper", iterations=2, config=config).records


@pytest.mark.parametrize("shop", ["ft06", "flexible-30-1"])
def test_a_mode_may_evaluate_one_plain_list(shop):
    records = evaluating(lambda lists: lists[0].tolist(), shop)
    assert records["again"] == records["first"]


@pytest.mark.parametrize(
    ("lists_of", "complaint"),
    [
        (lambda lists: lists[:, :5], r"rows of 36 whole numbers.*shape \(20, 5\)"),
        (lambda lists: lists / 2, "rows of 36 whole numbers.*float64"),
        (lambda lists: lists[:0], "rows of 36 whole numbers"),
        (lambda lists: lists + 1, r"got 6 in column \d, whose swarm has the ranks 0 to 5"),
        (lambda lists: lists.astype(int) - 1, "got -1 in column"),
    ],
)
def test_lists_that_a_mode_evaluates_are_checked(lists_of, complaint):
    with pytest.raises(swarmshop.RunError, match=f"python:Mode, line .*{complaint}"):
        evaluating(lists_of)
