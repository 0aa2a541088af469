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
        ("destinations", "None", "not iterable"),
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
