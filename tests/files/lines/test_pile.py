"""The room in which lines are gathered."""

from rvgen.files.lines import shuffle
from rvgen.files.lines.batch import Batch


def test_room_grows_fourfold_up_to_the_memory_and_keeps_the_lines(monkeypatch):
    monkeypatch.setattr(shuffle, "LEAST_ROOM", 100)
    monkeypatch.setattr(shuffle, "SPARE_ROOM", 0)
    pile, rooms = shuffle.Pile(6400), set()
    lines = [b"%09d" % i for i in range(640)]
    for line in lines:
        pile.add(Batch.of([line + b"\n"]))
        rooms.add(len(pile.text))
    assert rooms == {100, 400, 1600, 6400}
    assert pile.emptied()[0].lines() == lines
